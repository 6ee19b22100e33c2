"""What fails together. Each hazard tells which cables each of its cases takes.

A cable is a span or a link. Both are `Links` here, and span i has the key -1 - i.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import rustworkx
from scipy import sparse

from netaug.solvers.covering.rows import Loss
from netaug.solvers.cuts.forest import graph_of
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.pools.links import Links


@dataclass(frozen=True, eq=False)
class SiteLoss:
    """A case is a site's number."""

    sites: int

    def takes(self, cases: Sequence[Any], cables: Links) -> Any:
        ends = np.concatenate([cables.u, cables.v]), np.tile(np.arange(len(cables)), 2)
        ones = np.ones(2 * len(cables), dtype=bool)
        return sparse.csr_array((ones, ends), shape=(self.sites, len(cables)))[np.array(cases)]


@dataclass(frozen=True, eq=False)
class GroupLoss:
    """A case is a group's name. `members` has the keys of each."""

    members: dict[str, list[int]]

    @classmethod
    def of(cls, groups_of: dict[int, tuple[str, ...]]) -> "GroupLoss":
        members: dict[str, list[int]] = {}
        for key, groups in groups_of.items():
            for group in groups:
                members.setdefault(group, []).append(key)
        return cls(members)

    def takes(self, cases: Sequence[Any], cables: Links) -> Any:
        keys = np.concatenate([self.members[case] for case in cases])
        case = np.repeat(np.arange(len(cases)), [len(self.members[case]) for case in cases])
        present, by_key = np.isin(keys, cables.key), np.argsort(cables.key)
        column = by_key[np.searchsorted(cables.key, keys[present], sorter=by_key)]
        entries = np.ones(len(column), dtype=bool), (case[present], column)
        return sparse.csr_array(entries, shape=(len(cases), len(cables)))


def lost_site(loss: Loss) -> int | None:
    return int(loss.case) if isinstance(loss.hazard, SiteLoss) else None


# For a hazard with too many cases to list: cases that between them take all that any case takes
# of these cables.
Finder = Callable[[Links], list[Loss]]


def site_losses(graph: Graph) -> list[Loss]:
    """Return the sites whose loss can matter. In a connected graph, links add none."""
    hazard = SiteLoss(graph.nodes)
    if graph.pieces().any():
        return [Loss(hazard, site) for site in range(graph.nodes)]
    simple = graph_of(graph.nodes, np.column_stack([graph.u, graph.v]))
    return [Loss(hazard, site) for site in sorted(rustworkx.articulation_points(simple))]
