"""Two paths between chosen sites, some of them lone, against an integer program of flows."""

from dataclasses import replace
from functools import cache

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import netaug
from datasets.generators import uniform_tree
from netaug.solvers.covering import search
from netaug.solvers.covering.rows import Cut
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.pools.links import Links
from netaug.solvers.survival.widening import widened
from tests.benchmarks.chosen_sites import between_neighbours

SITES = 24


@cache
def case(seed):
    whole = uniform_tree(SITES, seed)
    network = replace(whole, spans=whole.spans[::2])
    offers, spots = between_neighbours(network), network.arrays.positions
    ends = np.array([(int(c.source), int(c.target)) for c in (*network.spans, *offers)])
    cost = np.hypot(*(spots[ends[:, 0]] - spots[ends[:, 1]]).T)
    cost[: len(network.spans)] = 0
    # A column per cable, then per cable for the flow from site 0 to each of the next five.
    count, flows, node = len(ends), sparse.eye_array(5), np.eye(SITES)
    net = sparse.kron(flows, (node[ends[:, 0]] - node[ends[:, 1]]).T)
    built, each = sparse.kron(np.ones((5, 1)), np.eye(count)), sparse.eye_array(5 * count)
    sent = 2 * (node[0] - node[1:6]).ravel()
    rows = [
        LinearConstraint(sparse.hstack([np.zeros((5 * SITES, count)), net]), sent, sent),
        *(LinearConstraint(sparse.hstack([built, sign * each]), 0) for sign in (1, -1)),
    ]
    is_cable = np.arange(6 * count) < count
    best = milp(
        np.append(cost, np.zeros(5 * count)),
        constraints=rows,
        integrality=is_cable,
        bounds=Bounds(is_cable - 1.0, 1),
        options={"mip_rel_gap": 0},
    )
    return network, {"candidates": offers, "protect": list("012345")}, best.fun


@pytest.mark.parametrize("seed", range(5))
def test_the_optimum_is_proved_and_no_figure_on_the_way_passes_it(seed):
    network, options, least = case(seed)
    heard = []
    plan = netaug.plan(network, progress=heard.append, **options)
    assert (plan.cost, plan.lower_bound) == pytest.approx((least, least))
    assert all(now.lower_bound - 1e-6 <= least <= now.cost + 1e-6 for now in heard)


@pytest.mark.parametrize("seed", range(5))
def test_regions_improve_a_plan_and_keep_it_whole(seed, monkeypatch):
    monkeypatch.setattr(search, "FIRST_REGION", 5)
    rounding = search._Search.round
    monkeypatch.setattr(
        search._Search, "round", lambda self, lp, **__: len(self.links) > 6 or rounding(self, lp)
    )
    network, options, least = case(seed)
    assert netaug.plan(network, **options).cost == pytest.approx(least)


@pytest.mark.parametrize("seed", range(5))
def test_with_no_time_the_plan_is_near_the_best_and_its_bound_true(seed):
    network, options, least = case(seed)
    plan = netaug.plan(network, time_limit=0, **options)
    assert 0 < plan.lower_bound <= least + 1e-6 <= plan.cost + 2e-6 <= 1.6 * least
    built = nx.MultiGraph((c.source, c.target) for c in (*network.spans, *plan.links))
    for span in list(built.edges):
        left = nx.restricted_view(built, [], [span])
        assert set(options["protect"]) <= nx.node_connected_component(left, "0")


def test_a_widened_cut_takes_in_whole_idle_pieces_by_their_nearest_site():
    used = Graph(8, np.array([2, 4]), np.array([3, 5]))
    u, v, cost = np.array([(0, 2, 1), (3, 1, 2), (0, 4, 5), (5, 1, 1), (6, 7, 1)]).T
    nearby = Links(np.arange(5), u, v, cost + 0.0)
    [cut] = widened([Cut.around(np.array([0]), 8, 2)], used, np.arange(8) < 2, nearby)
    assert (cut.inside.tolist(), cut.least) == ([0, 2, 3], 2)
