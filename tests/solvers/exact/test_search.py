"""The exact method against brute force, and against one integer program where that is too slow."""

import numpy as np
import pytest

from datasets import generators
from netaug.solvers.control import Control
from netaug.solvers.exact import relaxation, search
from netaug.solvers.exact.odd_cuts import OddCuts
from netaug.solvers.exact.parts import edge_groups, reduce
from netaug.solvers.exact.search import solve_exact
from netaug.solvers.pools.links import Links
from netaug.solvers.wtap.fast import solve_fast
from tests.support import (
    all_links,
    all_pairs_instance,
    brute_force,
    covers,
    integer_optimum,
    odd_instance,
    path_of,
    random_instance,
)

COSTS = {
    "equal": lambda random, count: np.full(count, 0.3),
    "whole": lambda random, count: random.integers(4, 7, count) * 5.0,
    "near": lambda random, count: random.uniform(1, 1.3, count),
    "tiny": lambda random, count: random.uniform(1, 1.3, count) * 1e-9,
    "wide": lambda random, count: 10 ** random.uniform(-3, 9, count),
    "two scales": lambda random, count: (
        random.uniform(1, 2, count) * random.choice([1, 1e6], count)
    ),
}


@pytest.fixture
def no_odd_cuts(monkeypatch):
    """With them the LP settles nearly every small instance, and the later steps never run."""
    monkeypatch.setattr(relaxation, "violated_odd_cuts", lambda tree, *_: OddCuts.of(tree, []))


def assert_proved(instance, optimum):
    heard = []
    found = solve_exact(instance, Control(listener=heard.append))
    assert covers(instance.tree, instance.links(found.keys))
    assert found.cost == pytest.approx(optimum, rel=2e-9, abs=0)
    assert found.lower_bound >= found.cost * (1 - 1e-9)
    assert max(now.lower_bound for now in heard) <= optimum * (1 + 1e-9)


@pytest.mark.parametrize("costs", COSTS)
@pytest.mark.parametrize("seed", range(25))
def test_the_optimum_is_found_and_no_bound_on_the_way_exceeds_it(seed, costs):
    instance = odd_instance(np.random.default_rng(seed), 15, COSTS[costs])
    assert_proved(instance, brute_force(instance.tree, all_links(instance)))


@pytest.mark.parametrize("make", ["uniform_tree", "clustered_tree", "star", "path"])
@pytest.mark.parametrize("seed", range(4))
def test_all_pairs_match_one_integer_program(seed, make):
    instance, every = all_pairs_instance(getattr(generators, make)(45, seed))
    assert_proved(instance, integer_optimum(instance.tree, every))


@pytest.mark.parametrize("costs", ["equal", "whole", "near"])
@pytest.mark.parametrize("seed", range(12))
@pytest.mark.usefixtures("no_odd_cuts")
def test_integer_search_closes_the_gap_without_odd_cuts(seed, costs, monkeypatch):
    monkeypatch.setattr("netaug.solvers.exact.parts.SMALL_PART", 5)
    monkeypatch.setattr(search, "_round", lambda *_: None)
    instance = odd_instance(np.random.default_rng(seed), 70, COSTS[costs])
    assert_proved(instance, integer_optimum(instance.tree, all_links(instance)))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.usefixtures("no_odd_cuts")
def test_a_core_too_small_for_the_proof_is_widened(seed, monkeypatch):
    monkeypatch.setattr(search, "CORE_PER_NODE", 0)
    monkeypatch.setattr(search, "SMALLEST_CORE", 5)
    instance, every = all_pairs_instance(generators.uniform_tree(40, seed))
    assert_proved(instance, integer_optimum(instance.tree, every))


@pytest.mark.usefixtures("no_odd_cuts")
def test_regions_improve_a_tree_whose_core_is_too_large(monkeypatch):
    instance, _ = all_pairs_instance(generators.clustered_tree(400, seed=2))
    optimum = solve_exact(instance, Control()).cost
    monkeypatch.setattr(search, "_round", lambda *_: None)
    for name, value in {"DIRECT_CORE": 0, "LARGEST_CORE": 0, "FIRST_REGION": 40}.items():
        monkeypatch.setattr(search, name, value)
    passes, improve = [], search.improve_by_regions

    def watched(best, *arguments):
        passes.append(best.value)
        improve(best, *arguments)

    monkeypatch.setattr(search, "improve_by_regions", watched)
    found = solve_exact(instance, Control())
    assert covers(instance.tree, instance.links(found.keys))
    assert found.lower_bound <= optimum <= found.cost * (1 + 1e-9)
    assert found.cost - optimum < (passes[0] - optimum) / 2


@pytest.mark.parametrize("reports", range(1, 8))
def test_an_interrupted_search_gives_a_cover_and_a_true_bound(reports):
    instance, _ = all_pairs_instance(generators.uniform_tree(300, seed=0))
    optimum, heard = solve_exact(instance, Control()).cost, []

    def listener(now):
        heard.append(now)
        if len(heard) == reports:
            control.interrupted.set()

    control = Control(listener=listener)
    found = solve_exact(instance, control)
    assert covers(instance.tree, instance.links(found.keys))
    assert found.lower_bound < optimum <= found.cost <= heard[0].cost


@pytest.mark.parametrize("gap", [0.45, 0.05, 0.01])
def test_a_gap_ends_the_search_early_but_never_worse_than_fast(gap):
    instance, _ = all_pairs_instance(generators.uniform_tree(300, seed=0))
    found = solve_exact(instance, Control(gap=gap))
    assert 0 < 1 - found.lower_bound / found.cost <= gap
    assert found.cost <= solve_fast(instance, Control(gap=gap)).cost


@pytest.mark.parametrize("seed", range(60))
def test_reductions_keep_the_optimum_and_groups_share_no_link(seed):
    instance = random_instance(np.random.default_rng(seed), 14, 4 + seed % 10)
    tree, links = instance.tree, all_links(instance)
    forced, rest = reduce(tree, links, tree.edges)

    assert links[forced].total + brute_force(rest.tree, rest.links) == pytest.approx(
        brute_force(tree, links)
    )
    assert covers(tree, Links.join(links[forced], links[rest.links.key]))
    group = edge_groups(tree, links)
    for u, v in zip(links.u, links.v, strict=True):
        assert len(set(group[list(path_of(tree, u, v))])) == 1
