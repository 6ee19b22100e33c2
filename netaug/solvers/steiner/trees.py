"""Good trees from shortest paths between terminals. A tree is a mask of edges."""

import heapq
import math

import numpy as np

from netaug.arrays import Floats, Mask
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.pools.links import Links
from netaug.solvers.steiner.graph import SteinerGraph
from netaug.solvers.steiner.reductions import without_dead_ends
from netaug.solvers.steiner.regions import Regions


def first_tree(graph: SteinerGraph) -> Mask:
    """Return a tree within twice the optimum, from one search for shortest paths."""
    return spanning(graph, Regions.around(graph, graph.terminals, graph.edges.cost).joining_edges())


def grown_tree(graph: SteinerGraph, root: int, length: Floats) -> Mask:
    """Join the terminal that is nearest to the tree, again and again. `length` is by arc."""
    leaving, head, lengths = graph.arcs_by(graph.tail), graph.head.tolist(), length.tolist()
    tail, waiting = graph.tail.tolist(), set(graph.terminals.tolist()) - {root}
    distance, way_in = [math.inf] * graph.nodes, [-1] * graph.nodes
    distance[root], heap, joined, arcs = 0.0, [(0.0, root)], {root}, []
    while waiting:
        reached_at, node = heapq.heappop(heap)
        if reached_at > distance[node]:
            continue
        if node in waiting:
            while node not in joined:
                joined.add(node)
                waiting.discard(node)
                distance[node] = 0.0
                heapq.heappush(heap, (0.0, node))
                arcs.append(way_in[node])
                node = tail[way_in[node]]
            continue
        for arc in leaving[node]:
            if (further := reached_at + lengths[arc]) < distance[other := head[arc]]:
                distance[other], way_in[other] = further, arc
                heapq.heappush(heap, (further, other))
    tree = np.zeros(len(graph.edges), dtype=bool)
    tree[np.array(arcs, dtype=np.int64) % len(tree)] = True
    return _with_shortest_paths(graph, spanning(graph, tree))


def spanning(graph: SteinerGraph, edges: Mask) -> Mask:
    """Return the cheapest tree on the nodes that these edges join, less its dead ends."""
    touched = graph.degrees(edges) > 0
    among = graph.edges[touched[graph.edges.u] & touched[graph.edges.v]]
    among = among[np.argsort(among.cost, kind="stable")]
    tree = np.zeros_like(edges)
    tree[among.key] = Graph(graph.nodes, among.u, among.v).first_forest()
    return without_dead_ends(graph, tree)


def lean(plan: Links, terminal: Mask) -> Links:
    """Drop the free links that the tree has no use for."""
    plan = plan[np.argsort(plan.cost, kind="stable")]
    graph = SteinerGraph.of(plan[Graph(len(terminal), plan.u, plan.v).first_forest()], terminal)
    return graph.links_of(without_dead_ends(graph, np.ones(len(graph.edges), dtype=bool)))


def _with_shortest_paths(graph: SteinerGraph, tree: Mask) -> Mask:
    """Join the tree's terminals and forks by the shortest paths, while that gains."""
    cost = graph.edges.cost
    while True:
        forks = np.flatnonzero(graph.terminal | (graph.degrees(tree) > 2))
        again = spanning(graph, Regions.around(graph, forks, cost).joining_edges())
        if cost[again].sum() >= cost[tree].sum():
            return tree
        tree = again
