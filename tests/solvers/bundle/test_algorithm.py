"""The paper's method as a whole."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import netaug
from datasets.generators import uniform_tree
from netaug import Bundle
from netaug.solvers.bundle import algorithm
from netaug.solvers.bundle.algorithm import solve_bundle
from netaug.solvers.control import Control
from tests.support import (
    all_links,
    brute_force,
    covers,
    cut_lp,
    listed_instance,
    odd_instance,
    random_instance,
)

COSTS = {
    "equal": lambda random, count: np.full(count, 3.0),
    "near": lambda random, count: random.uniform(1, 1.3, count),
    "wide": lambda random, count: 10 ** random.uniform(0, 6, count),
}


def solve(instance, **settings):
    found = solve_bundle(Bundle(**settings), instance, Control())
    assert covers(instance.tree, instance.links(found.keys))
    return found


@pytest.mark.parametrize("settings", [{}, {"epsilon": 1}, {"max_cost_ratio": 2}])
@pytest.mark.parametrize("costs", COSTS)
@pytest.mark.parametrize("seed", range(10))
def test_cost_and_bound_hold_against_brute_force(seed, costs, settings):
    instance = odd_instance(np.random.default_rng(seed), 13, COSTS[costs])
    found = solve(instance, **settings)
    optimum = brute_force(instance.tree, all_links(instance))
    record = found.record

    assert cut_lp(instance.tree, all_links(instance)).fun <= found.lower_bound * (1 + 1e-7)
    assert found.lower_bound <= optimum * (1 + 1e-12)
    assert optimum * (1 - 1e-12) <= found.cost <= record["theorem_ratio"] * optimum
    assert record["cut_lp"] <= record["bundle_lp"] * (1 + 1e-7)
    assert record["bundle_lp"] <= record["distortion"] * optimum * (1 + 1e-12)
    if not settings:
        assert record["theorem_ratio"] < (1.69 if costs == "equal" else 2)


def test_a_bundle_constraint_lifts_the_triangle_from_one_and_a_half_to_two():
    instance = listed_instance([(0, 1), (0, 2), (0, 3)], [(1, 2, 1), (2, 3, 1), (1, 3, 1)])
    found = solve(instance)
    assert found.record["cut_lp"] == pytest.approx(1.5)
    assert found.record["bundle_lp"] == pytest.approx(2)
    assert found.record["bundles_added"] == 1
    assert found.cost == found.lower_bound == 2


def test_an_edge_that_many_links_share_is_heavy():
    edges = [(0, 1), *((0, leaf) for leaf in (2, 3, 4)), *((1, leaf) for leaf in (5, 6, 7))]
    instance = listed_instance(edges, [(2, 5, 1), (3, 6, 1), (4, 7, 1)])
    assert solve(instance, epsilon=0.7).record["heavy_edges"] == 1
    assert solve(instance, epsilon=0.6).record["heavy_edges"] == 0


def test_a_low_piece_cost_splits_the_tree_and_forfeits_the_theorem():
    network = uniform_tree(70, seed=0)
    whole = netaug.plan(network, method="bundle")
    split = netaug.plan(network, method=Bundle(piece_cost=10))

    assert whole.method["pieces"] == 1
    assert split.method["pieces"] >= 3
    assert split.method["theorem_ratio"] is None
    assert "piece cost" in split.method["guarantee"]
    assert split.lower_bound <= netaug.plan(network).cost <= split.cost


def test_the_papers_own_threshold_splits_a_large_tree_and_keeps_the_theorem():
    spine = 60
    edges = [(at, at + 1) for at in range(spine - 1)] + [(at, spine + at) for at in range(spine)]
    links = [(spine + at, spine + at + 1, 1) for at in range(spine - 1)]
    record = solve(listed_instance(edges, links), epsilon=0.6).record
    assert record["pieces"] >= 3
    assert record["theorem_ratio"] == pytest.approx(0.6 + (5 / 3 + 0.09) / 0.7)


def test_each_rounding_is_the_cheapest_somewhere():
    wins = Counter()
    for seed in range(30):
        random = np.random.default_rng(seed)
        for costs in ("equal", "near"):
            wins[solve(random_instance(random, 25, 40, COSTS[costs])).record["rounding"]] += 1
        if len(wins) == 3:
            break
    assert set(wins) == {"cross-link", "bundle", "equal-cost"}


def test_with_no_time_there_is_a_plan_but_no_theorem():
    plan = netaug.plan(uniform_tree(50, seed=0), method="bundle", time_limit=0)
    assert plan.status == "feasible"
    assert plan.method["theorem_ratio"] is None


@pytest.mark.parametrize(
    "settings",
    [{"epsilon": 0}, {"epsilon": np.nan}, {"max_cost_ratio": 0.5}, {"piece_cost": -1}],
)
def test_senseless_settings_are_refused_by_name(settings):
    with pytest.raises(netaug.InputError, match=f"`{next(iter(settings))}`"):
        Bundle(**settings)


def test_a_rounding_dearer_than_the_theorem_allows_forfeits_it(monkeypatch):
    star = [(0, leaf) for leaf in range(1, 5)]
    instance = listed_instance(star, [(1, 2, 1), (3, 4, 1), (1, 3, 9), (2, 4, 9)])
    round_solution = algorithm.round_solution

    def wastefully(*arguments):
        return replace(round_solution(*arguments), links=all_links(instance)[2:])

    monkeypatch.setattr(algorithm, "round_solution", wastefully)
    record = solve(instance).record
    assert record["rounds"] >= 1
    assert record["theorem_ratio"] is None
