"""Whole plans against one integer program that lists every cut and every candidate."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import netaug
from netaug.solvers.connectivity import problem
from netaug.solvers.cuts.cactus import minimum_cuts
from tests.solvers.cuts.brute import all_sides, crossing, graph_of, thinned, with_connectivity
from tests.support import make_network

COSTS = [
    lambda random, count: random.uniform(1, 10, count),
    lambda random, count: random.integers(0, 4, count).astype(float),
    lambda random, count: 10 ** random.uniform(-3, 3, count),
    lambda random, count: np.ones(count),
]


def cheapest(sites, spans, links, k):
    """Every cut gets k spans and links, or all the candidates that cross it."""
    if not links:
        return 0.0
    sides, today = all_sides(sites), graph_of(sites, spans)
    u, v, cost = map(np.array, zip(*links, strict=True))
    across = crossing(sides, u, v)
    need = np.minimum(k - crossing(sides, today.u, today.v).sum(axis=1), across.sum(axis=1))
    rows = LinearConstraint(across[need > 0].astype(float), need[need > 0])
    options = {"mip_rel_gap": 0}
    found = milp(1e3 * cost, constraints=rows, integrality=1, bounds=Bounds(0, 1), options=options)
    return cost @ found.x.round()


def cheapest_by_piece(sites, spans, links, k):
    graph = nx.Graph(spans)
    total = 0.0
    for piece in nx.connected_components(graph):
        number = {site: at for at, site in enumerate(piece)}
        own = [(number[u], number[v]) for u, v in spans if u in piece]
        inside = [(number[u], number[v], c) for u, v, c in links if {u, v} <= piece and u != v]
        total += cheapest(len(piece), own, inside, k)
    return total


def random_links(random, sites, count, costs):
    ends = random.integers(sites, size=(count, 2)).tolist()
    return [(u, v, cost) for (u, v), cost in zip(ends, costs(random, count).tolist(), strict=True)]


def supplied_case(random, trial):
    sites = int(random.integers(2, 10))
    spans = random.integers(sites, size=(random.integers(2 * sites), 2)).tolist()
    links = random_links(random, sites, int(random.integers(6 * sites)), COSTS[trial % 4])
    return make_network(spans, dict.fromkeys(range(sites))), spans, links


def assert_cheapest(plan, best):
    assert plan.cost == pytest.approx(best, rel=1e-7)
    assert plan.lower_bound == pytest.approx(best, rel=1e-7)


@pytest.mark.parametrize("k", [1, 2, 3, 4, 5])
def test_supplied_candidates_from_any_start(k):
    random, statuses = np.random.default_rng(k), set()
    for trial in range(40):
        network, spans, links = supplied_case(random, trial)
        plan = netaug.plan(network, k=k, candidates=links)
        assert_cheapest(plan, cheapest(len(network.sites), spans, links, k))
        statuses.add(plan.status)
    assert statuses == {"optimal", "partial"}


@pytest.mark.parametrize("k", [1, 2, 3, 4])
@pytest.mark.parametrize("islands", ["join", "separate"])
def test_generated_candidates_with_unlocated_sites(k, islands):
    random = np.random.default_rng(10 + k)
    for trial in range(20):
        sites, parallel = int(random.integers(2, 11)), trial % 3 == 0
        spans = random.integers(sites, size=(random.integers(3 * sites // 2), 2)).tolist()
        at = {s: tuple(random.integers(6, size=2) + 0.0) for s in range(sites)}
        at.update({site: None for site in range(1, sites) if random.random() < 0.1})
        links = [
            (u, v, math.dist(at[u], at[v]))
            for u, v in itertools.combinations(range(sites), 2)
            if at[u] and at[v] and (parallel or ([u, v] not in spans and [v, u] not in spans))
        ]
        plan = netaug.plan(make_network(spans, at), k=k, islands=islands, allow_parallel=parallel)
        best = cheapest if islands == "join" else cheapest_by_piece
        assert_cheapest(plan, best(sites, spans, links, k))


@pytest.mark.parametrize("k", [2, 3])
def test_supplied_candidates_stay_inside_separate_islands(k):
    random = np.random.default_rng(20 + k)
    for trial in range(30):
        network, spans, links = supplied_case(random, trial)
        plan = netaug.plan(network, k=k, candidates=links, islands="separate")
        assert_cheapest(plan, cheapest_by_piece(len(network.sites), spans, links, k))


@pytest.mark.parametrize("today", [1, 2, 3, 4, 5])
def test_next_is_one_more_than_today(today):
    random = np.random.default_rng(30 + today)
    for trial in range(20):
        graph = (with_connectivity, thinned)[trial % 2](random, int(random.integers(3, 10)), today)
        spans = np.column_stack([graph.u, graph.v]).tolist()
        links = random_links(random, graph.nodes, int(random.integers(30)), COSTS[trial // 5])
        network = make_network(spans, dict.fromkeys(range(graph.nodes)))
        best = cheapest(graph.nodes, spans, links, today + 1)
        plan = netaug.plan(network, k="next", candidates=links)
        assert plan.target.k == today + 1
        assert_cheapest(plan, best)
        if today % 2:
            paper = netaug.plan(network, k="next", candidates=links, method="bundle")
            assert paper.lower_bound - 1e-7 <= best <= paper.cost + 1e-7 <= 2 * best + 2e-7


@pytest.mark.parametrize("today", [2, 3])
def test_the_optimum_is_the_same_when_the_cactus_takes_too_long(today, monkeypatch):
    monkeypatch.setattr(problem, "minimum_cuts", lambda graph, k, _: minimum_cuts(graph, k, 0))
    random = np.random.default_rng(today)
    for _ in range(10):
        graph = with_connectivity(random, 8, today)
        spans = np.column_stack([graph.u, graph.v]).tolist()
        links = random_links(random, 8, 15, COSTS[0])
        plan = netaug.plan(make_network(spans), k="next", candidates=links)
        assert plan.method["cuts"] == "general"
        assert_cheapest(plan, cheapest(8, spans, links, today + 1))


@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_fast_is_within_twice_its_bound_and_no_time_still_gives_a_plan(k):
    random = np.random.default_rng(40 + k)
    for trial in range(25):
        network, spans, links = supplied_case(random, trial)
        best = cheapest(len(network.sites), spans, links, k)
        fast = netaug.plan(network, k=k, candidates=links, method="fast")
        rushed = netaug.plan(network, k=k, candidates=links, time_limit=0)
        assert fast.cost <= 2 * fast.lower_bound * (1 + 1e-7)
        assert len(rushed.unprotected) == len(fast.unprotected)
        for plan in fast, rushed:
            assert plan.lower_bound - 1e-7 <= best <= plan.cost + 1e-7
