"""The check on every plan. It shares no code with the solvers, so their faults cannot hide."""

from netaug.verification.checks import (
    check_classes,
    check_plan,
    count_pieces,
    edge_connectivity,
    find_bridges,
    open_cuts,
)

__all__ = [
    "check_classes",
    "check_plan",
    "count_pieces",
    "edge_connectivity",
    "find_bridges",
    "open_cuts",
]
