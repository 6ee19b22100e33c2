"""Local search: take out paths that leave three parts, and join those again at least cost.

That can swap a path, and add, move or remove a fork.
"""

import itertools
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph

from netaug.arrays import Mask
from netaug.solvers.control import TOLERANCE, Control
from netaug.solvers.steiner.graph import SteinerGraph
from netaug.solvers.steiner.trees import spanning

Near = dict[int, dict[int, int]]  # by node of a tree: the neighbour along each of its edges


class _Star(NamedTuple):
    """Edges whose removal leaves three parts, and a node in each part."""

    edges: list[int]
    ends: list[int]


def improved(graph: SteinerGraph, tree: Mask, in_vain: set[bytes], control: Control) -> Mask:
    """Improve the tree while any star gains.

    Good trees share most stars, so those that were tried `in_vain` are noted and passed over.
    """
    near: Near = defaultdict(dict)
    waiting = dict.fromkeys(_toggle(graph, near, tree))
    while waiting and not control.expired:
        for star in _stars(graph, near, waiting.popitem()[0]):
            name = np.sort(graph.names[star.edges]).tobytes()
            if name in in_vain:
                continue
            if (better := _rejoined(graph, tree, star)) is None:
                in_vain.add(name)
                continue
            waiting |= dict.fromkeys([*star.ends, *_toggle(graph, near, better != tree)])
            tree = better
            break
    return tree


def _toggle(graph: SteinerGraph, near: Near, changed: Mask) -> list[int]:
    """Add the changed edges that are absent and remove the others. Returns their ends."""
    edges = graph.edges[changed]
    for edge, u, v in np.column_stack([edges.key, edges.u, edges.v]).tolist():
        if edge in near[u]:
            del near[u][edge], near[v][edge]
        else:
            near[u][edge], near[v][edge] = v, u
    return [*edges.u.tolist(), *edges.v.tolist()]


def _stars(graph: SteinerGraph, near: Near, centre: int) -> list[_Star]:
    def is_passed(node: int) -> bool:
        return len(near[node]) == 2 and not graph.terminal[node]

    if is_passed(centre):
        return []
    ends, paths = [], []
    for edge, node in near[centre].items():
        path = [edge]
        while is_passed(node):
            edge, node = next(step for step in near[node].items() if step[0] != edge)
            path.append(edge)
        ends.append(node)
        paths.append(path)
    if len(ends) == 3 and not graph.terminal[centre]:
        return [_Star([*itertools.chain(*paths)], ends)]
    pairs = [(at - 1, at) for at in range(0 if len(ends) > 2 else 1, len(ends))]
    return [_Star(paths[a] + paths[b], [centre, ends[a], ends[b]]) for a, b in pairs]


def _rejoined(graph: SteinerGraph, tree: Mask, star: _Star) -> Mask | None:
    """Return the tree with the cheapest star in place of this one, if that costs less."""
    cost, kept = graph.edges.cost, tree.copy()
    kept[star.edges] = False
    saved = cost[star.edges].sum() * (1 - TOLERANCE)
    matrix = graph.matrix(np.tile(cost * ~kept, 2))
    distance, previous = csgraph.dijkstra(
        matrix, indices=star.ends, limit=saved, return_predecessors=True
    )
    fork = distance.sum(axis=0).argmin(keepdims=True)
    if distance[:, fork].sum() >= saved:
        return None
    for way in previous:
        kept |= graph.paths_back(fork, way)
    return spanning(graph, kept)
