import itertools

import networkx as nx
import numpy as np
import pytest

from netaug.solvers.cuts.graph import Graph
from netaug.solvers.cuts.pairs import in_cut_pairs


@pytest.mark.parametrize("seed", range(30))
def test_it_finds_the_edges_that_trying_every_two_does(seed):
    random = np.random.default_rng(seed)
    ends = random.integers(12, size=(15, 2))
    edges = [(u, v, key) for key, (u, v) in enumerate(ends.tolist())]
    graph = nx.MultiGraph()
    graph.add_edges_from(edges)
    ring = max(nx.connected_components(nx.restricted_view(graph, [], _bridges(graph))), key=len)
    chosen = random.permutation(list(ring))[:3].tolist()
    expected = set()
    for pair in itertools.combinations(edges, 2):
        left = nx.restricted_view(graph, [], pair)
        if not set(chosen) <= nx.node_connected_component(left, chosen[0]):
            expected |= {key for *_, key in pair}
    assert set(np.flatnonzero(in_cut_pairs(Graph(12, *ends.T), [chosen]))) == expected


def _bridges(graph):
    return [(u, v, key) for u, v in nx.bridges(graph) for key in graph[u][v]]
