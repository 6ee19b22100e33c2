"""`netaug.plan` at k = 2, by every method, against networkx and brute force."""

import itertools
import math
import os
import signal

import networkx as nx
import numpy as np
import pytest

import netaug
from datasets import generators
from netaug import Candidate, Costs, InputError, Network, Site, Span
from tests.support import built_graph, cheapest_set_cover, make_network

every_method = pytest.mark.parametrize("method", ["auto", "bundle", "fast"])
LINE = make_network([("a", "b"), ("b", "c")], {"a": (0, 0), "b": (3, 0), "c": (3, 4)})


def bridges_of(graph):
    return {frozenset(bridge) for bridge in nx.bridges(graph)}


def messy_network(random):
    """With cycles, parallel spans, sites at one spot and sites with no position."""
    count = random.integers(2, 11)
    spans = [(site, random.integers(site)) for site in range(1, count)]
    spans += [tuple(random.choice(count, 2, replace=False)) for _ in range(random.integers(3))]
    located = [site for site in range(count) if random.random() < 0.8 or site == 0]
    return make_network(spans, {site: tuple(random.integers(5, size=2) * 1.0) for site in located})


@every_method
@pytest.mark.parametrize("seed", range(60))
def test_all_that_can_be_protected_is_and_the_optimum_is_bracketed(seed, method):
    network, parallel = messy_network(np.random.default_rng(seed)), seed % 3 == 0
    today = nx.MultiGraph([(span.source, span.target) for span in network.spans])
    pairs = [
        (a, b)
        for a, b in itertools.combinations(network.sites, 2)
        if a.position and b.position and (parallel or not today.has_edge(a.id, b.id))
    ]
    weak = list(bridges_of(today))
    left = [bridges_of(nx.MultiGraph([*today.edges(), (a.id, b.id)])) for a, b in pairs]
    mends = [{at for at, bridge in enumerate(weak) if bridge not in still} for still in left]
    mendable = set().union(*mends)
    costs = [math.dist(a.position, b.position) for a, b in pairs]
    optimum = cheapest_set_cover(mendable, mends, costs)

    plan = netaug.plan(network, method=method, allow_parallel=parallel)
    hopeless = {bridge for at, bridge in enumerate(weak) if at not in mendable}
    assert bridges_of(built_graph(network, plan)) == hopeless
    assert {frozenset((cut.source, cut.target)) for cut in plan.unprotected} == hopeless
    assert (plan.status == "partial") == bool(hopeless)
    assert plan.lower_bound - 1e-7 <= optimum <= plan.cost + 1e-9 <= 2 * optimum + 1e-6
    assert method != "auto" or plan.lower_bound == pytest.approx(plan.cost)


@every_method
@pytest.mark.parametrize("seed", range(10))
def test_without_positions_a_link_costs_one_and_serves_two_leaves(seed, method):
    network = generators.random_tree(30, seed)
    graph = nx.Graph([(span.source, span.target) for span in network.spans])
    fewest = math.ceil(sum(degree == 1 for _, degree in graph.degree) / 2)
    plan = netaug.plan(network, method=method)
    assert plan.cost_unit == "links"
    assert plan.lower_bound == fewest <= plan.cost == len(plan.links)
    assert method == "bundle" or plan.cost == fewest


@every_method
def test_networks_that_need_nothing(method):
    for network in (Network((Site("only"),), ()), make_network([(0, 1), (1, 2), (2, 0)])):
        plan = netaug.plan(network, method=method)
        assert (plan.status, plan.cost, plan.gap, plan.links) == ("optimal", 0, 0, ())


@every_method
def test_two_sites_need_a_parallel_link(method):
    network = make_network([("a", "b")], {"a": (0, 0), "b": (3, 4)})
    assert netaug.plan(network, method=method).status == "partial"
    assert netaug.plan(network, method=method, allow_parallel=True).cost == 5
    assert netaug.plan(network, method=method, candidates=[("a", "b", 7)]).cost == 7


@every_method
def test_links_of_cost_zero_are_used_but_not_needlessly(method):
    rows = [("a", "c", 0), ("a", "b", 0), ("b", "c", 0), ("a", "c", 0)]
    plan = netaug.plan(LINE, method=method, candidates=rows)
    assert (plan.status, plan.cost) == ("optimal", 0)
    assert len(plan.links) <= 2
    one_spot = make_network([(0, n) for n in range(1, 300)], dict.fromkeys(range(300), (1.0, 1.0)))
    assert netaug.plan(one_spot, method=method).cost == 0


@every_method
def test_a_path_of_five_thousand_sites_matches_a_shortest_path(method):
    random, count = np.random.default_rng(0), 5000
    hops = [(at, min(at + random.integers(2, 30), count - 1)) for at in range(count - 1)]
    rows = [(str(u), str(v), 10 ** random.uniform(0, 6)) for u, v in hops]
    intervals = nx.DiGraph()
    intervals.add_weighted_edges_from((str(at + 1), str(at), 0) for at in range(count - 1))
    intervals.add_weighted_edges_from(rows)
    optimum = nx.dijkstra_path_length(intervals, "0", str(count - 1))

    network = make_network([(at, at + 1) for at in range(count - 1)])
    plan = netaug.plan(network, method=method, candidates=rows)
    assert plan.cost == pytest.approx(optimum, rel=1e-3 if method == "bundle" else 1e-9)
    assert plan.lower_bound == pytest.approx(optimum, rel=1e-7)


@pytest.mark.parametrize(
    ("costs", "candidates", "expected"),
    [
        (Costs(), None, 5),
        (Costs(model="unit"), None, 1),
        (Costs(per_km=10, fixed=3), None, 53),
        (Costs(fixed=3), [("a", "c", 20)], 23),
        (Costs(per_km=2), [Candidate("a", "c")], 10),
        (Costs(), [Candidate("a", "c", geometry=np.array([[0, 0], [0, 4], [3, 4]]))], 7),
    ],
)
def test_cost_models(costs, candidates, expected):
    assert netaug.plan(LINE, costs=costs, candidates=candidates).cost == expected


@pytest.mark.parametrize(
    ("candidate", "message"),
    [
        (("1", "3", -1), "the cost is -1"),
        (("1", "3", math.nan), "the cost is nan"),
        (("1", "3", math.inf), "the cost is inf"),
        (("1", "3", "dear"), "the cost is 'dear'"),
        (("1", "Atlantis", 1), "no site with the id or name 'Atlantis'"),
        (("Twin", "3", 1), "2 sites are named 'Twin'"),
        (("1", "Solo"), "no cost, and no length"),
    ],
)
def test_a_bad_candidate_is_refused_with_its_cause(candidate, message):
    sites = (Site("1", name="Twin"), Site("2", name="Twin"), Site("3", name="Solo"))
    with pytest.raises(InputError, match=message):
        netaug.plan(Network(sites, (Span("1", "2"), Span("2", "3"))), candidates=[candidate])


def test_a_price_per_km_that_would_be_ignored_is_refused():
    with pytest.raises(InputError, match="own cost"):
        netaug.plan(LINE, candidates=[("a", "c", 1)], costs=Costs(per_km=5))
    with pytest.raises(InputError, match="No site has a position"):
        netaug.plan(make_network([(0, 1)]), costs=Costs(per_km=5))
    with pytest.raises(InputError, match="cannot be combined"):
        Costs(model="unit", per_km=5)


@every_method
def test_the_same_input_gives_the_same_plan(method):
    first, second = (netaug.plan(generators.clustered_tree(120, 1), method=method) for _ in "12")
    assert first == second


@every_method
def test_with_no_time_the_plan_is_still_valid(method):
    network = generators.clustered_tree(250, seed=1)
    plan = netaug.plan(network, method=method, time_limit=0)
    assert not bridges_of(built_graph(network, plan))
    assert plan.lower_bound <= netaug.plan(network).cost
    assert "time-limit" in [notice.code for notice in plan.notices]


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_ctrl_c_returns_the_best_plan_so_far():
    network, heard = generators.uniform_tree(300, seed=0), []

    def press_once(now):
        if not heard:
            signal.raise_signal(signal.SIGINT)
        heard.append(now)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        plan = netaug.plan(network, progress=press_once)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert plan.status == "feasible"
    assert not bridges_of(built_graph(network, plan))
    assert "interrupted" in [notice.code for notice in plan.notices]
