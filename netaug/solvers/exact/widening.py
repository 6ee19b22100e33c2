"""Widening violated odd cuts, so that the LP cannot slip round them one node at a time."""

from typing import Any

import numpy as np
from scipy import sparse

from netaug.arrays import Ints
from netaug.solvers.exact.odd_cuts import OddCuts

MOST_STEPS = 20


def widened(cuts: OddCuts, island: Ints) -> OddCuts:
    """Wider copies of the cuts that can grow. `island` gives each node's component of capacity.

    Taking in an island that an even number of tree edges leave keeps a cut odd and just as
    violated. One is taken in if at least half of those edges lead into the cut. On clustered
    sites this can save nine rounds in ten.
    """
    tree, islands = cuts.tree, int(island.max()) + 1
    node = np.arange(len(tree))
    outward = island != island[tree.parent]
    near = np.concatenate([node[outward], tree.parent[outward]])
    far = np.concatenate([tree.parent[outward], node[outward]])
    leads_to = _ones(island[near], far, (islands, len(tree)))
    holds = _ones(island, node, (islands, len(tree)))
    exits = np.bincount(island[near], minlength=islands)

    member, met = cuts.member, (holds @ cuts.member).sign()
    for _ in range(MOST_STEPS):
        inward = leads_to @ member
        inward = (inward - inward.multiply(met)).tocoo()
        taken = (2 * inward.data >= exits[inward.row]) & (exits[inward.row] % 2 == 0)
        if not taken.any():
            break
        new = _ones(inward.row[taken], inward.col[taken], met.shape)
        member, met = member + holds.T @ new, met + new
    return OddCuts(tree, member.tocsr())[member.sum(axis=0) > cuts.member.sum(axis=0)]


def _ones(row: Ints, column: Ints, shape: tuple[int, int]) -> Any:
    return sparse.csr_array((np.ones(len(row)), (row, column)), shape=shape)
