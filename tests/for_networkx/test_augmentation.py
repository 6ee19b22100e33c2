import math

import networkx as nx
import numpy as np
import pytest

from netaug.for_networkx.augmentation import k_edge_augmentation


def test_the_cheapest_edges_are_found_where_networkx_pays_a_thousand_times_more():
    tree = nx.Graph([(0, 1), (0, 2), (0, 4), (3, 4)])
    avail = [(0, 3, 1000), (1, 2, 1000), (1, 3, 1000), (1, 4, 1), (2, 3, 1), (2, 4, 1000)]
    assert set(k_edge_augmentation(tree, 2, avail)) == {(1, 4), (2, 3)}


@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_it_is_never_dearer_than_networkx(k):
    random = np.random.default_rng(k)
    for seed in range(8):
        graph = nx.gnm_random_graph(14, 13, seed=seed)
        avail = {edge: random.uniform(1, 9) for edge in nx.non_edges(graph)}
        ours, theirs = (
            list(f(graph, k, avail)) for f in (k_edge_augmentation, nx.k_edge_augmentation)
        )
        assert sum(map(avail.get, ours)) <= sum(map(avail.get, theirs)) + 1e-9
        assert nx.is_k_edge_connected(nx.Graph([*graph.edges, *ours]), k)


def test_nodes_need_not_be_comparable_or_print_differently():
    nodes = [1, "1", (0, 1), frozenset({2}), 2.5]
    graph = nx.path_graph(nodes)
    assert list(k_edge_augmentation(graph, 2)) == [(1, 2.5)]
    graph.add_edges_from(list(k_edge_augmentation(graph, 4)))
    assert graph.number_of_edges() == 10


def test_parallel_edges_count_and_may_be_added_only_in_a_multigraph():
    avail = [("b", "a", 3), ("a", "b", 1), ("a", "b", 2)]
    assert list(k_edge_augmentation(nx.MultiGraph(["ab", "ab"]), 2)) == []
    assert list(k_edge_augmentation(nx.MultiGraph(["ab"]), 3, avail)) == [("a", "b")] * 2
    assert list(k_edge_augmentation(nx.empty_graph("ab"), 2, avail, partial=True)) == [("a", "b")]
    with pytest.raises(nx.NetworkXUnfeasible):
        list(k_edge_augmentation(nx.Graph(["ab"]), 2, avail))


@pytest.mark.parametrize(
    "avail",
    [
        np.array([["a", "c", 5.0], ["c", "b", 2.0]], dtype=object),
        iter([("a", "c", 5), ("c", "b")]),
        nx.Graph([("a", "c", {"km": 5}), ("c", "b", {"km": 2})]).edges(data=True),
        {("a", "c"): -1, ("c", "b"): -2},
        {("a", "c"): math.inf, ("c", "b"): 7},
        {("c", "b"): math.inf},
    ],
)
def test_the_forms_of_avail(avail):
    graph = nx.Graph({"a": "b", "c": ""})
    assert list(k_edge_augmentation(graph, 1, avail, "km")) == [("c", "b")]


def test_a_huge_k_gives_the_complement():
    assert list(k_edge_augmentation(nx.path_graph(3), 10**9, partial=True)) == [(0, 2)]


def test_bad_arguments():
    with pytest.raises(nx.NetworkXNotImplemented):
        k_edge_augmentation(nx.DiGraph(), 1)
    with pytest.raises(nx.NodeNotFound):
        list(k_edge_augmentation(nx.path_graph(3), 2, [(0, 9)]))
    with pytest.raises(ValueError, match="not a number"):
        list(k_edge_augmentation(nx.path_graph(3), 2, [(0, 2, math.nan)]))


@pytest.mark.parametrize("data", [False, True])
def test_a_view_of_another_graphs_edges_may_be_offered(data):
    graph = nx.path_graph(5)
    others = nx.complement(graph)
    nx.set_edge_attributes(others, 1, "weight")
    others[0][4]["weight"] = 9
    edges = list(k_edge_augmentation(graph, 2, avail=others.edges(data=data)))
    assert len(edges) == (2 if data else 1)
    assert nx.is_k_edge_connected(nx.Graph([*graph.edges, *edges]), 2)
