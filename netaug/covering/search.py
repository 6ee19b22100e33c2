"""The order of the engine's steps, from a first plan to a proof."""

import math
from dataclasses import replace

from netaug.candidates.links import Links
from netaug.control import TOLERANCE, Control
from netaug.covering.integer import search_among
from netaug.covering.payments import Payments
from netaug.covering.problem import Problem
from netaug.covering.relaxation import Relaxation, Solution
from netaug.covering.rounding import round_iteratively
from netaug.covering.rows import Row
from netaug.wtap.instance import Cover
from netaug.wtap.reductions import rounded_up

GRACE_SECONDS = 0.3  # past the deadline, for dropping needless links
PARITY_ROUNDS = 40
STALLED = 0.02  # parity rounds end once three of them close less than this share of the gap
LARGEST_CORE = 200_000  # links; an integer program over more would not fit the memory


def cover(problem: Problem, plan: Links, seeds: Links, control: Control, *, prove: bool) -> Cover:
    """Improve on the plan. Without `prove`, stop once the cut LP is rounded."""
    search = _Search(problem, problem.family.pruned(plan, _with_grace(control)), control)
    if not search.done:
        search.run(problem.undominated(seeds), prove=prove)
    return Cover(search.plan.key, search.plan.total, search.bound, search.record)


def _with_grace(control: Control) -> Control:
    return replace(control, deadline=control.deadline + GRACE_SECONDS)


class _Search:
    def __init__(self, problem: Problem, plan: Links, control: Control) -> None:
        self.problem, self.plan, self.control = problem, plan, control
        self.bound = 0.0
        self.record: dict[str, object] = {}
        self._cost_step = problem.pool.cost_step()
        control.report(plan.total, 0.0)

    @property
    def done(self) -> bool:
        return self.control.expired or self.control.close_enough(self.plan.total, self.bound)

    def run(self, seeds: Links, *, prove: bool) -> None:
        lp = Relaxation(self.problem, self.plan)
        lp.add_links(seeds[seeds.cost <= self.plan.total])
        lp.add_rows(self.problem.family.first_rows())
        solution = self._relax(lp)
        if solution is None:
            return
        self.record["cut_lp"] = solution.cost
        self._round(lp)
        if prove and not self.done:
            solution = self._tighten(lp, solution)
            rows = list(dict.fromkeys([*lp.rows, *lp.cuts]))
            self._round(lp)
            self._branch(solution.payments, rows)

    def _relax(self, lp: Relaxation) -> Solution | None:
        """Solve over all cuts and all links. None if the search ended first."""
        rounds = 0
        while not self.done and (solution := lp.solve(self.control)):
            cuts = lp.add_violated_cuts(solution, self.control)
            if not cuts and solution.is_whole and not self.control.expired:
                self._offer(solution.links)
            # Pricing is the dearer step, but it alone gives a bound.
            if not cuts or rounds % 5 == 0:
                bound, links = lp.add_underpriced(solution, self.control)
                self._prove(bound)
                if not (cuts or links or self.control.expired):
                    return solution
            rounds += 1
        return None

    def _tighten(self, lp: Relaxation, solution: Solution) -> Solution:
        """Add parity rows while they pay."""
        values = [solution.cost]
        while len(values) <= PARITY_ROUNDS and not self.done:
            lp.drop_idle_rows(solution)
            added = lp.add_parity_rows(solution, self.control)
            if not added or (tighter := self._relax(lp)) is None:
                break
            solution = tighter
            values.append(solution.cost)
            gained = values[-1] - values[max(0, len(values) - 4)]
            if len(values) > 3 and gained < STALLED * (self.plan.total - solution.cost):
                break
        return solution

    def _round(self, lp: Relaxation) -> None:
        if not self.done and (plan := round_iteratively(lp, self.control)) is not None:
            self._offer(plan)

    def _branch(self, payments: Payments, rows: list[Row]) -> None:
        """Search ever more of the links of least reduced cost. The rest are too dear to help."""
        problem, control = self.problem, self.control
        most = 3 * problem.family.nodes + 2 * len(self.plan) + 200
        while not self.done:
            found = payments.price(problem, below=self.plan.total, most=most, control=control)
            floor = payments.bound(problem, found)
            room = self.plan.total * (1 + TOLERANCE) - floor
            core = problem.undominated(found.links[found.reduced < room])
            core = Links.join(core[core.cost <= self.plan.total], self.plan).distinct()
            with_others = floor + max(found.horizon, 0)
            for plan, bound, cuts in search_among(problem.family, core, rows, self.plan, control):
                rows = rows + cuts
                self.plan = plan
                self._prove(min(bound, with_others))
                if self.done:
                    return
            if found.horizon >= room or most >= LARGEST_CORE:
                return
            most = min(3 * most, LARGEST_CORE)

    def _offer(self, plan: Links) -> None:
        plan = self.problem.family.pruned(plan, _with_grace(self.control))
        if plan.total < self.plan.total:
            self.plan = plan
            self._prove(self.bound)

    def _prove(self, bound: float) -> None:
        if math.isfinite(bound):
            self.bound = max(self.bound, rounded_up(bound, self._cost_step))
        self.bound = min(self.bound, self.plan.total)
        self.control.report(self.plan.total, self.bound)
