"""All minimum cuts of a connected multigraph, as a cactus (Dinitz, Karzanov and Lomonosov).

The chains of cuts give sides that nest. A later cut can cross one of them only by extending its
cycle, which the edges between the two reveal.
"""

import math
import time
from collections import deque
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from netaug.arrays import Ints
from netaug.solvers.cuts.chains import chains
from netaug.solvers.cuts.flows import depth_first
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.wtap.tree import Tree

Edges = frozenset[int]


@dataclass(frozen=True)
class Cactus:
    """Each minimum cut is a cycle of two nodes, or any two edges of a longer cycle.

    `node_of` is by node of the graph; a node of the cactus may hold none. A cycle starts at its
    node nearest to node 0. For odd k no cuts cross, so all cycles have two nodes: it is a tree.
    """

    nodes: int
    node_of: Ints
    cycles: list[list[int]]

    def tree(self) -> tuple[Tree, Ints]:
        """The tree, and the tree node of each node of the graph."""
        if any(len(cycle) > 2 for cycle in self.cycles):
            raise ValueError("the cuts do not form a tree")
        u, v = np.array(self.cycles, dtype=np.int64).reshape(-1, 2).T
        tree, number = Tree.spanning(self.nodes, u, v)
        return tree, number[self.node_of]

    def graph(self) -> Graph:
        """A graph whose cuts of two edges are the minimum cuts."""
        u = [node for cycle in self.cycles for node in cycle]
        v = [node for cycle in self.cycles for node in (*cycle[1:], cycle[0])]
        return Graph(self.nodes, np.array(u, dtype=np.int64), np.array(v, dtype=np.int64))


@dataclass
class _Side:
    """One side of a minimum cut. It holds `parts`: nodes of the graph, and smaller sides.

    With `ends`, its parts are sides in a row, of which every run is a side too, and `ends` has
    the edges that leave from the first and from the last.
    """

    leaving: Edges
    parts: deque[int] = field(default_factory=deque)
    ends: tuple[Edges, Edges] | None = None


def minimum_cuts(graph: Graph, k: int, deadline: float = math.inf) -> Cactus:
    """Build the cactus of all minimum cuts. `k` must be the graph's connectivity, and 1 or more.

    Raises TimeoutError at the deadline.
    """
    room = graph.residual()
    order = depth_first(room, 0)
    incident: list[set[int]] = [set() for _ in order]
    for edge, (u, v) in enumerate(zip(graph.u.tolist(), graph.v.tolist(), strict=True)):
        incident[u] ^= {edge}
        incident[v] ^= {edge}
    sides: dict[int, _Side] = {}  # numbered on from the graph's nodes
    for chain in chains(room, order, k + 1, whole=True):
        if time.monotonic() > deadline:
            raise TimeoutError
        inner: list[int] = []
        for layer in chain:
            if inner and len(layer) == 1 and layer[0] in sides:
                side = _in_a_row(inner[0], layer[0], sides)
            else:
                leaving: set[int] = set()
                for part in (*inner, *layer):
                    leaving ^= sides[part].leaving if part in sides else incident[part]
                side = _Side(frozenset(leaving), deque([*inner, *layer]))
            inner = [graph.nodes + len(sides)]
            sides[inner[0]] = side
    return _laid_out(graph.nodes, sides, list(room))


def _in_a_row(new: int, old: int, sides: dict[int, _Side]) -> _Side:
    """The union of two sides. It extends the old one's row if it meets just one end of that."""
    first, second = sides[new], sides[old]
    shared, leaving = first.leaving & second.leaving, first.leaving ^ second.leaving
    outer = first.leaving - shared
    if second.ends and shared == second.ends[0]:
        second.parts.appendleft(new)
        return _Side(leaving, second.parts, (outer, second.ends[1]))
    if second.ends and shared == second.ends[1]:
        second.parts.append(new)
        return _Side(leaving, second.parts, (second.ends[0], outer))
    return _Side(leaving, deque([new, old]), (outer, second.leaving - shared))


def _laid_out(count: int, sides: dict[int, _Side], outermost: list[int]) -> Cactus:
    node_of = np.zeros(count, dtype=np.int64)
    cycles: list[list[int]] = []
    contents: list[Collection[int]] = [outermost]  # by node of the cactus
    for node, parts in enumerate(contents):
        for part in parts:
            if part not in sides:
                node_of[part] = node
                continue
            # A row that is one step of another row hangs from an empty node.
            row = list(sides[part].parts) if sides[part].ends else [part]
            cycles.append([node, *range(len(contents), len(contents) + len(row))])
            contents.extend([step] if sides[step].ends else sides[step].parts for step in row)
    return Cactus(len(contents), node_of, cycles)
