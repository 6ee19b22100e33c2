"""HiGHS's integer search over some links, with cuts added as its solutions break them."""

import math
from collections.abc import Iterator

import numpy as np

from netaug.solvers.control import Control
from netaug.solvers.covering.problem import Problem
from netaug.solvers.covering.rounding import completed
from netaug.solvers.covering.rows import Row, Table
from netaug.solvers.highs import Program, cost_scale
from netaug.solvers.pools.links import Links


def solve_with_lazy_cuts(
    problem: Problem, links: Links, rows: list[Row], plan: Links, control: Control
) -> Iterator[tuple[Links, float]]:
    """Yield the best plan and a bound on plans from these links, which must include the plan's.

    The cuts that it finds are added to `rows`.
    """
    family, new = problem.family, list(rows)
    scale, bound = cost_scale(plan.total, len(plan)), -math.inf
    program = Program()
    program.add_columns(links.cost * scale, upper=1)
    while True:
        table = Table(new, family.nodes)
        program.add_rows(table.on(links), table.least)
        # The rest of the time is for mending and checking the solution.
        solving = control.for_part(gap=control.gap, seconds=0.95 * control.seconds_left)
        start = np.isin(links.key, plan.key).astype(float)
        solution = program.solve_integral(np.arange(len(links)), solving, start)
        bound, new = max(bound, min(solution.bound / scale, plan.total)), []
        chosen = plan if solution.values is None else links[solution.values > 0.5]
        if chosen.total < plan.total:
            mended, new = completed(family, chosen, links, control)
            if mended is not None:
                plan = min(plan, family.pruned(mended, control), key=lambda one: one.total)
        rows += new
        yield plan, bound
        if not (new or solving.expired) or control.expired:
            return
        if control.close_enough(plan.total, bound):
            return
