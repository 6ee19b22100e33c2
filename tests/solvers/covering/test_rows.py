"""The rows that the LP gathers, against every plan of a small problem."""

import itertools

import numpy as np
import pytest

from netaug.solvers.connectivity.thin_cuts import ThinCuts
from netaug.solvers.control import Control
from netaug.solvers.covering.payments import Payments
from netaug.solvers.covering.problem import Problem
from netaug.solvers.covering.relaxation import Relaxation
from netaug.solvers.covering.rows import Cut, Halved, Table
from netaug.solvers.pools.listed import Listed
from tests.solvers.cuts.brute import all_sides, crossing, graph_of

NODES = 6


def tightened(spans, k, cost):
    """The LP over all pairs, and its optimum after each round of rows."""
    pool = Listed(*np.triu_indices(NODES, 1), cost)
    family = ThinCuts(graph_of(NODES, spans), k, np.zeros(NODES, dtype=int), k)
    lp, control = Relaxation(Problem(family, np.arange(NODES), pool), pool.rows), Control()
    solutions = [lp.solve(control)]
    while lp.add_violated_cuts(solutions[-1], control) or lp.add_parity_rows(
        solutions[-1], control
    ):
        solutions.append(lp.solve(control))
    return lp, solutions


def all_plans(spans, k, links):
    sides, today = all_sides(NODES), graph_of(NODES, spans)
    chosen = (np.arange(2 ** len(links))[:, None] >> np.arange(len(links))) & 1
    size = chosen @ crossing(sides, links.u, links.v).T + crossing(sides, today.u, today.v).sum(1)
    return chosen[(size >= k).all(axis=1)]


def test_no_row_cuts_off_a_plan():
    random, halved = np.random.default_rng(3), []
    for k in [3] * 25 + [2, 4] * 10:
        spans = random.integers(NODES, size=(random.integers(1, 7), 2))
        lp, solutions = tightened(spans, k, random.uniform(1, 1.5, 15))
        plans, table = all_plans(spans, k, lp.links), lp.table(lp.rows)
        assert (table.on(lp.links) @ plans.T >= table.least[:, None]).all()
        bound = lp.add_underpriced(solutions[-1], Control())[0]
        assert bound == pytest.approx(solutions[-1].cost)
        assert bound <= (plans @ lp.links.cost).min() + 1e-9
        halved += [row for row in lp.rows if row.rank]
    assert any(row.capped for row in halved)


def test_a_parity_row_lifts_three_leaves_from_one_and_a_half_links_to_two():
    spans = [(0, 1), (0, 2), (0, 3), (0, 4), (0, 4), (0, 5), (0, 5)]
    costs = [one.cost for one in tightened(spans, 2, np.ones(15))[1]]
    assert pytest.approx(1.5) in costs
    assert costs[-1] == pytest.approx(2)


def test_the_ceiling_is_a_metric_above_what_rows_of_any_rank_pay():
    random, nodes = np.random.default_rng(0), 12
    links = Listed(*np.triu_indices(nodes, 1), np.ones(66)).rows
    for _ in range(20):
        rows = [Cut.around(random.permutation(nodes)[:size], nodes, 1) for size in range(1, 12)]
        for _ in range(10):
            rows.append(Halved.of([rows[at] for at in random.permutation(len(rows))[:3]], []))
        weight = random.random(len(rows))
        prices = Payments(rows, weight, nodes).prices
        assert (prices.exact(links) <= prices.ceiling(links.u, links.v) + 1e-9).all()
        a, b, c = np.array(list(itertools.permutations(range(nodes), 3))).T
        assert (prices.ceiling(a, c) <= prices.ceiling(a, b) + prices.ceiling(b, c) + 1e-9).all()
        plain = Payments(rows[:11], weight[:11], nodes).prices
        paid = weight[:11] @ Table(rows[:11], nodes).on(links)
        assert plain.ceiling(links.u, links.v) == pytest.approx(paid)


def test_halving_an_even_need_gains_nothing():
    cuts = [Cut.around(np.array([node]), 5, 1) for node in range(4)]
    assert [Halved.of(cuts[:count], ()).least for count in (2, 3, 4)] == [1, 2, 2]
