"""A multigraph as arrays."""

from dataclasses import dataclass

import numpy as np

from netaug.arrays import Floats, Ints, Mask
from netaug.solvers.cuts.flows import Residual


@dataclass(frozen=True)
class Graph:
    """Nodes are range(nodes). Edge i joins u[i] and v[i], and parallel edges each count."""

    nodes: int
    u: Ints
    v: Ints

    def plus(self, u: Ints, v: Ints) -> "Graph":
        return Graph(self.nodes, np.concatenate([self.u, u]), np.concatenate([self.v, v]))

    def contracted(self, node_of: Ints) -> "Graph":
        """Merge the nodes that share a number, from 0, in `node_of`. Edges within one vanish."""
        u, v = node_of[self.u], node_of[self.v]
        return Graph(int(node_of.max()) + 1, u[u != v], v[u != v])

    def degrees(self, capacity: Floats | None = None) -> Floats:
        real = (self.u != self.v) * (1.0 if capacity is None else capacity)
        return np.bincount(self.u, real, self.nodes) + np.bincount(self.v, real, self.nodes) + 0.0

    def pieces(self) -> Ints:
        """Each node's connected piece, numbered in the order of their first nodes."""
        first: Ints = np.arange(self.nodes)
        u, v = self.u, self.v
        while (apart := u != v).any():
            u, v = u[apart], v[apart]
            np.minimum.at(first, np.maximum(u, v), np.minimum(u, v))
            while ((above := first[first]) != first).any():
                first = above
            u, v = first[u], first[v]
        return np.asarray(np.cumsum(first == np.arange(self.nodes))[first] - 1)

    def first_forest(self) -> Mask:
        """The edges that close no cycle with earlier ones, by Boruvka's method."""
        taken = np.zeros(len(self.u), dtype=bool)
        rest, edge = self, np.arange(len(self.u))
        while len(edge := edge[(apart := rest.u != rest.v)]):
            u, v = rest.u[apart], rest.v[apart]
            first = np.full(rest.nodes, len(edge))
            for end in u, v:
                np.minimum.at(first, end, np.arange(len(edge)))
            first = first[first < len(edge)]
            taken[edge[first]] = True
            piece = Graph(rest.nodes, u[first], v[first]).pieces()
            rest = Graph(int(piece.max()) + 1, piece[u], piece[v])
        return taken

    def residual(self, capacity: Floats | None = None) -> Residual:
        """The graph before any flow. Edges have a capacity of 1 unless it is given."""
        room: Residual = {node: {} for node in range(self.nodes)}
        each = [1.0] * len(self.u) if capacity is None else capacity.tolist()
        for u, v, amount in zip(self.u.tolist(), self.v.tolist(), each, strict=True):
            if u != v:
                room[u][v] = room[v][u] = room[u].get(v, 0.0) + amount
        return room


def renumbered(labels: Ints) -> Ints:
    """The same grouping, with labels that run from 0 without gaps."""
    return np.unique(labels, return_inverse=True)[1]


def members(labels: Ints) -> list[Ints]:
    """The positions that bear each label that occurs, by rising label."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(order) else []
