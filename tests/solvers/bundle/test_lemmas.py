"""Each lemma's inequality, on seeded fractional covers. Numbers are the paper's."""

import networkx as nx
import numpy as np
import pytest

from netaug.solvers.bundle.bundle_rounding import round_branches
from netaug.solvers.bundle.constraints import Bundles
from netaug.solvers.bundle.cross_rounding import cross_links, round_cross_links
from netaug.solvers.bundle.decomposition import decompose, find_centre, split_at_thin_edges
from netaug.solvers.bundle.equal_costs import round_equal_costs
from netaug.solvers.bundle.pair import Pair
from netaug.solvers.bundle.parameters import DELTA, LAMBDA
from netaug.solvers.control import Control
from netaug.solvers.wtap.lp import Fractional
from tests.support import (
    all_links,
    brute_force,
    covered_edges,
    covers,
    fractional_cover,
    listed_instance,
    odd_instance,
    path_of,
    random_instance,
)

SEEDS = range(40)
SLACK = 1e-7
M = 1.3


def near_equal(random, count):
    return random.uniform(1, M, count)


def equal(random, count):
    return np.ones(count)


def solved(seed, nodes, costs=near_equal):
    random = np.random.default_rng(seed)
    if seed % 2:
        instance = odd_instance(random, nodes, costs).balanced()
    else:
        instance = random_instance(random, nodes, 2 * nodes, costs).balanced()
    x = fractional_cover(random, instance.tree, all_links(instance), mixed=1 + seed % 3)
    return instance, Pair.of(instance.tree, x)


def cost_meeting(pair, edges):
    links = pair.z.links
    meets = [bool(path_of(pair.tree, u, v) & edges) for u, v in zip(links.u, links.v, strict=True)]
    return pair.z[np.array(meets)].cost


def in_and_cross(pair):
    return pair.z[~cross_links(pair)].cost, pair.z[cross_links(pair)].cost


def branches(pair, centre):
    graph = nx.Graph([(node, pair.tree.parent[node]) for node in range(1, len(pair.tree))])
    graph.remove_node(centre)
    for nodes in nx.connected_components(graph):
        inside = np.isin(pair.z.links.u, list(nodes)) & np.isin(pair.z.links.v, list(nodes))
        yield pair.z[inside].cost, sum(graph.degree[node] <= 1 for node in nodes)


@pytest.mark.parametrize("seed", SEEDS)
def test_heavy_edges_cost_an_epsilon_share_and_leave_a_thin_cover(seed):
    instance, whole = solved(seed, 30)
    whole = Pair.of(whole.tree, Fractional(whole.z.links, 1.5 * whole.z.x))
    epsilon = 1.0
    heavy = set(np.flatnonzero(whole.z.coverage(whole.tree) >= 2 / epsilon))
    parts = decompose(whole, epsilon, alpha=np.inf)

    assert parts.heavy_edges == len(heavy) > 0
    assert heavy <= covered_edges(whole.tree, instance.links(parts.heavy_cover.key))
    assert parts.heavy_cover.total <= epsilon * whole.z.cost + SLACK
    assert all(pair.z.coverage(pair.tree).max() < 2 / epsilon + SLACK for pair in parts.pairs)


@pytest.mark.parametrize("seed", SEEDS)
def test_lemma_11_splitting_keeps_the_cost_on_every_edge_set(seed):
    _, whole = solved(seed, 40)
    pairs, split_edges = split_at_thin_edges(whole, alpha=1.5)
    random = np.random.default_rng(seed)

    owners = sum(pair.in_whole(pair.tree.edges).astype(int) for pair in pairs) + split_edges
    assert owners[1:].tolist() == [1] * (len(whole.tree) - 1)
    for pair in pairs:
        some = pair.tree.edges & (random.random(len(pair.tree)) < 0.4)
        here, there = set(np.flatnonzero(some)), set(np.flatnonzero(pair.in_whole(some)))
        assert pair.z.coverage(pair.tree)[1:].min() >= 1 - SLACK
        assert cost_meeting(pair, here) >= cost_meeting(whole, there) - SLACK
        assert np.minimum(*pair.cost_within_sides())[1:].max() < 1.5


def long_chain(seed):
    """A caterpillar with only short links: thinly covered, and dear enough to split."""
    random = np.random.default_rng(seed)
    spine = 120
    edges = [(at, at + 1) for at in range(spine - 1)] + [(at, spine + at) for at in range(spine)]
    pairs = [(spine + at, spine + at + step) for step in (1, 2) for at in range(spine - step)]
    instance = listed_instance(edges, [(u, v, random.uniform(1, M)) for u, v in pairs])
    return instance, Pair.of(
        instance.tree, fractional_cover(random, instance.tree, all_links(instance))
    )


@pytest.mark.parametrize("epsilon", [0.5, 0.7])
@pytest.mark.parametrize("seed", range(4))
def test_lemmas_12_and_14_at_the_papers_own_constants(seed, epsilon):
    instance, whole = long_chain(seed)
    alpha, beta = 4 * M / epsilon**2, 48 * M / epsilon**2
    parts = decompose(whole, epsilon, alpha)
    total = sum(pair.z.cost for pair in parts.pairs)

    assert len(parts.pairs) >= 2
    assert total <= whole.z.cost / (1 - epsilon / 2) <= (1 + epsilon) * whole.z.cost
    assert parts.split_cover.total <= (len(parts.pairs) - 1) * M <= epsilon**2 / 4 * total
    for pair in parts.pairs:
        assert all(cost <= beta and leaves <= beta for cost, leaves in branches(pair, 0))
    rounded = [parts.heavy_cover, parts.split_cover, *map(round_cross_links, parts.pairs)]
    assert covers(whole.tree, instance.links(np.concatenate([links.key for links in rounded])))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_centre_is_valid_whenever_one_is_and_the_most_balanced(seed):
    _, pair = solved(seed, 16)
    worst = [np.max(list(branches(pair, node)), axis=0) for node in range(len(pair.tree))]
    beta = min(map(max, worst)) + SLACK
    centre = find_centre(pair, beta)
    assert max(worst[centre]) <= beta
    assert worst[find_centre(pair, np.inf)][0] <= min(cost for cost, _ in worst) + SLACK


@pytest.mark.parametrize("seed", SEEDS)
def test_lemma_15_cross_link_rounding(seed):
    instance, pair = solved(seed, 25)
    inside, cross = in_and_cross(pair)
    found = round_cross_links(pair)
    assert covers(pair.tree, instance.links(found.key))
    assert found.total <= 2 * LAMBDA * inside + 4 * LAMBDA / (3 * (LAMBDA - 1)) * cross + SLACK


@pytest.mark.parametrize("seed", SEEDS)
def test_lemma_17_bundle_rounding_and_the_factor_delta(seed):
    instance, pair = solved(seed, 14)
    tree, bundles = pair.tree, Bundles(instance, Control())
    found = round_branches(pair, bundles)
    edges = [set(range(top, tree.stop[top])) for top in range(1, len(tree)) if not tree.parent[top]]
    optima = [brute_force(tree, all_links(instance), branch) for branch in edges]
    assert covers(tree, found)
    assert found.total == pytest.approx(sum(optima))

    # The lemma needs the branches' constraints: scale the cover up until it meets them.
    lift = max(
        best / cost_meeting(pair, branch) for best, branch in zip(optima, edges, strict=True)
    )
    assert len(bundles.violated(pair.z)) > 0 or lift <= 1 + 1e-5
    inside, cross = np.multiply(in_and_cross(pair), max(lift, 1))
    assert found.total <= inside + 2 * cross + SLACK
    assert min(found.total, round_cross_links(pair).total) <= DELTA * (inside + cross) + SLACK


@pytest.mark.parametrize("seed", range(120))
def test_lemma_19_rounding_of_equal_costs(seed):
    instance, pair = solved(seed, 8 + seed % 25, equal)
    inside, cross = in_and_cross(pair)
    found = round_equal_costs(pair)
    assert covers(pair.tree, instance.links(found.key))
    assert len(found) <= 2 * inside + 1.5 * cross + SLACK


def test_delta_is_the_worst_case_of_the_better_rounding():
    cross = np.linspace(0, 1, 200_001)
    first = 2 * LAMBDA * (1 - cross) + 4 * LAMBDA / (3 * (LAMBDA - 1)) * cross
    assert np.minimum(first, 1 + cross).max() == pytest.approx(DELTA, abs=1e-5)
