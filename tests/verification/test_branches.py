import networkx as nx
import numpy as np
import pytest

from netaug.verification.branches import Branches


@pytest.mark.parametrize("seed", range(40))
def test_the_parts_without_a_site_are_those_that_networkx_finds(seed):
    random = np.random.default_rng(seed)
    ends = random.integers(14, size=(random.integers(8, 24), 2))
    graph = nx.empty_graph(14)
    graph.add_edges_from(ends.tolist())
    branches = Branches(14, ends)
    for site in graph:
        part = branches.parts_without(site)
        found = {frozenset(np.flatnonzero(part == number).tolist()) for number in part}
        left = nx.connected_components(nx.restricted_view(graph, [site], []))
        assert found == {frozenset([site]), *map(frozenset, left)}
