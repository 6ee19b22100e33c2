"""A greedy plan, the LP over all candidates, then an integer search among the promising ones."""

import math

import numpy as np

from netaug.arrays import Floats
from netaug.solvers.budget.program import ROUNDING, BudgetProgram, Duals, Spending
from netaug.solvers.budget.trade_off import trade_offs
from netaug.solvers.control import TOLERANCE, Control
from netaug.solvers.incumbent import Incumbent
from netaug.solvers.pools.links import Links
from netaug.solvers.wtap.redundancy import drop_redundant

LP_TIME = 0.5  # of what is left
CORE_PER_BRIDGE, SMALLEST_CORE = 4, 500
LARGEST_CORE = 100_000  # links; an integer program over more outgrows the memory
PRICED_PER_BRIDGE = 20  # links in one round of pricing
MANY_BRIDGES = 300
ROUNDING_SHARES = (0.99, 0.5, 0.25)
# Arithmetic is exact only to a share of the exposure that a pass starts from. So a pass sees no
# bridge as more than CAP times that, and ends once the plan leaves less than 1 / ZOOM of it.
CAP, ZOOM = 1000, 16


def least_exposure(spending: Spending, seeds: Links, control: Control) -> tuple[Links, float]:
    """The best links found, and a bound on the exposure that any within the budget leave."""
    search = _Search(spending, control)
    seeds = spending.useful(Links.join(seeds, spending.instance.seeds()))
    search.offer(seeds[:0], seeds)
    while not search.settled:
        search.zoom_in()
        if relaxed := search.relax(seeds):
            search.trade_off(relaxed[0].rate, seeds)
            search.branch(*relaxed)
        if not search.outgrown:
            break
    return search.links, search.bound


class _Search(Incumbent):
    """Its value is the exposure that is left."""

    def __init__(self, spending: Spending, control: Control) -> None:
        super().__init__(Links.join(), control, value=math.fsum(spending.exposure))
        self.spending = spending
        self._at_start = self.value
        control.report(self.value, 0.0)

    @property
    def outgrown(self) -> bool:
        """Whether the exposure that is left is too small for this pass to measure."""
        return self.value < self._at_start / ZOOM

    def zoom_in(self) -> None:
        """Start a pass at the scale of the exposure that is now left."""
        self._at_start = self.value
        self.spending = self.spending.capped(CAP * self.value)

    def prove(self, bound: float) -> None:
        doubt = TOLERANCE * self._at_start if bound < self._at_start / ZOOM else 0.0
        super().prove(bound - doubt)

    def offer(self, plan: Links, spare: Links) -> None:
        """Spend what is left of the budget on spare links, and keep the plan if it is better."""
        if self.spending.affords(plan):
            plan = _filled(self.spending, drop_redundant(self.spending.instance.tree, plan), spare)
            self.improve(plan, self.spending.left_by(plan))

    def relax(self, seeds: Links) -> tuple[Duals, float] | None:
        """The duals that prove the most, and what they prove."""
        spending, best = self.spending, None
        with_duals = self.control.for_part(seconds=LP_TIME * self.control.seconds_left)
        lp, edges = BudgetProgram(spending, self.value), len(spending.exposure)
        lp.add(seeds)
        x: Floats = np.empty(0)
        while not self.settled:
            # Nothing else can use the time until there are duals.
            control = with_duals if best else self.control
            if (relaxed := lp.relax(control)) is None:
                break
            x, duals = relaxed
            priced = duals.price(
                spending, -TOLERANCE / 10 * self.value / edges, PRICED_PER_BRIDGE * edges, control
            )
            bound = duals.bound(spending, priced)
            if bound > (best[1] if best else -math.inf):
                best = duals, bound
                self.prove(bound)
            if not lp.add(spending.useful(priced.best_new(lp.links))):
                break
        for share in ROUNDING_SHARES:
            self.offer(lp.links[np.flatnonzero(x >= share)], lp.links)
        return best

    def trade_off(self, rate: float, spare: Links) -> None:
        """Improve the plan and the bound by rates, where bridges are too many to branch on."""
        spending = self.spending
        if len(spending.exposure) < MANY_BRIDGES or self.settled or self.outgrown:
            return
        for found in trade_offs(spending, rate, self.value, self.control):
            spare = Links.join(spare, found.plan).distinct()
            self.offer(_trimmed(spending, found.plan), spare)
            self.prove(found.bound)
            if self.settled or self.outgrown:
                return

    def branch(self, duals: Duals, proved: float) -> None:
        """Search ever more of the links of least reduced cost. The rest are too dear to help."""
        spending, control = self.spending, self.control
        most = CORE_PER_BRIDGE * len(spending.exposure) + SMALLEST_CORE
        while not (self.settled or self.outgrown):
            below = self.value - proved
            priced = duals.price(spending, below, most, control)
            if control.expired:
                return
            program = BudgetProgram(spending, self.value)
            program.add(self.links)
            program.add(spending.useful(priced.links))
            whole = priced.horizon >= below or most >= LARGEST_CORE
            seconds = math.inf if whole else control.seconds_left / 2
            bound = self._solve(program, control.for_part(gap=control.gap, seconds=seconds))
            self.prove(min(bound, proved + max(priced.horizon, 0)))
            if whole:
                return
            most = min(4 * most, LARGEST_CORE)

    def _solve(self, program: BudgetProgram, control: Control) -> float:
        """Take the program's best plan, and return its bound."""
        program.limit_the_count()
        plan, bound = program.solve(self.links, control)
        if not self.spending.affords(plan):
            self.offer(_trimmed(self.spending, plan), program.links)
            program.count_to_the_last_digit()
            plan, tighter = program.solve(self.links, control)
            bound = max(bound, tighter)
        self.offer(_trimmed(self.spending, plan), program.links)
        return bound


def _trimmed(spending: Spending, plan: Links) -> Links:
    """Drop the link that alone removes the least exposure, until the rest fit."""
    tree = spending.instance.tree
    while not spending.affords(plan):
        alone = spending.exposure * (tree.coverage(plan.u, plan.v) == 1)
        loss = tree.path_sums(tree.root_sums(alone), plan.u, plan.v)
        plan = plan[np.arange(len(plan)) != np.argmin(np.where(plan.cost > 0, loss, math.inf))]
    return plan


def _filled(spending: Spending, plan: Links, spare: Links) -> Links:
    """Add the link that removes the most exposure per cost, while any fits."""
    tree = spending.instance.tree
    while True:
        open_edges = spending.instance.uncovered(plan)
        fits = spare.cost <= spending.budget * (1 + ROUNDING / 2) - math.fsum(plan.cost)
        spare = spare[fits & tree.passes(open_edges, spare.u, spare.v)]
        if not len(spare):
            return plan
        gain = tree.path_sums(tree.root_sums(spending.exposure * open_edges), spare.u, spare.v)
        best = int(np.argmax(gain / np.maximum(spare.cost, 1e-100)))
        plan = Links.join(plan, spare[best : best + 1])
