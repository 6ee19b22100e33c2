"""Hubs for solvers that know none: imaginary cables tie them into one site."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from netaug.arrays import Ints, Mask
from netaug.model.hubs import ties
from netaug.solvers.connectivity.joining import join_pieces
from netaug.solvers.control import Control
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.pool import Pool
from netaug.solvers.survival.hazards import GroupLoss, SiteLoss


def tied(graph: Graph, sites: Ints, k: int) -> Graph:
    """Add edges so that no fewer than `k` cuts part these sites."""
    return graph.plus(*ties(sites, k).T) if len(sites) > 1 else graph


def within_reach(graph: Graph, hubs: Ints, pool: Pool, control: Control) -> Mask:
    """Return, by site, whether any choice of links leads to a hub. The hubs are tied already."""
    piece_of = graph.pieces()
    if piece_of.any():
        piece_of = join_pieces(piece_of, pool, control.for_part(seconds=0))[2][piece_of]
    return np.asarray(piece_of == piece_of[hubs[0]])


@dataclass(frozen=True, eq=False)
class HubLoss(GroupLoss):
    """A case is a hub's site number. The real cables that end there fail as a group.

    The ties hold, so the other hubs stay one site. They are the cables with keys up to `tie_key`.
    """

    members: dict[str, list[int]] = field(default_factory=dict)
    sites: int = 0
    tie_key: int = 0

    def takes(self, cases: Sequence[Any], cables: Links) -> Any:
        at_hub = SiteLoss(self.sites).takes(cases, cables)
        taken = at_hub.multiply(cables.key > self.tie_key).tocsr()
        taken.eliminate_zeros()
        return taken
