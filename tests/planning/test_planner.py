import networkx as nx
import pytest

import netaug
from tests.support import built_graph


@pytest.mark.parametrize("k", [1, 2, 3, 4, "next"])
@pytest.mark.parametrize("seed", range(8))
def test_connectivity_before_and_after_is_true_for_whole_and_partial_plans(seed, k):
    graph = nx.gnm_random_graph(8, 5 + 2 * seed, seed=seed)
    candidates = [(str(u), str(v), 1.0) for u, v in nx.non_edges(graph) if (u + v + seed) % 3]
    plan = netaug.plan(graph, k=k, candidates=candidates)
    built = nx.Graph(built_graph(plan.network, plan))
    assert plan.connectivity.before == min(plan.target.k, nx.edge_connectivity(graph))
    assert plan.connectivity.after == min(plan.target.k, nx.edge_connectivity(built))


def test_weight_changes_the_order_and_not_the_links():
    graph = nx.Graph(["ab", "bc", "cd", "de"])
    candidates = [("a", "c", 1), ("c", "e", 1.1)]
    nx.set_node_attributes(graph, {"a": 1, "b": 1, "c": 90, "d": 1, "e": 50}, "users")
    plain = netaug.plan(graph, candidates=candidates)
    weighed = netaug.plan(graph, candidates=candidates, weight="users")
    assert [link.source for link in plain.links] == ["a", "c"]
    assert [link.source for link in weighed.links] == ["c", "a"]
    assert (plain.exposure.before, weighed.exposure.before) == (6, 104)


@pytest.mark.parametrize("options", [{"time_limit": -1}, {"gap": 1}, {"time_limit": float("nan")}])
def test_bad_limits_are_refused(options):
    with pytest.raises(netaug.InputError, match="It must be"):
        netaug.plan(nx.path_graph(3), **options)


def test_a_link_that_doubles_a_span_or_a_link_is_pointed_out():
    graph = nx.path_graph(2)
    graph.add_node(2)
    plan = netaug.plan(graph, candidates=[("0", "1", 1), ("1", "2", 1), ("1", "2", 2)])
    [doubled] = [notice for notice in plan.notices if notice.code == "parallel-links"]
    assert sorted(doubled.details) == ["0 - 1", "1 - 2"]


@pytest.mark.parametrize(
    "wrong",
    [
        {"candidates": "quotes.csv"},
        {"candidates": [5]},
        {"costs": 5},
        {"rules": "roads.shp"},
        {"failures": "site"},
        {"budget": "much"},
        {"time_limit": None},
        {"gap": "1%"},
    ],
)
def test_an_argument_of_the_wrong_type_is_an_input_error(wrong):
    with pytest.raises(netaug.InputError):
        netaug.plan(nx.path_graph(3), **wrong)
