"""Exact cover by up-links, and the 2-approximation that follows (Lemma 3, Proposition 4)."""

import heapq
from dataclasses import dataclass

import numpy as np

from netaug.arrays import Floats, Ints
from netaug.solvers.pools.links import Links
from netaug.solvers.wtap.tree import Tree


@dataclass(frozen=True)
class UpLinkCover:
    """`links` has an entry per up-link used, so it may hold a link twice.

    `duals`, by edge, prove it cheapest: they sum to its cost, and to no more than any
    up-link's cost along that up-link.
    """

    links: Links
    duals: Floats


def cover_by_up_links(tree: Tree, links: Links) -> UpLinkCover:
    """Split each link into two up-links at its full cost, and take the cheapest cover by those.

    It costs at most twice any fractional cover by `links`, and no more than one that uses only
    up-links. The links must cover the tree.
    """
    bottom, top, link = _useful_up_links(tree, links)
    duals, tight = _raise_duals(tree, bottom, top.tolist(), links.cost[link].tolist())
    parent, bottoms = tree.parent.tolist(), bottom.tolist()
    covered, chosen = [False] * len(tree), []
    for edge in range(1, len(tree)):
        if not covered[edge]:
            chosen.append(tight[edge])
            node = bottoms[tight[edge]]
            while node > edge:
                covered[node] = True
                node = parent[node]
    return UpLinkCover(links[link[chosen]], np.array(duals))


def _useful_up_links(tree: Tree, links: Links) -> tuple[Ints, Ints, Ints]:
    """Bottom, top and link of each up-link that no cheaper one from its bottom outreaches."""
    bottom, top = np.concatenate([links.u, links.v]), np.tile(tree.lca(links.u, links.v), 2)
    order = np.lexsort((top, np.tile(links.cost, 2), bottom))
    order = order[bottom[order] != top[order]]
    reach = bottom[order] * len(tree) - top[order]  # grows with the bottom, then with the height
    useful = order[np.diff(np.maximum.accumulate(reach), prepend=-1) > 0]
    return bottom[useful], top[useful], useful % max(len(links), 1)


def _raise_duals(
    tree: Tree, bottom: Ints, top: list[int], cost: list[float]
) -> tuple[list[float], list[int]]:
    """From the leaves up, raise each edge's dual until an up-link over it is paid in full."""
    count, parent = len(tree), tree.parent.tolist()
    first = np.searchsorted(bottom, np.arange(count + 1)).tolist()
    entries = list(zip(cost, range(len(cost)), strict=True))
    # An up-link in heaps[v] still lacks its entry's value less paid[v]. Sorted lists are heaps.
    heaps = [entries[first[node] : first[node + 1]] for node in range(count)]
    paid, duals, tight = [0.0] * count, [0.0] * count, [0] * count
    for node in range(count - 1, 0, -1):
        heap, above = heaps[node], parent[node]
        while top[heap[0][1]] >= node:
            heapq.heappop(heap)
        value, tight[node] = heap[0]
        duals[node] = max(0.0, value - paid[node])
        paid[node] = value
        if len(heap) > len(heaps[above]):
            heaps[above], heap = heap, heaps[above]
            paid[above], paid[node] = paid[node], paid[above]
        larger, shift = heaps[above], paid[above] - paid[node]
        for value, up_link in heap:
            if top[up_link] < above:
                heapq.heappush(larger, (value + shift, up_link))
        heaps[node] = []
    return duals, tight
