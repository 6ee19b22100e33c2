"""Finding the odd cuts that a fractional cover violates."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from netaug.arrays import Floats, Ints, components, ranges
from netaug.solvers.control import Control
from netaug.solvers.exact.gomory_hu import Graph, light_cuts
from netaug.solvers.exact.odd_cuts import OddCuts
from netaug.solvers.exact.widening import widened
from netaug.solvers.wtap.lp import ZERO, Fractional
from netaug.solvers.wtap.tree import Tree

LIGHT = 0.99  # a cut of more capacity is barely violated, and would barely move the bound


def violated_odd_cuts(tree: Tree, cover: Fractional, control: Control) -> OddCuts:
    """Give links the capacity x and tree edges their coverage less 1.

    A violated set has a capacity under 1 and an odd number of nodes of odd degree. If there is
    one, a Gomory-Hu tree shows one (Padberg and Rao, 1982).
    """
    u = np.concatenate([cover.links.u, np.arange(1, len(tree))])
    v = np.concatenate([cover.links.v, tree.parent[1:]])
    capacity = np.concatenate([cover.x, cover.coverage(tree)[1:] - 1])
    used = capacity > ZERO
    u, v, capacity = u[used], v[used], capacity[used]
    group, graph = _shrunk(len(tree), u, v, capacity)
    size = np.bincount(group)
    odd = (np.bincount(group, tree.degree) % 2 == 1).tolist()
    by_group, first = np.argsort(group, kind="stable"), np.concatenate([[0], np.cumsum(size)])
    sets: list[Ints] = []
    for side in _odd_sides(graph, odd, size):
        groups = np.array(side)
        nodes = by_group[ranges(first[groups], first[groups + 1])]
        if 2 * len(nodes) > len(tree):  # the other side is the same cut, in less memory
            nodes = np.setdiff1d(np.arange(len(tree)), nodes, assume_unique=True)
        sets.append(nodes)
        if control.expired:
            break
    cuts = OddCuts.of(tree, sets)
    return cuts + widened(cuts, components(len(tree), u, v)) if sets else cuts


def _odd_sides(graph: Graph, odd: list[bool], size: Ints) -> Iterator[list[int]]:
    seen = [False] * len(graph)
    for root in np.argsort(-size, kind="stable").tolist():  # so sides leave out the largest group
        if seen[root] or not (graph[root] or odd[root]):
            continue
        component = _breadth_first(graph, root, seen)
        if any(odd[node] for node in component):
            sides = [component, *light_cuts(graph, component, LIGHT)]
            yield from (side for side in sides if sum(odd[node] for node in side) % 2)


def _shrunk(count: int, u: Ints, v: Ints, capacity: Floats) -> tuple[Ints, Graph]:
    """Merge the ends of heavy edges, which no violated cut parts. Returns each node's group."""
    group: Ints = np.arange(count)
    while True:
        apart = u != v
        ends = np.minimum(u, v)[apart], np.maximum(u, v)[apart]
        edges = sparse.coo_array((capacity[apart], ends), shape=(count, count))
        edges.sum_duplicates()
        u, v, capacity = edges.row, edges.col, edges.data
        heavy = capacity >= LIGHT
        if not heavy.any():
            break
        merged = components(count, u[heavy], v[heavy])
        count = int(merged.max()) + 1
        group, u, v = merged[group], merged[u], merged[v]
    graph: Graph = [{} for _ in range(count)]
    for tail, head, room in zip(u.tolist(), v.tolist(), capacity.tolist(), strict=True):
        graph[tail][head] = graph[head][tail] = room
    return group, graph


def _breadth_first(graph: Graph, root: int, seen: list[bool]) -> list[int]:
    seen[root] = True
    reached = [root]
    for node in reached:
        for other in graph[node]:
            if not seen[other]:
                seen[other] = True
                reached.append(other)
    return reached
