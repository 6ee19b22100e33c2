"""The check on every plan. It shares no code with the solvers, so their faults cannot hide."""

from netaug.verification.claims import check_plan, check_rules, check_trenches, weak_points
from netaug.verification.cuts import (
    check_classes,
    connectivity_for,
    count_pieces,
    edge_connectivity,
    find_bridges,
    open_cuts,
)

__all__ = [
    "check_classes",
    "check_plan",
    "check_rules",
    "check_trenches",
    "connectivity_for",
    "count_pieces",
    "edge_connectivity",
    "find_bridges",
    "open_cuts",
    "weak_points",
]
