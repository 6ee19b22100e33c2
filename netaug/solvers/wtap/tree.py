"""A rooted tree on which path and subtree sums are array operations."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from netaug.arrays import Floats, Ints, Mask

Number = TypeVar("Number", bound=np.number[Any])


@dataclass(frozen=True)
class Tree:
    """Nodes are numbered in preorder, so the subtree of v is range(v, stop[v]).

    The root is 0 and its own parent. Edge v is the edge above node v: arrays over edges are
    indexed by node, and their entry 0 stands for no edge.
    """

    parent: Ints
    stop: Ints

    def __len__(self) -> int:
        return len(self.parent)

    @classmethod
    def spanning(cls, count: int, u: Ints, v: Ints, root: int = 0) -> tuple["Tree", Ints]:
        """A spanning tree of a connected graph, and the number it gives to each node."""
        reached, above = _breadth_first(count, u, v, root)
        # From here on a node goes by its place in `reached`, after its parent and by its siblings.
        size = np.array(_subtree_sizes(above.tolist()))
        # The largest child comes first, so that any path is a few runs of consecutive numbers.
        child = 1 + np.argsort(above[1:] * count - size[1:], kind="stable")
        before = np.cumsum(size[child]) - size[child]
        eldest = np.searchsorted(above[child], above[child])
        number = np.zeros(count, dtype=np.int64)
        number[child] = 1 + before - before[eldest]
        ancestor = above
        while ancestor.any():  # sums these offsets up to the root, doubling the reach each time
            number, ancestor = number + number[ancestor], ancestor[ancestor]
        new, parent, stop = np.empty((3, count), dtype=np.int64)
        new[reached], parent[number], stop[number] = number, number[above], number + size
        return cls(parent, stop), new

    def rerooted(self, root: int) -> tuple["Tree", Ints]:
        return Tree.spanning(len(self), np.arange(1, len(self)), self.parent[1:], root)

    def keeping(self, edges: Mask) -> tuple["Tree", Ints]:
        """Contract all other edges. Returns the new tree and the new node of each old one."""
        kept = edges.copy()
        kept[0] = True
        top = np.where(kept, np.arange(len(self)), self.parent)
        while not kept[top].all():
            top = top[top]
        up_to: Ints = np.cumsum(kept, dtype=np.int64)
        new = up_to[top] - 1
        return Tree(new[self.parent[kept]], up_to[self.stop[kept] - 1]), new

    @cached_property
    def edges(self) -> Mask:
        return np.arange(len(self)) > 0

    @cached_property
    def degree(self) -> Ints:
        return np.bincount(self.parent[1:], minlength=len(self)) + self.edges

    @cached_property
    def leaves(self) -> Ints:
        """The nodes of degree 1, which the root may be."""
        return np.flatnonzero(self.degree == 1)

    @property
    def centroid(self) -> int:
        """A node whose removal leaves no part with more than half the nodes."""
        return int(np.flatnonzero(2 * (self.stop - np.arange(len(self))) > len(self))[-1])

    def child_towards(self, node: Ints, below: Ints) -> Ints:
        """The child of each node that has the given proper descendant in its subtree."""
        by_parent = self._by_parent
        place = np.searchsorted(by_parent, node * len(self) + below, side="right") - 1
        return by_parent[place] % len(self)

    def subtree_sums(self, at_node: NDArray[Number]) -> NDArray[Number]:
        before = np.concatenate([np.zeros(1, at_node.dtype), np.cumsum(at_node)])
        return np.asarray(before[self.stop] - before[:-1])

    def root_sums(self, on_edge: Floats | Mask) -> Floats:
        """For each node, the sum over the edges between it and the root."""
        weight = np.where(self.edges, on_edge, 0.0)
        return np.cumsum(weight - np.bincount(self.stop, weight, len(self) + 1)[:-1])

    def path_sums(self, root_sums: Floats, u: Ints, v: Ints) -> Floats:
        return root_sums[u] + root_sums[v] - 2 * root_sums[self.lca(u, v)]

    def passes(self, edges: Mask, u: Ints, v: Ints) -> Mask:
        """For each u-v path, whether it holds any of these edges."""
        return self.path_sums(self.root_sums(edges), u, v) > 0

    def coverage(self, u: Ints, v: Ints, weight: Floats | None = None) -> Floats:
        """For each edge, the number or weight of the u-v paths through it."""
        at_u, at_v, at_top = (np.bincount(at, weight, len(self)) for at in (u, v, self.lca(u, v)))
        return self.subtree_sums(at_u + at_v - 2.0 * at_top)

    def lca(self, u: Ints, v: Ints) -> Ints:
        """The lowest common ancestor is the least parent of the nodes in (min, max]."""
        low, high = np.minimum(u, v), np.maximum(u, v)
        table, row, second_half = self._least_parents
        width = high - low
        least = np.minimum(table[row[width] + low], table[second_half[width] + low])
        return np.asarray(np.minimum(least, low))

    def median(self, a: Ints, b: Ints, c: Ints) -> Ints:
        """The node at which the paths between three nodes meet."""
        return np.asarray(np.maximum(np.maximum(self.lca(a, b), self.lca(a, c)), self.lca(b, c)))

    def runs(self, u: Ints, v: Ints) -> tuple[Ints, Ints, Ints]:
        """The u-v paths as runs of edges: the path, start and stop of each run."""
        path: Ints = np.tile(np.arange(len(u)), 2)
        node, top = np.concatenate([u, v]), np.tile(self.lca(u, v), 2)
        pieces = [(path[:0], node[:0], node[:0])]
        while (climbing := node > top).any():
            path, node, top = path[climbing], node[climbing], top[climbing]
            start = np.maximum(self._run_start[node], top + 1)
            pieces.append((path, start, node + 1))
            node = self.parent[start]
        paths, starts, stops = map(np.concatenate, zip(*pieces, strict=True))
        return paths, starts, stops

    @cached_property
    def _by_parent(self) -> Ints:
        return np.sort(self.parent[1:] * len(self) + np.arange(1, len(self)))

    @cached_property
    def _run_start(self) -> Ints:
        node = np.arange(len(self))
        return np.maximum.accumulate(np.where(self.parent == node - 1, 0, node))

    @cached_property
    def _least_parents(self) -> tuple[Ints, Ints, Ints]:
        """A flat sparse table, and by width the offsets of the two entries that span it."""
        count = len(self)
        table = np.full((count.bit_length() + 1, count), count, dtype=np.int32)
        table[1, :-1] = self.parent[1:]  # row 0 answers width 0, with a value that never wins
        for row in range(2, len(table)):
            half = 1 << (row - 2)
            table[row, :-half] = np.minimum(table[row - 1, :-half], table[row - 1, half:])
        width = np.arange(count)
        row_of = np.frexp(width)[1].astype(np.int64)
        return table.ravel(), row_of * count, row_of * count + width - ((1 << row_of) >> 1)


def _breadth_first(count: int, u: Ints, v: Ints, root: int) -> tuple[Ints, Ints]:
    """Return the nodes in the order that they are reached, and the place there of each's parent."""
    tails = np.concatenate([u, v])
    heads = np.concatenate([v, u])[np.argsort(tails, kind="stable")]
    first = np.concatenate([[0], np.cumsum(np.bincount(tails, minlength=count))])
    graph = sparse.csr_array((np.ones(len(heads)), heads, first), shape=(count, count))
    reached, parent = csgraph.breadth_first_order(graph, root)
    if len(reached) < count:
        raise ValueError("the graph is not connected")
    parent[root] = root
    place = np.empty(count, dtype=np.int64)
    place[reached] = np.arange(count)
    return reached, place[parent[reached]]


def _subtree_sizes(parent: list[int]) -> list[int]:
    """Return the size of each node's subtree. Parents must be numbered before their children."""
    size = [1] * len(parent)
    for node in range(len(parent) - 1, 0, -1):
        size[parent[node]] += size[node]
    return size
