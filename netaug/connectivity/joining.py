"""The cheapest links that join pieces: a minimum spanning forest over candidates never listed."""

import numpy as np

from netaug.arrays import Floats, Ints
from netaug.candidates.links import Links
from netaug.candidates.pool import Pool, Prices
from netaug.connectivity.reach import reach, seed_links, sparse_subset
from netaug.control import TOLERANCE, Control
from netaug.cuts.graph import Graph
from netaug.wtap.tree import Tree


def join_pieces(piece_of: Ints, pool: Pool, control: Control) -> tuple[Links, float, Ints]:
    """The links, cheapest first, a bound on their cost, and the piece that each piece ends in."""
    nothing = np.empty(0, dtype=np.int64)
    bare = Graph(int(piece_of.max()) + 1, nothing, nothing)
    links, group = reach(bare, 1, pool, piece_of, seed_links(bare, 1, pool, piece_of))
    bound = 0.0
    while True:
        links = sparse_subset(bare, 1, links)
        control.report(links.total, bound)
        prices = _dearest_on_path(links, bare.nodes, piece_of)
        found = pool.price(prices, below=0, most=4 * bare.nodes + 2000, control=control)
        if found.horizon == 0:
            bound = max(bound, links.total * (1 - TOLERANCE / 10) + found.reduced.sum())
        if not len(found.links) or control.expired:
            return links, float(bound), group
        links = Links.join(links, found.links)


def _dearest_on_path(forest: Links, nodes: int, piece_of: Ints) -> Prices:
    """A link improves the forest just when it costs less than a link on the path that it spans.

    That link is the lowest common ancestor in the tree of the forest's merges.
    """
    top = nodes + len(forest)
    parent, leader = [top] * top, list(range(top))
    for merge, ends in enumerate(np.column_stack([forest.u, forest.v]).tolist(), start=nodes):
        for node in ends:
            while leader[node] != node:
                leader[node] = leader[leader[node]]
                node = leader[node]
            parent[node] = leader[node] = merge
    tree, number = Tree.spanning(top + 1, np.arange(top), np.array(parent), root=top)
    height = np.zeros(top + 1)
    height[number[nodes:top]] = forest.cost * (1 - TOLERANCE / 10)
    height[0] = forest.cost.max(initial=0)  # no candidate joins two of its trees

    def paid(u: Ints, v: Ints) -> Floats:
        return height[tree.lca(number[u], number[v])]

    return Prices(paid, ends=piece_of)
