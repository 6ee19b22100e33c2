"""Phase one (Section 3.1): heavy edges, splitting at thin edges, and centres."""

from dataclasses import dataclass

import numpy as np

from netaug.arrays import Floats, Mask
from netaug.solvers.bundle.pair import Pair
from netaug.solvers.pools.links import Links

BETA_PER_ALPHA = 12  # 48M/eps^2 over 4M/eps^2


@dataclass(frozen=True)
class Decomposition:
    """The paper's L0 and L1, and its beta-simple pairs, each rooted at its centre."""

    heavy_edges: int
    heavy_cover: Links
    split_cover: Links
    pairs: list[Pair]


def decompose(whole: Pair, epsilon: float, alpha: float) -> Decomposition:
    heavy = whole.tree.edges & (whole.z.coverage(whole.tree) >= 2 / epsilon)
    heavy_cover = whole.round_by_up_links(heavy)
    pairs, split_edges = split_at_thin_edges(whole.keeping(whole.left_by(heavy_cover)), alpha)
    return Decomposition(
        heavy_edges=int(heavy.sum()),
        heavy_cover=heavy_cover,
        split_cover=whole.round_by_up_links(split_edges),
        pairs=[pair.rerooted(find_centre(pair, BETA_PER_ALPHA * alpha)) for pair in pairs],
    )


def split_at_thin_edges(start: Pair, alpha: float) -> tuple[list[Pair], Mask]:
    """Pairs with no alpha-thin edge, and the edges of the whole tree that were split at.

    The thin edge with the most even sides goes first, which keeps the recursion shallow.
    """
    waiting, finished = [start], []
    split_edges = np.zeros(len(start.whole), dtype=bool)
    while waiting:
        pair = waiting.pop()
        lighter_side = np.where(pair.tree.edges, np.minimum(*pair.cost_within_sides()), 0)
        thin = int(lighter_side.argmax())
        if lighter_side[thin] < alpha:
            finished.append(pair)
            continue
        edge = np.arange(len(pair.tree))
        split_edges |= pair.in_whole(edge == thin)
        waiting.append(pair.keeping((thin < edge) & (edge < pair.tree.stop[thin])))
        waiting.append(pair.keeping((edge < thin) | (pair.tree.stop[thin] <= edge)))
    return [pair for pair in finished if len(pair.tree) > 1], split_edges


def find_centre(pair: Pair, beta: float) -> int:
    """Of the beta-centres, the one whose dearest branch is cheapest.

    Lemma 14 promises one only for the paper's alpha. Failing that, the nearest to being one.
    """
    tree = pair.tree

    def worst_branch(below: Floats, above: Floats) -> Floats:
        worst = np.where(tree.edges, above, 0)
        np.maximum.at(worst, tree.parent[1:], below[1:])
        return worst

    cost = worst_branch(*pair.cost_within_sides())
    leaves_below = tree.subtree_sums((tree.degree == 1).astype(float))
    # Cutting a branch off makes a new leaf of the node it hung by, if that had degree 2.
    leaves = worst_branch(
        leaves_below + (tree.degree == 2),
        len(tree.leaves) - leaves_below + (tree.degree[tree.parent] == 2),
    )
    size = (tree.stop - np.arange(len(tree))).astype(float)
    nodes = worst_branch(size, len(tree) - size)
    excess = np.maximum(np.maximum(cost, leaves) - beta, 0)
    return int(np.lexsort((nodes, cost, excess))[0])
