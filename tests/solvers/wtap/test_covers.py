"""The exact building blocks, and `fast`, against brute force."""

from dataclasses import replace

import numpy as np
import pytest

from netaug.solvers.control import Control
from netaug.solvers.pools.links import Links
from netaug.solvers.wtap.buckets import Buckets
from netaug.solvers.wtap.edge_cover import cover_star_shaped
from netaug.solvers.wtap.fast import solve_fast, up_link_rounds
from netaug.solvers.wtap.redundancy import drop_redundant
from netaug.solvers.wtap.uplinks import cover_by_up_links
from tests.support import (
    all_links,
    brute_force,
    covers,
    fractional_cover,
    listed_instance,
    random_instance,
)

SEEDS = range(40)


def halves(tree, links):
    top = tree.lca(links.u, links.v)
    return Links.join(replace(links, u=top), replace(links, v=top)).without_loops()


@pytest.mark.parametrize("seed", SEEDS)
def test_the_up_link_cover_is_exact_and_within_twice_any_fractional_cover(seed):
    random = np.random.default_rng(seed)
    instance = random_instance(random, 12, 16)
    tree, links = instance.tree, all_links(instance)
    found = cover_by_up_links(tree, links)

    assert covers(tree, found.links)
    assert found.links.total == pytest.approx(brute_force(tree, halves(tree, links)))
    assert found.duals.sum() == pytest.approx(found.links.total)
    assert found.links.total <= 2 * fractional_cover(random, tree, links).cost + 1e-9


@pytest.mark.parametrize("seed", SEEDS)
def test_up_links_alone_round_without_loss(seed):
    random = np.random.default_rng(seed)
    instance = random_instance(random, 12, 16)
    ups = halves(instance.tree, all_links(instance))
    cost = cover_by_up_links(instance.tree, ups).links.total
    assert cost <= fractional_cover(random, instance.tree, ups, mixed=1).cost + 1e-9


@pytest.mark.parametrize("seed", SEEDS)
def test_a_star_shaped_cover_is_exact_and_within_four_thirds(seed):
    random = np.random.default_rng(seed)
    instance = random_instance(random, 12, 40).balanced()
    links = all_links(instance)
    links = links[instance.tree.lca(links.u, links.v) == 0]
    tree, node_of = instance.tree.keeping(instance.tree.coverage(links.u, links.v) > 0)
    links = links.mapped(node_of)
    found = cover_star_shaped(tree, links)

    assert covers(tree, found)
    assert found.total == pytest.approx(brute_force(tree, links))
    assert found.total <= 4 / 3 * fractional_cover(random, tree, links, mixed=1).cost + 1e-9


@pytest.mark.parametrize("seed", SEEDS)
def test_no_link_can_be_dropped_after_dropping(seed):
    instance = random_instance(np.random.default_rng(seed), 15, 30)
    lean = drop_redundant(instance.tree, all_links(instance))
    assert covers(instance.tree, lean)
    assert not any(covers(instance.tree, lean[lean.key != key]) for key in lean.key)


def test_the_dearest_redundant_link_goes_first():
    instance = listed_instance([(0, 1), (1, 2)], [(0, 1, 1), (0, 2, 5), (1, 2, 1)])
    assert drop_redundant(instance.tree, all_links(instance)).total == 2


@pytest.mark.parametrize("seed", SEEDS)
def test_fast_brackets_the_optimum_within_a_factor_of_two(seed):
    instance = random_instance(np.random.default_rng(seed), 11, 80)
    tree, links = instance.tree, all_links(instance)
    found, optimum = solve_fast(instance, Control()), brute_force(tree, links)
    *_, last = up_link_rounds(instance, Control())

    assert last.cover.total == pytest.approx(brute_force(tree, halves(tree, links)))
    assert covers(tree, instance.links(found.keys))
    assert found.lower_bound <= optimum <= found.cost + 1e-9 <= 2 * found.lower_bound + 1e-6


def test_fast_keeps_the_cheap_links_that_networkx_overwrites():
    dear = [(0, 3, 1000), (1, 2, 1000), (1, 3, 1000), (2, 4, 1000)]
    instance = listed_instance([(0, 1), (0, 2), (0, 4), (3, 4)], [*dear, (1, 4, 1), (2, 3, 1)])
    assert solve_fast(instance, Control()).cost == 2


@pytest.mark.parametrize("top", [1, 1.0005, 7, 1e4, 1e12])
def test_buckets_keep_order_range_and_their_stated_distortion(top):
    cost = np.sort(10 ** np.random.default_rng(0).uniform(-3, 3, 500))
    buckets = Buckets.fit(cost[0], cost[-1], 1.001, top)
    bucketed = buckets(cost)
    factor = bucketed * buckets.scale / cost

    assert bucketed.min() == 1
    assert bucketed.max() <= top
    assert np.all(np.diff(bucketed) >= 0)
    assert 1 - 1e-12 <= factor.min() <= factor.max() <= buckets.distortion * (1 + 1e-12)
    assert buckets.distortion <= 1.001 * factor.max()
