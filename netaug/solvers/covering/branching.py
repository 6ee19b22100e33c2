"""Branch and cut over some links, with new rows sought at every branch.

HiGHS's own search takes no rows once it has begun, so each cut that it misses costs a new search.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from netaug.solvers.control import TOLERANCE, Control
from netaug.solvers.covering.problem import Problem
from netaug.solvers.covering.relaxation import NOISE, Relaxation, Solution
from netaug.solvers.covering.rounding import completed
from netaug.solvers.covering.rows import Row
from netaug.solvers.incumbent import rounded_up
from netaug.solvers.pools.links import Links

TRIALS = 8  # links whose two branches are solved before one link is chosen
TRUSTED = 2  # after this many trials, a link's past gains stand for its next

Choices = tuple[tuple[int, bool], ...]  # keys, and whether each is built or barred


def branch_and_cut(
    problem: Problem, links: Links, rows: list[Row], plan: Links, control: Control
) -> Iterator[tuple[Links, float]]:
    """Yield the best plan and a bound on plans from these links, which must include the plan's."""
    search = _Branching(problem, plan, control)
    search.lp.add_links(links)
    search.lp.add_rows(rows)
    waiting: list[tuple[float, Choices]] = [(0.0, ())]
    closed = math.inf  # the least bound of a branch that was not worth splitting
    while waiting:
        bound, choices = heapq.heappop(waiting)
        solution = None
        if not search.is_settled(bound):
            bound, solution = search.explore(choices, bound)
        if solution is None:
            closed = min(closed, bound)
        else:
            key = search.link_to_split_on(choices, solution)
            for built in True, False:
                heapq.heappush(waiting, (bound, (*choices, (key, built))))
        yield search.plan, min(closed, waiting[0][0] if waiting else math.inf, search.plan.total)
        if control.expired:
            return


class _Branching:
    def __init__(self, problem: Problem, plan: Links, control: Control) -> None:
        self.lp, self.plan = Relaxation(problem, plan), plan
        self._family, self._control = problem.family, control
        self._cost_step = problem.pool.cost_step()
        self._gains: dict[int, list[tuple[float, float]]] = defaultdict(list)

    def is_settled(self, bound: float) -> bool:
        return self._control.close_enough(self.plan.total, rounded_up(bound, self._cost_step))

    def explore(self, choices: Choices, bound: float) -> tuple[float, Solution | None]:
        """A bound on the branch, and its fractional optimum if it must be split."""
        lp, control, tightened = self.lp, self._control, False
        while solution := self._solve(choices):
            bound = max(bound, solution.cost)
            if self.is_settled(bound):
                return bound, None
            if lp.add_violated_cuts(solution, control) or control.expired:
                continue
            if not (tightened or solution.is_whole) and lp.add_parity_rows(solution, control):
                tightened = True  # further rounds cost more than the branches they save
                continue
            self._round(solution)
            if solution.is_whole or self.is_settled(bound):
                return bound, None
            lp.drop_idle_rows(solution)
            return bound, solution
        # The LP may have failed for another reason than having no solution.
        left = lp.links[~np.isin(lp.links.key, [key for key, built in choices if not built])]
        return math.inf if self._family.violated(left, np.ones(len(left)), control) else bound, None

    def link_to_split_on(self, choices: Choices, solution: Solution) -> int:
        """The one that should raise the bound most in both branches."""
        partly = solution.x <= 1 - NOISE
        links, x = solution.links[partly], solution.x[partly]
        order = np.argsort(-np.minimum(x, 1 - x) * links.cost, kind="stable")
        least, trials, score = TOLERANCE * solution.cost, 0, {}
        for key, share in zip(links.key[order].tolist(), x[order].tolist(), strict=True):
            gains = self._gains[key]
            if len(gains) < TRUSTED and trials < TRIALS:
                trials += 1
                down, up = (self._gain((*choices, (key, b)), solution) for b in (False, True))
                gains.append((down / share, up / (1 - share)))
            elif gains:
                down, up = np.mean(gains, axis=0) * (share, 1 - share)
            else:
                continue
            score[key] = max(down, least) * max(up, least)
        return int(max(score, key=score.__getitem__))

    def _gain(self, choices: Choices, before: Solution) -> float:
        after = self._solve(choices)
        return min(after.cost if after else math.inf, self.plan.total) - before.cost

    def _solve(self, choices: Choices) -> Solution | None:
        self.lp.require(*([key for key, built in choices if built == way] for way in (True, False)))
        return self.lp.solve(self._control)

    def _round(self, solution: Solution) -> None:
        family, links = self._family, solution.links
        plan = completed(family, links[solution.x > 0.5], links, self._control)[0]
        if plan is not None:
            self.plan = min(self.plan, family.pruned(plan, self._control), key=lambda p: p.total)
