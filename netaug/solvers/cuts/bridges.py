"""The tree of a connected network's bridges."""

from dataclasses import dataclass

import numpy as np

from netaug.arrays import Ints
from netaug.solvers.wtap.tree import Tree


@dataclass(frozen=True)
class BridgeTree:
    """Nodes are the 2-edge-connected parts. `node_of` is by site, `span_of` by tree edge."""

    tree: Tree
    node_of: Ints
    span_of: Ints


def bridge_tree(sites: int, ends: Ints) -> BridgeTree:
    """Contract all but the bridges: the spanning tree's edges that no other span crosses."""
    spanning, number = Tree.spanning(sites, ends[:, 0], ends[:, 1])
    u, v = number[ends].T
    tree, part = spanning.keeping(spanning.coverage(u, v) == 1)
    bridges = np.flatnonzero(part[u] != part[v])
    span_of = np.full(len(tree), -1)
    span_of[np.maximum(part[u], part[v])[bridges]] = bridges
    return BridgeTree(tree, part[number], span_of)
