"""Budgets on trees large enough for pricing to matter, against one program over all pairs."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import netaug
from datasets.generators import clustered_tree, uniform_tree
from netaug.solvers.budget import search
from netaug.solvers.budget.program import BudgetProgram, Duals, Spending
from netaug.solvers.budget.trade_off import trade_offs
from netaug.solvers.control import Control
from netaug.solvers.highs.program import Integral, Program
from netaug.solvers.pools.links import Links
from tests.support import all_pairs_instance, cover_matrix, integer_optimum


@cache
def case(seed):
    """A budget problem, and the least exposure that it can leave."""
    random = np.random.default_rng(seed)
    instance, every = all_pairs_instance((uniform_tree, clustered_tree)[seed % 2](26, seed))
    exposure = np.append(0, random.uniform(1, 10, len(instance.tree) - 1) ** 2)
    budget = random.uniform(0.2, 0.7) * integer_optimum(instance.tree, every)
    covers = cover_matrix(instance.tree, every)
    edges, links = covers.shape
    rows = [
        LinearConstraint(np.hstack([np.eye(edges), covers]), 1),
        LinearConstraint(np.append(np.zeros(edges), every.cost), 0, budget),
    ]
    objective = np.append(exposure[1:], np.zeros(links))
    options = {"mip_rel_gap": 0}
    least = milp(objective, constraints=rows, integrality=1, bounds=Bounds(0, 1), options=options)
    return Spending(instance, exposure, budget), least.fun


@pytest.mark.parametrize("starved", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_is_proved_and_no_bound_on_the_way_exceeds_it(seed, starved, monkeypatch):
    spending, least = case(seed)
    if starved:
        monkeypatch.setattr(type(spending.instance), "seeds", lambda _: Links.join())
        for name, value in {
            "CORE_PER_BRIDGE": 0,
            "SMALLEST_CORE": 1,
            "ROUNDING_SHARES": (),
        }.items():
            monkeypatch.setattr(search, name, value)
    heard = []
    plan, bound = search.least_exposure(spending, Links.join(), Control(listener=heard.append))
    assert plan.total <= spending.budget * (1 + 1e-9)
    assert (spending.left_by(plan), bound) == pytest.approx((least, least))
    assert max(now.lower_bound for now in heard) <= least + 1e-6


@pytest.mark.parametrize("most", [1, 10, 10_000])
@pytest.mark.parametrize("seed", range(12))
def test_any_duals_give_a_bound_however_few_links_are_listed(seed, most):
    spending, least = case(seed)
    for share in (0.001, 0.1, 0.5, 2):
        duals = Duals(spending.exposure, share * spending.exposure.sum() / spending.budget)
        assert duals.bound(spending, duals.price(spending, 0.0, most, Control())) <= least + 1e-6


@pytest.mark.parametrize("seed", range(12))
def test_any_rate_gives_a_bound_and_a_plan_that_no_cheaper_one_beats(seed):
    spending, least = case(seed)
    for rate in np.array([0.05, 1, 20]) * least / spending.budget:
        found = list(trade_offs(spending, rate, 0.0, Control()))
        assert max(each.bound for each in found) <= least + 1e-6
        assert all(each.left <= least + 1e-6 for each in found if not spending.affords(each.plan))


@pytest.mark.parametrize("seed", range(6))
def test_the_bound_is_tight_for_a_budget_that_a_rate_spends_exactly(seed):
    spending, least = case(seed)
    rate = least / spending.budget
    plan = next(trade_offs(spending, rate, 0.0, Control())).plan
    found = next(trade_offs(replace(spending, budget=plan.total), rate, 0.0, Control()))
    assert found.bound == pytest.approx(spending.left_by(plan), abs=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_the_optimum_is_proved_by_way_of_rates(seed, monkeypatch):
    monkeypatch.setattr(search, "MANY_BRIDGES", 0)
    spending, least = case(seed)
    plan, bound = search.least_exposure(spending, Links.join(), Control())
    assert (spending.left_by(plan), bound) == pytest.approx((least, least))


def test_rates_alone_come_within_a_percent_on_a_large_tree(monkeypatch):
    monkeypatch.setattr(search._Search, "branch", lambda *_: None)
    assert netaug.plan(uniform_tree(1000, 0), budget=2000, gap=0.01).gap <= 0.01


def test_a_bridge_is_worth_no_more_than_its_exposure():
    spending, least = case(0)
    _, duals = BudgetProgram(spending, least).relax(Control())
    assert duals.worth == pytest.approx(spending.exposure)


def test_a_claim_that_there_is_no_plan_proves_nothing(monkeypatch):
    monkeypatch.setattr(Program, "solve_integral", lambda *_: Integral(None, math.inf))
    assert BudgetProgram(*case(0)).solve(Links.join(), Control())[1] == 0
