"""A greedy plan, the LP over all candidates, then an integer search among the promising ones."""

import math

import numpy as np

from netaug.arrays import Floats
from netaug.solvers.budget.program import BudgetProgram, Duals, Spending
from netaug.solvers.control import TOLERANCE, Control
from netaug.solvers.incumbent import Incumbent
from netaug.solvers.pools.links import Links
from netaug.solvers.wtap.redundancy import drop_redundant

LP_TIME = 0.5  # of what is left
CORE_PER_BRIDGE, SMALLEST_CORE = 4, 500
LARGEST_CORE = 100_000  # links; an integer program over more outgrows the memory
PRICED_PER_BRIDGE = 20  # links in one round of pricing
ROUNDING_SHARES = (0.99, 0.5, 0.25)


def least_exposure(spending: Spending, seeds: Links, control: Control) -> tuple[Links, float]:
    """The best links found, and a bound on the exposure that any within the budget leave."""
    search = _Search(spending, control)
    seeds = spending.useful(Links.join(seeds, spending.instance.seeds()))
    search.offer(seeds[:0], seeds)
    if not search.settled and (relaxed := search.relax(seeds)):
        search.branch(*relaxed)
    return search.links, search.bound


class _Search(Incumbent):
    """Its value is the exposure that is left."""

    def __init__(self, spending: Spending, control: Control) -> None:
        super().__init__(Links.join(), control, value=math.fsum(spending.exposure))
        self.spending = spending
        control.report(self.value, 0.0)

    def offer(self, plan: Links, spare: Links) -> None:
        """Spend what is left of the budget on spare links, and keep the plan if it is better."""
        if self.spending.affords(plan):
            plan = _filled(self.spending, drop_redundant(self.spending.instance.tree, plan), spare)
            self.improve(plan, self.spending.left_by(plan))

    def relax(self, seeds: Links) -> tuple[Duals, float] | None:
        """The duals that prove the most, and what they prove."""
        spending, best = self.spending, None
        control = self.control.for_part(seconds=LP_TIME * self.control.seconds_left)
        lp, edges = BudgetProgram(spending, self.value), len(spending.exposure)
        lp.add(seeds)
        x: Floats = np.empty(0)
        while not self.settled and (relaxed := lp.relax(control)):
            x, duals = relaxed
            priced = duals.price(
                spending, -TOLERANCE / 10 * self.value / edges, PRICED_PER_BRIDGE * edges, control
            )
            bound = duals.bound(spending, priced)
            if bound > (best[1] if best else -math.inf):
                best = duals, bound
                self.prove(bound)
            new = priced.links[~np.isin(priced.links.key, lp.links.key)]
            reduced = priced.reduced[~np.isin(priced.links.key, lp.links.key)]
            if not lp.add(spending.useful(new[new.best_per_end(reduced, 3)])):
                break
        for share in ROUNDING_SHARES:
            self.offer(lp.links[np.flatnonzero(x >= share)], lp.links)
        return best

    def branch(self, duals: Duals, proved: float) -> None:
        """Search ever more of the links of least reduced cost. The rest are too dear to help."""
        spending, control = self.spending, self.control
        most = CORE_PER_BRIDGE * len(spending.exposure) + SMALLEST_CORE
        while not self.settled:
            below = self.value - proved
            priced = duals.price(spending, below, most, control)
            if control.expired:
                return
            program = BudgetProgram(spending, self.value)
            program.add(self.links)
            program.add(spending.useful(priced.links))
            whole = priced.horizon >= below or most >= LARGEST_CORE
            seconds = control.seconds_left * (0.97 if whole else 0.5)
            plan, bound = program.solve(
                self.links, control.for_part(gap=control.gap, seconds=seconds)
            )
            self.offer(plan, program.links)
            self.prove(min(bound, proved + max(priced.horizon, 0)))
            if whole:
                return
            most = min(4 * most, LARGEST_CORE)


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
