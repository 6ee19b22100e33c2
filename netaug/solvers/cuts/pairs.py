"""The edges that lie in a cut of two edges between chosen nodes, all found at once.

Give each edge outside a spanning tree a random label, and each tree edge the exclusive or of the
labels that cross it. Two edges then form a cut just where their labels match (Pritchard and
Thurimella, 2011), but for a chance of one in 2**63.
"""

import numpy as np

from netaug.arrays import Mask
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.wtap.tree import Tree


def in_cut_pairs(graph: Graph, sets: list[list[int]]) -> Mask:
    """Return the edges, bridges apart, that with one other part two nodes of one of the sets."""
    first = np.unique(graph.pieces(), return_index=True)[1]
    whole = graph.plus(first[:-1], first[1:])  # the added edges are bridges
    in_tree = whole.first_forest()
    tree, number = Tree.spanning(whole.nodes, whole.u[in_tree], whole.v[in_tree])
    u, v = number[whole.u], number[whole.v]
    label = np.random.default_rng(0).integers(1, 2**63, len(u)) * ~in_tree
    at_node = np.zeros(len(tree) + 1, dtype=np.int64)
    np.bitwise_xor.at(at_node, np.append(u, v) + 1, np.tile(label, 2))
    before = np.bitwise_xor.accumulate(at_node)
    # By edge, the range of nodes below it, which is empty outside the tree.
    start = np.maximum(u, v) * in_tree
    stop = tree.stop[start] * in_tree
    label ^= before[start] ^ before[stop]

    _, first_alike, kind = np.unique(label, return_index=True, return_inverse=True)
    other = first_alike[kind]
    nested = (start < stop[other]) & (start[other] < stop)
    parting = np.zeros(len(first_alike), dtype=bool)
    for nodes in sets:
        places = np.sort(number[nodes])
        below = np.searchsorted(places, stop) - np.searchsorted(places, start)
        between = np.where(nested, abs(below - below[other]), below + below[other])
        parting[kind[(label != 0) & (between > 0) & (between < len(nodes))]] = True
    return parting[kind[: len(graph.u)]]
