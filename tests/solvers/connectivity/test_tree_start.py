"""The tree within a harder target, against one integer program over all pairs."""

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

import netaug
from datasets.generators import clustered_tree, path, uniform_tree
from netaug.candidates.catalogue import generate
from netaug.solvers.connectivity import general, tree_start
from netaug.solvers.connectivity.tree_start import cover_block_tree
from netaug.solvers.control import Control
from netaug.solvers.covering.search import _Search
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.pools.all_pairs import AllPairs
from netaug.solvers.pools.pool import Prices
from netaug.solvers.survival.family import Survival
from tests.support import make_network

SITES = 50


def branches(graph, chosen, failing):
    """Each side that a bridge or a failing site cuts off between chosen sites, and the rest."""
    views = [nx.restricted_view(graph, [site], []) for site in failing]
    views += [nx.restricted_view(graph, [], [bridge]) for bridge in nx.bridges(graph)]
    for left in views:
        for side in nx.connected_components(left):
            if side & chosen and (set(left) - side) & chosen:
                yield list(side), list(set(left) - side)


@pytest.mark.parametrize("seed", range(9))
def test_the_cover_is_the_cheapest_that_mends_every_branch(seed, monkeypatch):
    monkeypatch.setattr(AllPairs, "seeds", lambda pool, _=5: pool.links(np.empty(0, dtype=int)))
    random = np.random.default_rng(seed)
    network = (uniform_tree, clustered_tree, path)[seed % 3](SITES, seed)
    ends = np.vstack([network.arrays.ends, [(3, 5), (20, 24)][: seed % 2 * 2] or [(0, 0)]])
    graph = nx.Graph(ends.tolist())
    chosen = random.random(SITES) < (1 if seed < 5 else 0.3)
    failing = sorted(nx.articulation_points(graph))[:: 1 + seed % 4 // 3]
    pool = generate(network, netaug.Costs(), allow_parallel=False).pool
    every = pool.between(*np.triu_indices(SITES, 1))
    rows = [
        np.isin(every.u, one) & np.isin(every.v, other)
        | np.isin(every.v, one) & np.isin(every.u, other)
        for one, other in branches(graph, set(np.flatnonzero(chosen).tolist()), failing)
    ]
    best = milp(
        every.cost,
        constraints=LinearConstraint(np.array(rows, dtype=float), 1),
        integrality=1,
        options={"mip_rel_gap": 0},
    )
    fails = np.isin(np.arange(SITES), failing)
    cover = cover_block_tree(Graph(SITES, *ends.T), pool, chosen, fails, Control(), bridges=True)
    assert (cover.cost, cover.lower_bound) == pytest.approx((best.fun, best.fun))
    assert all((row & np.isin(every.key, cover.keys)).any() for row in rows)


def test_a_chain_survives_its_sites_without_the_covering_engine(monkeypatch):
    monkeypatch.setattr(_Search, "_relax", None)
    plan = netaug.plan(path(300, seed=0), failures=netaug.Failures(survive="site"))
    assert plan.status == "optimal"


def test_the_trees_bound_holds_for_two_cuts(monkeypatch):
    monkeypatch.setattr(general, "LARGE_GRAPH", 0)
    monkeypatch.setattr(_Search, "start", lambda *_: None)
    network = uniform_tree(30, seed=0)
    one_cut, two_cuts = (netaug.plan(network, k=k) for k in (2, 3))
    assert 0.95 * one_cut.cost <= two_cuts.lower_bound <= one_cut.cost + 1e-6


def test_pricing_misses_no_link_whose_moved_ends_are_paid_more():
    network, random = uniform_tree(SITES, seed=0), np.random.default_rng(0)
    pool = generate(network, netaug.Costs(), allow_parallel=False).pool
    tree, node_of, _ = tree_start._block_tree(Graph(SITES, *network.arrays.ends.T))
    fails = np.isin(np.arange(len(tree)), node_of) & (tree.degree > 1)
    shortened = tree_start._Shortened(pool, tree, node_of, fails)
    spot = random.uniform(0, 900, len(tree))
    prices = Prices(lambda u, v: abs(spot[u] - spot[v]))
    every = shortened.links(pool.between(*np.triu_indices(SITES, 1)).key).without_loops()
    priced = shortened.price(prices, below=0, most=10_000, control=Control())
    assert set(priced.links.key) == set(every.key[prices.reduced_costs(every) < 0]) != set()


def test_a_branch_that_leads_to_no_chosen_site_counts_in_no_bound(monkeypatch):
    monkeypatch.setattr(Survival, "pruned", lambda _, plan, __: plan)
    plan = netaug.plan(
        make_network(["ca", "cb", "co"]),
        k=1,
        protect=["a", "b"],
        candidates=[("a", "o", 5)],
        failures=netaug.Failures(survive="site"),
    )
    assert (plan.status, plan.lower_bound) == ("partial", 0)
