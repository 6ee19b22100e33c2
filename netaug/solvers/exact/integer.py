"""Integer search over a core of links."""

import math

import numpy as np

from netaug.solvers.exact.odd_cuts import OddCuts
from netaug.solvers.highs import cost_scale
from netaug.solvers.pools.links import Links
from netaug.solvers.wtap.best_cover import BestCover
from netaug.solvers.wtap.lp import TreeLP

# The search starts from a cover that is nearly always the best, so these only cost time.
NO_HEURISTICS = {
    f"mip_heuristic_run_{name}": False
    for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")
}


def search_integers(
    best: BestCover, core: Links, cuts: OddCuts, outside: float, effort: int | None
) -> None:
    """Branch and bound on the core, which holds the incumbent.

    `outside` is the least that a cover with any other link costs.
    """
    tree, scale = best.instance.tree, cost_scale(best.value, len(best.links))
    program = TreeLP(tree, core, cuts, scale).program
    program.bound_columns(len(tree) - 1 + np.arange(len(core)), 0, 1)
    program.set(presolve="on", simplex_dual_edge_weight_strategy=-1, **NO_HEURISTICS)
    coverage = tree.coverage(best.links.u, best.links.v)[1:]
    start = np.concatenate([coverage, np.isin(core.key, best.links.key)], dtype=float)
    if effort is not None:
        program.set(mip_max_nodes=effort)
    program.watch(
        lambda cost, bound: best.control.report(
            min(best.value, cost / scale), max(best.bound, min(outside, bound / scale))
        )
    )
    solution = program.solve_integral(np.arange(program.columns), best.control, start)
    if solution.values is not None:
        best.offer(core[solution.values[-len(core) :] > 0.5])
    if math.isfinite(solution.bound):
        best.prove(min(outside, solution.bound / scale))
