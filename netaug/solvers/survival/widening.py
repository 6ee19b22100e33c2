"""Cuts that a plan cannot slip past through an optional site.

The sides that flows find hold only nodes that the plan uses. A link to any unused node beside them
would cross such a cut and mend nothing, so the LP would try those nodes one round after another.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from netaug.arrays import Ints, Mask
from netaug.solvers.covering.rows import Cut, Row
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.pools.links import Links


def widened(rows: list[Row], used: Graph, wanted: Mask, nearby: Links) -> list[Row]:
    """Return the cuts again, with each idle piece on the side of the nearest node that is in use.

    A piece of the `used` cables is idle if it holds no `wanted` node. No cable leaves it, so a cut
    lacks the same wherever it lies.
    """
    piece = used.pieces()
    idle = ~np.isin(piece, piece[wanted])
    if not (rows and idle.any()):
        return []
    home = _homes(piece, idle, nearby)
    wider: list[Row] = []
    for cut in rows:
        if isinstance(cut, Cut):
            inside = np.zeros(used.nodes, dtype=bool)
            inside[cut.inside] = True
            wider.append(Cut.around(np.flatnonzero(inside[home]), used.nodes, cut.least))
    return wider


def _homes(piece: Ints, idle: Mask, nearby: Links) -> Ints:
    """Return, by node, the nearest that is in use along these links, or else one of its piece."""
    nodes = len(piece)
    stands_for = np.where(idle, np.unique(piece, return_index=True)[1][piece], np.arange(nodes))
    links = nearby.mapped(stands_for).cheapest_per_pair()
    lengths = sparse.csr_array((links.cost, (links.u, links.v)), shape=(nodes, nodes))
    *_, nearest = csgraph.dijkstra(
        lengths,
        directed=False,
        indices=np.flatnonzero(~idle),
        min_only=True,
        return_predecessors=True,
    )
    return np.asarray(np.where(nearest < 0, np.arange(nodes), nearest)[stands_for])
