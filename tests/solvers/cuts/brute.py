"""Small multigraphs, and their cuts found by trying every set of nodes."""

import itertools

import numpy as np

from netaug.solvers.cuts.graph import Graph


def graph_of(nodes, edges):
    u, v = np.array(edges, dtype=np.int64).reshape(-1, 2).T
    return Graph(nodes, u, v)


def all_sides(nodes):
    """A row per cut, marking the side without node 0."""
    return (np.arange(2, 2**nodes, 2)[:, None] >> np.arange(nodes)) & 1 == 1


def crossing(sides, u, v):
    return sides[:, u] != sides[:, v]


def cut_sizes(graph):
    sides = all_sides(graph.nodes)
    return sides, crossing(sides, graph.u, graph.v).sum(axis=1)


def random_multigraph(random, nodes, edges):
    return graph_of(nodes, random.integers(nodes, size=(edges, 2)))


def with_connectivity(random, nodes, k):
    """Rings and thick edges hung on each other, with rewired ends: rich in minimum cuts."""
    while True:
        edges, placed = [], 1
        while placed < nodes:
            new = list(range(placed, min(nodes, placed + random.integers(1, 6))))
            ring = [random.integers(placed), *new]
            for at, (u, v) in enumerate(itertools.pairwise([*ring, ring[0]])):
                edges += [[u, v] for _ in range((k + (at > 0 or len(new) > 3)) // 2)]
            placed += len(new)
        for _ in range(random.integers(4)):
            edges[random.integers(len(edges))][0] = random.integers(nodes)
        edges += random.integers(nodes, size=(random.integers(3), 2)).tolist()
        graph = graph_of(nodes, random.permutation(nodes)[np.array(edges)])
        if cut_sizes(graph)[1].min() == k:
            return graph


def thinned(random, nodes, k):
    """A random multigraph of connectivity k from which no edge can go."""
    sides = all_sides(nodes)
    u, v = random.integers(nodes, size=(2, 6 * k * nodes))
    across = crossing(sides, u, v)
    size, kept = across.sum(axis=1), []
    for edge in range(len(u)):
        if (size - across[:, edge]).min() >= k:
            size = size - across[:, edge]
        else:
            kept.append(edge)
    return Graph(nodes, u[kept], v[kept])
