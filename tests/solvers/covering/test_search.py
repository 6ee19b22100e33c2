"""Networks too large to list their cuts, against a plain integer program with networkx's cuts."""

import dataclasses
import functools
import itertools
import math
import signal

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import netaug
from datasets.generators import clustered_tree, uniform_tree
from netaug import Costs
from netaug.candidates.catalogue import generate
from netaug.solvers.connectivity import general
from netaug.solvers.connectivity.thin_cuts import ThinCuts
from netaug.solvers.control import Control
from netaug.solvers.covering import relaxation, search
from netaug.solvers.covering.payments import Payments
from netaug.solvers.covering.problem import Problem
from netaug.solvers.covering.relaxation import Relaxation
from netaug.solvers.covering.rounding import round_iteratively
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.pools.listed import Listed
from netaug.solvers.pools.pool import Prices, unpaid
from tests.support import built_graph


def in_pieces(network, every):
    spans = tuple(span for at, span in enumerate(network.spans) if at % every)
    return dataclasses.replace(network, spans=spans)


@functools.cache
def optimum(network, k):
    spans = [(int(span.source), int(span.target)) for span in network.spans]
    sites = range(len(network.sites))
    pairs = [p for p in itertools.combinations(sites, 2) if p not in spans and p[::-1] not in spans]
    cost = np.array([math.dist(*(network.sites[end].position for end in p)) for p in pairs])
    sides = [{site} for site in sites]
    while True:
        across = np.array([[(u in s) != (v in s) for u, v in pairs + spans] for s in sides])
        rows = LinearConstraint(across[:, : len(pairs)], k - across[:, len(pairs) :].sum(axis=1))
        options = {"mip_rel_gap": 0}
        x = milp(cost, constraints=rows, integrality=1, bounds=Bounds(0, 1), options=options).x
        built = nx.Graph([*spans, *itertools.compress(pairs, x > 0.5)])
        if not nx.is_connected(built):
            sides += nx.connected_components(built)
            continue
        size, (side, _) = nx.stoer_wagner(built)
        if size >= k:
            return cost @ x.round()
        sides.append(set(side))


@pytest.mark.parametrize("k", [2, 3, 4])
@pytest.mark.parametrize("seed", range(3))
def test_the_bound_and_the_plan_meet_at_the_optimum_over_all_pairs(k, seed):
    assert_proved(in_pieces((uniform_tree, clustered_tree)[seed % 2](20, seed), 6), k)


def assert_proved(network, k):
    seen, best = [], optimum(network, k)
    plan = netaug.plan(network, k=k, progress=seen.append)
    assert plan.status == "optimal"
    assert plan.cost == pytest.approx(best)
    assert all(now.lower_bound - 1e-6 <= best <= now.cost + 1e-6 for now in seen)
    assert [now.cost for now in seen] == sorted((now.cost for now in seen), reverse=True)


@pytest.mark.parametrize("k", [2, 3, 4])
@pytest.mark.parametrize("seed", range(2, 6))
def test_the_hasty_steps_of_large_networks_end_at_the_optimum_too(k, seed, monkeypatch):
    monkeypatch.setattr(search, "MANY_NODES", 0)
    assert_proved(in_pieces(uniform_tree(20, seed), 6), k)


@pytest.mark.parametrize("seed", range(4))
def test_a_hasty_rounding_ends_only_when_no_cut_is_open(seed):
    network = in_pieces(clustered_tree(30, seed), 6)
    family = ThinCuts(Graph(30, *network.arrays.ends.T), 3, np.zeros(30, dtype=int), 3)
    pool = generate(network, Costs(), allow_parallel=False).pool
    lp = Relaxation(Problem(family, np.arange(30), pool), pool.between(*np.triu_indices(30, 1)))
    lp.add_rows(family.first_rows())
    plan = round_iteratively(lp, Control(), hasty=True)
    built = nx.Graph([*network.arrays.ends.tolist(), *zip(plan.u, plan.v, strict=True)])
    assert nx.edge_connectivity(built) >= 3


@pytest.mark.parametrize("seed", range(4))
def test_the_ceiling_is_a_distance_that_no_payment_exceeds(seed, monkeypatch):
    seen, price = [], Problem.price

    def watched(problem, prices, **limits):
        seen.append((problem, prices))
        return price(problem, prices, **limits)

    monkeypatch.setattr(Problem, "price", watched)
    netaug.plan(uniform_tree(40, seed), k=3)
    halved = [(problem, prices) for problem, prices in seen if prices.exact]
    assert halved
    for problem, prices in halved:
        every = price(problem, Prices(unpaid), below=math.inf, most=10_000, control=Control()).links
        assert (prices.exact(every) <= prices.ceiling(every.u, every.v) + 1e-9).all()
        nodes = problem.family.nodes
        paid = prices.ceiling(*np.divmod(np.arange(nodes**2), nodes)).reshape(nodes, nodes)
        assert (paid[:, None] <= paid[:, :, None] + paid + 1e-9).all()


@pytest.mark.parametrize("seed", range(2, 8))
def test_both_integer_searches_prove_the_optimum_without_parity_rows(seed, monkeypatch):
    network = in_pieces(uniform_tree(20, seed), 6)
    best = optimum(network, 3)
    monkeypatch.setattr(Relaxation, "add_parity_rows", lambda *_, **__: 0)
    for few_nodes in 0, 100:
        monkeypatch.setattr(search, "FEW_NODES", few_nodes)
        seen = []
        plan = netaug.plan(network, k=3, progress=seen.append)
        assert (plan.status, plan.cost) == ("optimal", pytest.approx(best))
        assert all(now.lower_bound <= best + 1e-6 for now in seen)


@pytest.mark.parametrize("seed", range(2, 8))
def test_a_core_too_small_for_the_proof_is_widened(seed, monkeypatch):
    network = in_pieces(uniform_tree(20, seed), 6)
    monkeypatch.setattr(Relaxation, "add_parity_rows", lambda *_, **__: 0)
    monkeypatch.setattr(search._Search, "round", lambda *_, **__: None)
    for name, value in {"FEW_NODES": 0, "CORE_PER_NODE": 1, "CORE_PER_LINK": 0}.items():
        monkeypatch.setattr(search, name, value)
    assert_proved(network, 3)


@pytest.mark.parametrize("seed", range(2, 8))
def test_the_bound_allows_for_the_links_that_pricing_leaves_unlisted(seed, monkeypatch):
    """From a dear first plan and no seeds, far more links are underpriced than are listed."""
    network = in_pieces(uniform_tree(20, seed), 6)
    monkeypatch.setattr(relaxation, "PRICED_PER_NODE", 0)
    monkeypatch.setattr(relaxation, "FEWEST_PRICED", 1)

    def from_the_dearest_links(problem, _, seeds, control, **options):
        every = problem.price(Prices(unpaid), below=math.inf, most=10_000, control=control).links
        dear = every[every.cost > np.quantile(every.cost, 0.1)]
        return search.cover(problem, dear, seeds[:0], control, **options)

    monkeypatch.setattr(general, "cover", from_the_dearest_links)
    assert_proved(network, 3)


@pytest.mark.parametrize("seed", range(2, 8))
def test_any_payments_give_a_bound_however_few_links_are_listed(seed):
    network = in_pieces(uniform_tree(20, seed), 6)
    family = ThinCuts(Graph(20, *network.arrays.ends.T), 3, np.zeros(20, dtype=int), 3)
    problem = Problem(family, np.arange(20), generate(network, Costs(), allow_parallel=False).pool)
    rows, best = family.first_rows(), optimum(network, 3)
    for share, most in itertools.product((0.05, 0.2, 1), (1, 10, 1000)):
        payments = Payments.of(rows, np.full(len(rows), share * best), 20)
        priced = problem.price(payments.prices, below=0, most=most, control=Control())
        assert payments.bound(problem, priced) <= best + 1e-6


def test_regions_improve_a_rounded_plan(monkeypatch):
    network = uniform_tree(80, 0)
    monkeypatch.setattr(search._Search, "branch", lambda *_: None)
    monkeypatch.setattr(search._Search, "tighten", lambda _, lp, solution: (solution, []))
    monkeypatch.setattr(search, "FIRST_REGION", 100)
    rounded = netaug.plan(network, k=3)
    monkeypatch.setattr(search, "FIRST_REGION", 15)
    assert netaug.plan(network, k=3).cost < rounded.cost


def test_joining_pieces_is_a_minimum_spanning_tree():
    tree = clustered_tree(400, 0)
    length = sum(
        math.dist(*(tree.site(e).position for e in (s.source, s.target))) for s in tree.spans
    )
    plan = netaug.plan(dataclasses.replace(tree, spans=()), k=1)
    assert (plan.status, plan.cost) == ("optimal", pytest.approx(length))


def test_a_gap_ends_the_search_early_and_the_same_input_gives_the_same_plan():
    network = in_pieces(uniform_tree(200, 0), 10)
    plan = netaug.plan(network, k=3, gap=0.1)
    assert 0 < plan.gap <= 0.1
    assert netaug.plan(network, k=3, gap=0.1).links == plan.links


@pytest.mark.parametrize("after", [1, 4, 12])
def test_ctrl_c_keeps_a_valid_plan(after):
    network, reports = in_pieces(uniform_tree(120, 0), 10), itertools.count(1)

    def interrupt(_):
        if next(reports) == after:
            signal.raise_signal(signal.SIGINT)

    plan = netaug.plan(network, k=3, progress=interrupt)
    assert "interrupted" in [notice.code for notice in plan.notices]
    assert nx.is_k_edge_connected(nx.Graph(built_graph(network, plan)), 3)


def test_two_links_between_the_same_parts_are_both_weighed():
    graph = nx.disjoint_union(nx.complete_graph(5), nx.complete_graph(5))
    quotes = [(str(site), str(site + 5), 1 + site) for site in range(5)]
    ends = np.zeros(5, dtype=int), np.ones(5, dtype=int)
    family = ThinCuts(Graph(2, ends[0][:0], ends[1][:0]), 3, np.zeros(2, dtype=int), 3)
    pool = Listed(*ends, np.arange(1.0, 6))
    assert Problem(family, np.arange(2), pool).undominated(pool.rows).total == 6
    assert netaug.plan(graph, k=3, candidates=quotes).cost == 6
