"""Edges that a cheapest tree can do without, and edges that it can be sure to hold."""

import math

import numpy as np
from scipy.sparse import csgraph

from netaug.arrays import Floats, Ints, Mask, least_per_group
from netaug.solvers.control import Control
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.pools.links import Links
from netaug.solvers.steiner.graph import BUILT, SteinerGraph
from netaug.solvers.steiner.regions import Regions

STALLED = 0.99  # the tests stop once a round leaves more than this share of the edges


def reduced(graph: SteinerGraph, control: Control) -> SteinerGraph:
    """Shrink a connected graph. A cheapest tree of the result gives one of the graph."""
    while len(graph.terminals) > 1 and not control.expired:
        before = len(graph.edges)
        graph = with_chains_merged(_without_dear_edges(graph))
        graph = building(graph, _sure_edges(graph))
        if len(graph.edges) > STALLED * before:
            break
    return graph


def building(graph: SteinerGraph, built: Mask) -> SteinerGraph:
    """Contract these edges, each of which must be free or in the tree."""
    edges = graph.edges
    node_of = Graph(graph.nodes, edges.u[built], edges.v[built]).pieces()
    terminal = np.zeros(graph.nodes, dtype=bool)
    terminal[node_of[graph.terminal]] = True
    terminal[node_of[edges.u[built & (edges.cost > 0)]]] = True
    return graph.rebuilt(edges.mapped(node_of), terminal, np.where(built, BUILT, edges.key))


def surcharges(graph: SteinerGraph, root: int, reduced_cost: Floats) -> Floats:
    """Return, by edge, the least sum of the arcs' reduced costs in any tree that holds it.

    A tree that holds an arc also holds a path to it from the root, and one on to a terminal.
    """
    matrix = graph.matrix(np.where(graph.head == root, math.inf, reduced_cost))
    from_root = csgraph.dijkstra(matrix, indices=root)
    leaves = graph.terminals[graph.terminals != root]
    to_leaf = csgraph.dijkstra(matrix.T, indices=leaves, min_only=True)
    through = from_root[graph.tail] + reduced_cost + to_leaf[graph.head]
    return np.asarray(np.where(graph.head == root, math.inf, through).reshape(2, -1).min(axis=0))


def connected_part(graph: SteinerGraph, kept: Mask) -> SteinerGraph | None:
    """Return the piece of these edges that holds the terminals, or None if they lie in several."""
    piece = Graph(graph.nodes, graph.edges.u[kept], graph.edges.v[kept]).pieces()
    if np.ptp(piece[graph.terminals]):
        return None
    return graph.keeping(kept & (piece[graph.edges.u] == piece[graph.terminals[0]]))


def without_dead_ends(graph: SteinerGraph, kept: Mask) -> Mask:
    """Drop edges until no optional node has just one."""
    edges, kept = graph.edges[kept], np.zeros_like(kept)
    degree = np.bincount(np.append(edges.u, edges.v), minlength=graph.nodes)
    # The sum of a leaf's neighbours is its one neighbour.
    near = np.bincount(edges.u, edges.v, graph.nodes) + np.bincount(edges.v, edges.u, graph.nodes)
    leaves = np.flatnonzero((degree == 1) & ~graph.terminal).tolist()
    for leaf in leaves:
        if degree[leaf]:
            degree[leaf], other = 0, int(near[leaf])
            degree[other] -= 1
            near[other] -= leaf
            if degree[other] == 1 and not graph.terminal[other]:
                leaves.append(other)
    kept[edges.key] = (degree[edges.u] > 0) & (degree[edges.v] > 0)
    return kept


def _without_dear_edges(graph: SteinerGraph) -> SteinerGraph:
    edges = graph.edges
    regions = Regions.around(graph, graph.terminals, edges.cost)
    kept = regions.detour_edges() | (edges.cost < regions.detour(edges.u, edges.v))
    return graph.keeping(without_dead_ends(graph, kept))


def with_chains_merged(graph: SteinerGraph) -> SteinerGraph:
    """Make one edge of each path whose inner nodes are optional and have no other edge."""
    count = len(graph.edges)
    inner = (np.bincount(graph.tail, minlength=graph.nodes) == 2) & ~graph.terminal
    arcs = np.flatnonzero(inner[graph.tail])
    one, other = (arcs[np.argsort(graph.tail[arcs])] % count).reshape(-1, 2).T
    chain = Graph(count, one, other).pieces()
    arcs = np.flatnonzero(~inner[graph.tail])
    u, v = graph.tail[arcs[np.argsort(chain[arcs % count])]].reshape(-1, 2).T
    chains = Links(np.arange(len(u)), u, v, np.bincount(chain, graph.edges.cost) + 0.0)
    return graph.rebuilt(chains, graph.terminal, chain)


def _sure_edges(graph: SteinerGraph) -> Mask:
    """Return edges that one cheapest tree holds all of.

    A tree must leave each terminal, and each terminal's region. If the second cheapest edge out
    costs more than a whole path to another terminal, the tree takes the cheapest.
    """
    edges, count = graph.edges, len(graph.edges)
    regions = Regions.around(graph, graph.terminals, edges.cost)
    paths, sure = regions.crossings, np.zeros(count, dtype=bool)
    home, key, length = np.append(paths.u, paths.v), np.tile(paths.key, 2), np.tile(paths.cost, 2)

    cheapest, second = _two_cheapest(home, edges.cost[key])
    sure[key[cheapest[second > length[cheapest]]]] = True

    # By edge, so that ties between terminals fall the same way from both ends and close no ring.
    arcs = np.flatnonzero(graph.terminal[graph.tail])
    arcs = arcs[np.argsort(arcs % count, kind="stable")]
    cheapest, second = _two_cheapest(graph.tail[arcs], graph.arc_cost[arcs])
    to_nearest, first_arcs = length[least_per_group(home, length)], arcs[cheapest]
    sure[first_arcs[(second > to_nearest) | graph.terminal[graph.head[first_arcs]]] % count] = True
    return sure


def _two_cheapest(group: Ints, cost: Floats) -> tuple[Ints, Floats]:
    """Return, by rising group, the position of its least cost and its second least cost."""
    cheapest, others = least_per_group(group, cost), cost.copy()
    others[cheapest] = math.inf
    return cheapest, others[least_per_group(group, others)]
