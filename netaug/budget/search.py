"""A greedy plan, the LP over all candidates, then an integer search among the promising ones."""

import math

import numpy as np

from netaug.arrays import Floats
from netaug.budget.program import BudgetProgram, Duals, Spending
from netaug.candidates.links import Links
from netaug.control import TOLERANCE, Control
from netaug.wtap.redundancy import drop_redundant

LP_TIME = 0.5  # of what is left
LARGEST_CORE = 100_000  # links; an integer program over more outgrows the memory
ROUNDING_SHARES = (0.99, 0.5, 0.25)


def least_exposure(spending: Spending, seeds: Links, control: Control) -> tuple[Links, float]:
    """The best links found, and a bound on the exposure that any within the budget leave."""
    search = _Search(spending, control)
    seeds = spending.useful(Links.join(seeds, spending.instance.seeds()))
    search.offer(seeds[:0], seeds)
    if not search.done and (relaxed := search.relax(seeds)):
        search.branch(*relaxed)
    return search.plan, search.bound


class _Search:
    def __init__(self, spending: Spending, control: Control) -> None:
        self.spending, self.control = spending, control
        self.plan, self.left, self.bound = Links.join(), math.fsum(spending.exposure), 0.0

    @property
    def done(self) -> bool:
        return self.control.expired or self.control.close_enough(self.left, self.bound)

    def offer(self, plan: Links, spare: Links) -> None:
        """Spend what is left of the budget on spare links, and keep the plan if it is better."""
        if self.spending.affords(plan):
            plan = _filled(self.spending, drop_redundant(self.spending.instance.tree, plan), spare)
            if (left := self.spending.left_by(plan)) < self.left:
                self.plan, self.left = plan, left
        self._prove(self.bound)

    def relax(self, seeds: Links) -> tuple[Duals, float] | None:
        """The duals that prove the most, and what they prove."""
        spending, best = self.spending, None
        control = self.control.for_part(seconds=LP_TIME * self.control.seconds_left)
        lp, edges = BudgetProgram(spending, self.left), len(spending.exposure)
        lp.add(seeds)
        x: Floats = np.empty(0)
        while not self.done and (relaxed := lp.relax(control)):
            x, duals = relaxed
            found = duals.price(spending, -TOLERANCE / 10 * self.left / edges, 20 * edges, control)
            bound = duals.bound(spending, found)
            if bound > (best[1] if best else -math.inf):
                best = duals, bound
                self._prove(bound)
            new = found.links[~np.isin(found.links.key, lp.links.key)]
            reduced = found.reduced[~np.isin(found.links.key, lp.links.key)]
            if not lp.add(spending.useful(new[new.best_per_end(reduced, 3)])):
                break
        for share in ROUNDING_SHARES:
            self.offer(lp.links[np.flatnonzero(x >= share)], lp.links)
        return best

    def branch(self, duals: Duals, proved: float) -> None:
        """Search ever more of the links of least reduced cost. The rest are too dear to help."""
        spending, control, most = self.spending, self.control, 4 * len(self.spending.exposure) + 500
        while not self.done:
            below = self.left - proved
            found = duals.price(spending, below, most, control)
            if control.expired:
                return
            program = BudgetProgram(spending, self.left)
            program.add(self.plan)
            program.add(spending.useful(found.links))
            whole = found.horizon >= below or most >= LARGEST_CORE
            seconds = control.seconds_left * (0.97 if whole else 0.5)
            plan, bound = program.solve(
                self.plan, control.for_part(gap=control.gap, seconds=seconds)
            )
            self.offer(plan, program.links)
            self._prove(min(bound, proved + max(found.horizon, 0)))
            if whole:
                return
            most = min(4 * most, LARGEST_CORE)

    def _prove(self, bound: float) -> None:
        self.bound = min(max(self.bound, bound), self.left)
        self.control.report(self.left, self.bound)


def _filled(spending: Spending, plan: Links, spare: Links) -> Links:
    """Add the link that removes the most exposure per cost, while any fits."""
    tree = spending.instance.tree
    while True:
        open_edges = spending.instance.uncovered(plan)
        fits = spare.cost <= spending.budget - math.fsum(plan.cost)
        spare = spare[fits & (tree.path_sums(tree.root_sums(open_edges), spare.u, spare.v) > 0.5)]
        if not len(spare):
            return plan
        gain = tree.path_sums(tree.root_sums(spending.exposure * open_edges), spare.u, spare.v)
        best = int(np.argmax(gain / np.maximum(spare.cost, 1e-100)))
        plan = Links.join(plan, spare[best : best + 1])
