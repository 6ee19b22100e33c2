"""However early a search stops, its bound is no more than the optimum.

The clock here ticks once each time that it is read, so every stopping point can be repeated.
"""

import itertools
import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import netaug
from datasets.generators import clustered_tree, uniform_tree
from netaug.candidates.catalogue import generate
from netaug.solvers.connectivity.joining import join_pieces
from netaug.solvers.control import Control
from netaug.solvers.covering.relaxation import Relaxation
from netaug.solvers.covering.search import _Search
from netaug.solvers.exact import relaxation, search
from netaug.solvers.exact.odd_cuts import OddCuts
from netaug.solvers.pools.all_pairs import AllPairs
from netaug.solvers.wtap.best_cover import BestCover
from netaug.solvers.wtap.duals import Duals
from tests.solvers.covering.test_search import in_pieces, optimum
from tests.support import all_links, all_pairs_instance, integer_optimum, odd_instance


def stopped_plans(monkeypatch, network, **options):
    for ticks in (0, 1, 2, 3, 5, 8, 12, 18, 27, 40, 60):
        clock = itertools.count(ticks, -1)
        with monkeypatch.context() as patch:
            left = property(lambda _, clock=clock: 60.0 * (next(clock) > 0))
            patch.setattr(Control, "seconds_left", left)
            yield netaug.plan(network, **options)


@pytest.fixture
def poor_seeds(monkeypatch):
    """Each site with the next by number, so that the first plan is far from the best."""
    monkeypatch.setattr(
        AllPairs, "seeds", lambda pool, _=5: pool.between(pool._sites[2:], pool._sites[:-2])
    )


@pytest.mark.usefixtures("poor_seeds")
@pytest.mark.parametrize("method", ["fast", "auto"])
def test_a_tree(method, monkeypatch):
    network = uniform_tree(40, seed=1)
    instance, every = all_pairs_instance(network)
    best = integer_optimum(instance.tree, every)
    for plan in stopped_plans(monkeypatch, network, method=method):
        assert plan.lower_bound <= best + 1e-6


@pytest.mark.usefixtures("poor_seeds")
def test_joining_pieces(monkeypatch):
    network = replace(uniform_tree(30, seed=0), spans=())
    graph = nx.Graph()
    for a, b in itertools.combinations(network.sites, 2):
        graph.add_edge(a.id, b.id, weight=math.dist(a.position, b.position))
    best = nx.minimum_spanning_tree(graph).size("weight")
    for plan in stopped_plans(monkeypatch, network, k=1):
        assert plan.lower_bound <= best + 1e-6
    pool = generate(network, netaug.Costs(), allow_parallel=False).pool
    assert join_pieces(np.arange(30), pool, Control())[1] == pytest.approx(best)


@pytest.mark.parametrize("options", [{"islands": "separate"}, {"budget": 400}])
def test_pieces_and_budgets(options, monkeypatch):
    network = in_pieces(uniform_tree(60, seed=2), 25)
    best = netaug.plan(network, **options)
    plans = list(stopped_plans(monkeypatch, network, **options))
    assert best.status == "optimal"
    assert all(plan.lower_bound <= best.lower_bound + 1e-6 for plan in plans)
    assert any(plan.gap > 0 for plan in plans)


@pytest.mark.parametrize("seed", range(2, 8))
def test_branches_that_a_gap_closes_still_count(seed, monkeypatch):
    network = in_pieces(uniform_tree(20, seed), 6)
    monkeypatch.setattr(Relaxation, "add_parity_rows", lambda *_, **__: 0)
    monkeypatch.setattr(_Search, "round", lambda *_, **__: None)
    for gap in (0.03, 0.1):
        assert netaug.plan(network, k=3, gap=gap).lower_bound <= optimum(network, 3) + 1e-6


@pytest.mark.parametrize("seed", range(8))
def test_a_core_vouches_for_no_more_than_its_parts_and_the_links_outside(seed, monkeypatch):
    monkeypatch.setattr(relaxation, "violated_odd_cuts", lambda tree, *_: OddCuts.of(tree, []))
    monkeypatch.setattr("netaug.solvers.exact.parts.SMALL_PART", 5)
    instance = odd_instance(np.random.default_rng(seed), 50)
    links, no_cuts = all_links(instance), OddCuts.of(instance.tree, [])
    least = integer_optimum(instance.tree, links)
    forced, rest = search.reduce(instance.tree, links, instance.tree.edges)
    sets = search.independent_sets(rest)
    _, bound = search._cover_parts(rest, sets, links, Control(gap=0.9), None)
    assert links[forced].total + bound <= least + 1e-6

    monkeypatch.setattr(search, "SHRUNK", 0)
    heard = []
    best = BestCover(instance, links, Control(listener=heard.append))
    search._search_core(best, search.Core(links, least / 2), no_cuts, None)
    assert max(now.lower_bound for now in heard) <= least / 2 + 1e-6


def test_any_duals_of_a_tree_give_a_bound_however_few_links_are_listed():
    instance, every = all_pairs_instance(clustered_tree(30, seed=0))
    least, rows = integer_optimum(instance.tree, every), OddCuts.of(instance.tree, [])
    duals = Duals(np.full(len(instance.tree), least), rows, np.empty(0))
    for most in (0, 1, 1000):
        priced = instance.price(duals.prices(), below=0, most=most, control=Control())
        assert duals.bound(priced) <= least + 1e-6


def test_links_that_leave_an_edge_bare_are_no_incumbent():
    instance, every = all_pairs_instance(uniform_tree(10, seed=0))
    best = BestCover(instance, every, Control())
    best.offer(every[:1])
    assert best.links is every
