import itertools

import networkx as nx
import numpy as np
import pytest

from netaug.solvers.cuts import chains, flows
from netaug.solvers.cuts.cactus import minimum_cuts
from tests.solvers.cuts.brute import cut_sizes, graph_of, thinned, with_connectivity


def cuts_shown(cactus):
    """The side without node 0 that each two edges of a cycle cut off."""
    below = nx.DiGraph((cycle[0], node) for cycle in cactus.cycles for node in cycle[1:])
    for cycle in cactus.cycles:
        for start, stop in itertools.combinations(range(1, len(cycle) + 1), 2):
            nodes = [n for top in cycle[start:stop] for n in (top, *nx.descendants(below, top))]
            yield frozenset(np.flatnonzero(np.isin(cactus.node_of, nodes)).tolist())


def true_cuts(graph, k):
    sides, size = cut_sizes(graph)
    assert size.min() == k
    return {frozenset(np.flatnonzero(side).tolist()) for side in sides[size == k]}


@pytest.mark.parametrize("make", [with_connectivity, thinned])
@pytest.mark.parametrize("k", [1, 2, 3, 4, 5])
def test_the_cactus_shows_exactly_the_minimum_cuts(k, make):
    random = np.random.default_rng(k)
    for _ in range(120):
        graph = make(random, int(random.integers(2, 11)), k)
        assert set(cuts_shown(minimum_cuts(graph, k))) == true_cuts(graph, k)


@pytest.mark.parametrize("make", [with_connectivity, thinned])
@pytest.mark.parametrize("k", [2, 3, 4, 5])
def test_flow_that_is_left_running_changes_no_cut(k, make, monkeypatch):
    monkeypatch.setattr(chains, "STIR_EVERY", 1 + k % 2)
    monkeypatch.setattr(chains, "FAR", 0)
    random = np.random.default_rng(k)
    for _ in range(60):
        graph = make(random, int(random.integers(5, 12)), k)
        assert set(cuts_shown(minimum_cuts(graph, k))) == true_cuts(graph, k)


def test_the_flows_of_a_closed_ladder_do_not_each_go_round_it(monkeypatch):
    searched, search = [], flows._nearest_sink

    def counting(*arguments):
        reached, sink = search(*arguments)
        searched.append(len(reached))
        return reached, sink

    monkeypatch.setattr(flows, "_nearest_sink", counting)
    cactus = minimum_cuts(graph_of(2000, list(nx.circular_ladder_graph(1000).edges)), 3)
    assert len(cactus.cycles) == 2000
    assert sum(searched) < 100 * 2000


@pytest.mark.parametrize("make", [with_connectivity, thinned])
@pytest.mark.parametrize("k", [1, 3, 5])
def test_for_odd_k_each_minimum_cut_is_one_edge_of_a_tree(k, make):
    random = np.random.default_rng(10 + k)
    for _ in range(80):
        graph = make(random, int(random.integers(2, 11)), k)
        tree, node_of = minimum_cuts(graph, k).tree()
        shown = [
            frozenset(np.flatnonzero((edge <= node_of) & (node_of < tree.stop[edge])).tolist())
            for edge in range(1, len(tree))
        ]
        assert len(shown) == len(set(shown))
        assert set(shown) == true_cuts(graph, k)


def test_the_tree_of_four_nodes_all_joined_has_an_empty_centre():
    tree, node_of = minimum_cuts(graph_of(4, list(itertools.combinations(range(4), 2))), 3).tree()
    assert len(tree) == 5
    assert sorted(node_of) == sorted(tree.leaves)


def test_a_long_ring_is_one_cycle_and_no_tree():
    cactus = minimum_cuts(graph_of(3000, [(at, (at + 1) % 3000) for at in range(3000)]), 2)
    assert [len(cycle) for cycle in cactus.cycles] == [3000]
    with pytest.raises(ValueError, match="tree"):
        cactus.tree()
