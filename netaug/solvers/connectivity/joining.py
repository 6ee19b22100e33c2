"""The cheapest links that join pieces: a minimum spanning forest over candidates never listed."""

import numpy as np

from netaug.arrays import Floats, Ints
from netaug.solvers.connectivity.reach import reach, seed_links, sparse_subset
from netaug.solvers.control import TOLERANCE, Control
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.pool import Pool, Prices
from netaug.solvers.wtap.tree import Tree


def join_pieces(piece_of: Ints, pool: Pool, control: Control) -> tuple[Links, float, Ints]:
    """The links, cheapest first, a bound on their cost, and the piece that each piece ends in."""
    nothing = np.empty(0, dtype=np.int64)
    bare = Graph(int(piece_of.max()) + 1, nothing, nothing)
    links, group = reach(bare, 1, pool, piece_of, seed_links(bare, 1, pool, piece_of))
    bound = 0.0
    while True:
        links = sparse_subset(bare, 1, links)
        control.report(links.total, bound)
        prices = dearest_on_path(links, bare.nodes, piece_of)
        priced = pool.price(prices, below=0, most=4 * bare.nodes + 2000, control=control)
        if priced.horizon == 0:
            bound = max(bound, links.total * (1 - TOLERANCE / 10) + priced.reduced.sum())
        if not len(priced.links) or control.expired:
            return links, float(bound), group
        links = Links.join(links, priced.links)


def dearest_on_path(forest: Links, nodes: int, piece_of: Ints) -> Prices:
    """Pay each link the cost of the dearest on the forest's path, which it could replace.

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
