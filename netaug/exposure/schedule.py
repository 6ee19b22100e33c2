"""The build order, and the exposure that is left at each step of it.

Links inside today's pieces come first. Then come the links that join pieces, which are bridges
themselves and make both sides heavier, so exposure rises. The rest then bring it down again.
"""

from dataclasses import dataclass

import numpy as np

from netaug.arrays import Floats, Ints, Mask
from netaug.exposure.forest import Forest
from netaug.exposure.greedy import Runs, greedy_order, paths_as_runs

# Each join moves the exposure of every bridge in its piece. This caps joins times tree nodes.
JOIN_WORK = 10_000_000


@dataclass(frozen=True)
class Schedule:
    """`order` holds link numbers, and `left` the exposure after each, or NaN if not worked out.

    `forest` is that of the spans and the joining links, with the links' rows after the spans'.
    `paths` is by link, in that forest, and is empty for one that joins.
    """

    order: list[int]
    left: list[float]
    joins: list[int]
    forest: Forest
    paths: list[Runs]


def schedule(today: Forest, ends: Ints, km: Floats, cost: Floats, weight: Floats) -> Schedule:
    """`ends` and `km` have a row per span and then one per link. `cost` is by link."""
    spans = len(ends) - len(cost)
    pieces = today.top[today.node_of[ends[spans:]]]
    joins = _joining(pieces, cost)
    forest, order, left = today, list[int](), list[float]()
    if joins:
        inside = np.flatnonzero(pieces[:, 0] == pieces[:, 1])
        paths = _paths(today, ends[spans + inside])
        first, left = _descend(paths, cost[inside], today.exposure(km, weight))
        order = inside[first].tolist()
        rows = np.concatenate([np.arange(spans), spans + np.array(joins)])
        forest, km = Forest.of(len(weight), ends[rows]), km[rows]
    paths = _paths(forest, ends[spans:])
    for link in joins:
        paths[link] = []
    exposed = forest.bridges
    for link in order:
        for start, stop in paths[link]:
            exposed[start:stop] = False
    left += _while_joining(forest, len(joins), km, exposed, weight)
    exposure = forest.exposure(km, weight) * exposed
    last, falling = _descend(paths, cost, exposure)
    order, left = order + joins + last, left + falling
    placed = set(order)
    idle = [link for link in np.argsort(cost, kind="stable").tolist() if link not in placed]
    left += [left[-1] if left else float(exposure.sum())] * len(idle)
    return Schedule(order + idle, left, joins, forest, paths)


def _paths(forest: Forest, ends: Ints) -> list[Runs]:
    u, v = forest.node_of[ends].T
    return paths_as_runs(forest.tree, u, v)


def _descend(paths: list[Runs], cost: Floats, exposure: Floats) -> tuple[list[int], list[float]]:
    """The greedy order, and what is left after each. Summed backwards, so that 0 is exactly 0."""
    order, gains = greedy_order(paths, cost.tolist(), exposure)
    stays = exposure.copy()
    for link in order:
        for start, stop in paths[link]:
            stays[start:stop] = 0.0
    return order, np.cumsum([stays.sum(), *gains[::-1]])[-2::-1].tolist() if order else []


def _joining(pieces: Ints, cost: Floats) -> list[int]:
    """The cheapest links that join as many pieces as all the links do, cheapest first."""
    leader: dict[int, int] = {}

    def find(piece: int) -> int:
        while (above := leader.get(piece, piece)) != piece:
            leader[piece] = leader.get(above, above)
            piece = above
        return piece

    across = np.flatnonzero(pieces[:, 0] != pieces[:, 1])
    joins = []
    for link in across[np.argsort(cost[across], kind="stable")].tolist():
        one, other = map(find, pieces[link].tolist())
        if one != other:
            leader[one] = other
            joins.append(link)
    return joins


def _while_joining(
    joined: Forest, count: int, km: Floats, exposed: Mask, weight: Floats
) -> list[float]:
    """The exposure after each of `count` joins, which are the last rows of `km`."""
    if not count:
        return []
    tree = joined.tree
    length, at_node = joined.lengths(km) * exposed, joined.at_nodes(weight)
    step_of = joined.row_of - (len(km) - count)  # negative for a span
    stride = -(-count * len(tree) // JOIN_WORK)
    left = [np.nan] * count
    for step in range(count - 1, -1, -stride):
        # The links that are not built yet cut the tree into the pieces of that day.
        cut = (step_of > step) | (tree.parent == 0)
        of_pieces, piece_of = tree.keeping(cut)
        total = np.bincount(piece_of, at_node)
        detached = np.bincount(tree.parent[cut][1:], of_pieces.subtree_sums(total)[1:], len(tree))
        below = tree.subtree_sums(at_node - detached)
        lighter = np.maximum(np.minimum(below, total[piece_of] - below), 0.0)
        left[step] = float((length * lighter)[~cut].sum())
    return left
