"""Least exposure within a budget as a linear program, over the links that it is given.

A row per bridge asks that a link cover it or that its exposure be paid. The last row is the
budget. The first columns are the bridges left open, and the rest are links.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from netaug.arrays import Floats, Ints, Mask, ranges
from netaug.solvers.control import Control
from netaug.solvers.highs import Program, cost_scale
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.pool import Priced, Prices
from netaug.solvers.wtap.instance import Instance

# HiGHS lets a row be broken by 1e-6. The budget row is scaled so that this is next to nothing.
BUDGET_UNITS = 1e6
ROUNDING = 1e-12  # a sum of costs may pass the budget by this share
DIGITS, DIGIT_BITS = 4, 12  # of a cost, where the budget must be held to the last one


@dataclass(frozen=True)
class Spending:
    """`exposure` is by edge of the instance's tree."""

    instance: Instance
    exposure: Floats
    budget: float

    def left_by(self, links: Links) -> float:
        return math.fsum(self.exposure[self.instance.uncovered(links)])

    def affords(self, links: Links) -> bool:
        return math.fsum(links.cost) <= self.budget * (1 + ROUNDING)

    def capped(self, most: float) -> "Spending":
        """Return the problem with no exposure above `most`. Its bounds hold for this one too."""
        return replace(self, exposure=np.minimum(self.exposure, most))

    def useful(self, links: Links) -> Links:
        links = links[links.cost <= self.budget * (1 + ROUNDING)]
        return links.without_loops().cheapest_per_pair()


@dataclass(frozen=True)
class Duals:
    """What covering each edge is worth, never above its exposure, and what a unit of cost is."""

    worth: Floats
    rate: float

    def price(self, spending: Spending, below: float, most: int, control: Control) -> Priced:
        """Price the affordable links under these duals. Reduced costs are in exposure."""
        tree = spending.instance.tree
        from_root = tree.root_sums(self.worth / self.rate)

        def paid(links: Links) -> Floats:
            along = tree.path_sums(from_root, links.u, links.v)
            return np.where(links.cost <= spending.budget * (1 + ROUNDING), along, -math.inf)

        prices = Prices(lambda u, v: tree.path_sums(from_root, u, v), paid)
        priced = spending.instance.price(
            prices, below=below / self.rate, most=most, control=control
        )
        horizon = below if priced.horizon >= below / self.rate else priced.horizon * self.rate
        return Priced(priced.links, priced.reduced * self.rate, horizon)

    def bound(self, spending: Spending, underpriced: Priced) -> float:
        """Return a lower bound on the exposure that any plan within the budget leaves.

        A plan needs no more links than there are bridges.
        """
        value = math.fsum(self.worth) - self.rate * spending.budget
        return value + underpriced.least_total(len(self.worth))


class BudgetProgram:
    def __init__(self, spending: Spending, left: float) -> None:
        """`left` is about the exposure that a good plan leaves."""
        self.links, self._spending = Links.join(), spending
        self._edges = edges = len(spending.exposure) - 1
        self._scale = cost_scale(left, edges)
        self._per_cost = BUDGET_UNITS / (spending.budget or 1)
        self._digits: Ints = np.empty((0, 0), dtype=np.int64)  # by digit: of links, then budget
        self._program = Program()
        self._program.add_columns(spending.exposure[1:] * self._scale)
        least = np.append(np.ones(edges), -spending.budget * self._per_cost)
        self._program.add_rows(sparse.eye_array(edges + 1, edges), least)

    def add(self, links: Links) -> int:
        new = links[~np.isin(links.key, self.links.key)]
        if len(new):
            self._program.add_columns(np.zeros(len(new)), self._columns(new), upper=1)
            self.links = Links.join(self.links, new)
        return len(new)

    def relax(self, control: Control) -> tuple[Floats, Duals] | None:
        """The links' shares, and the duals. None if time ran out."""
        relaxed, spending = self._program.solve_relaxed(control), self._spending
        if relaxed is None:
            return None
        duals = np.maximum(relaxed.duals, 0) / self._scale
        worth = np.minimum(np.append(0, duals[:-1]), spending.exposure)
        # Any rate gives a bound, and one above 0 lets links be ranked by their cost.
        least = 1e-12 * float(spending.exposure.sum()) / (spending.budget or 1)
        return relaxed.values[self._edges :], Duals(worth, max(duals[-1] * self._per_cost, least))

    def solve(self, plan: Links, control: Control) -> tuple[Links, float]:
        """The best whole choice found, and a bound on all. The plan's links must be here.

        HiGHS takes 0.999999 of a link for all of it, so the choice may be a hair over the budget
        until `count_to_the_last_digit` is called.
        """
        built = np.isin(self.links.key, plan.key)
        left_open = self._spending.instance.uncovered(plan)[1:]
        start = np.concatenate([left_open, built, self._carries(built)]).astype(float)
        solution = self._program.solve_integral(np.arange(len(start)), control, start)
        if solution.values is not None:
            built = solution.values[self._edges : self._edges + len(built)] > 0.5
        # The plan is one of the choices, so a claim that there is none proves nothing.
        bound = solution.bound / self._scale if solution.bound < math.inf else 0.0
        return self.links[built], bound

    def limit_the_count(self) -> None:
        """Where links cost much the same, add rows on their number and on what sets them apart.

        The budget row alone would let the LP take 4.999999 links where four fit.
        """
        cost, budget = self.links.cost, self._spending.budget * (1 + ROUNDING)
        most = int(np.count_nonzero(np.cumsum(np.sort(cost)) <= budget))
        # Any fewer links fit, however dear, so this much of each cost can be set aside.
        common = min(cost.min(initial=budget), budget - (most - 1) * cost.max(initial=0))
        if most and common > 0:
            room = max(budget - most * common, ROUNDING * budget)
            rows = np.array([np.ones(len(cost)), (cost - common) / room])
            self._program.add_rows(np.pad(rows, ((0, 0), (self._edges, 0))), -math.inf, [most, 1])

    def count_to_the_last_digit(self) -> None:
        """Add up the costs as on paper: a row per digit, and a whole carry into the next.

        Each row holds small whole numbers, so no tolerance lets it be broken.
        """
        budget = self._spending.budget * (1 + ROUNDING)
        amounts = np.append(self.links.cost, budget)
        whole = np.ldexp(amounts, DIGITS * DIGIT_BITS - math.frexp(budget)[1]).astype(np.int64)
        self._digits = (whole >> DIGIT_BITS * np.arange(DIGITS)[:, None]) % 2**DIGIT_BITS
        carried = np.eye(DIGITS, DIGITS - 1, -1) - 2**DIGIT_BITS * np.eye(DIGITS, DIGITS - 1)
        self._program.add_columns(np.zeros(DIGITS - 1), upper=len(amounts))
        rows = np.hstack([np.zeros((DIGITS, self._edges)), self._digits[:, :-1], carried])
        self._program.add_rows(rows, -math.inf, self._digits[:, -1])
        self._program.delete_rows(np.array([self._edges]))

    def _carries(self, built: Mask) -> list[int]:
        """Return the least carries that these links need, lowest digit first."""
        carries = [0]
        for row in self._digits[:-1]:
            excess = int(row[:-1] @ built - row[-1]) + carries[-1]
            carries.append(math.ceil(excess / 2**DIGIT_BITS))
        return carries[1:]

    def _columns(self, links: Links) -> Any:
        path, start, stop = self._spending.instance.tree.runs(links.u, links.v)
        entries = ranges(start, stop) - 1, np.repeat(path, stop - start)
        shape = self._edges, len(links)
        covers = sparse.csr_array((np.ones(len(entries[0])), entries), shape=shape)
        return sparse.vstack([covers, sparse.csr_array(-self._per_cost * links.cost[None])])
