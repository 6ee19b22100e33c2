"""From fractions of links, or too few links, to a plan."""

import numpy as np

from netaug.arrays import Ints, least_per_group
from netaug.solvers.control import Control
from netaug.solvers.covering.problem import Family
from netaug.solvers.covering.relaxation import NOISE, Relaxation, Solution
from netaug.solvers.covering.rows import Row, Table
from netaug.solvers.pools.links import Links

BATCH = 0.2  # the share of the fractional links that one round may build
HASTY_STEPS = 3  # between searches for cuts
LEAST_BATCH = 0.01  # of all links in use, so that a large LP is not solved again for each last one


def round_iteratively(lp: Relaxation, control: Control, *, hasty: bool = False) -> Links | None:
    """Build the largest fractions and solve again, until all are whole. None if time ran out.

    For edge connectivity some link is always at least half built, so this costs at most twice
    the cut LP (Jain, 2001). A `hasty` rounding gives that up, and seeks cuts only now and then.
    """
    built: Ints = np.empty(0, dtype=np.int64)
    plan, unchecked_steps = None, 0
    while plan is None and (solution := lp.solve(control)):
        if solution.is_whole or not hasty or unchecked_steps == HASTY_STEPS:
            unchecked_steps = 0
            if lp.add_violated_cuts(solution, control) or control.expired:
                continue
        if solution.is_whole:
            plan = solution.links
        else:
            built = np.union1d(built, _next_to_build(solution))
            lp.require(built)
            unchecked_steps += 1
    lp.require()
    return plan


def _next_to_build(solution: Solution) -> Ints:
    partly = solution.x <= 1 - NOISE
    links, x = solution.links[partly], solution.x[partly]
    batch = 1 + int(max(BATCH * len(x), LEAST_BATCH * len(solution.x)))
    order = np.lexsort((links.cost, -x.round(6)))
    order = order[x[order] >= min(0.5, x.max()) - NOISE][:batch]
    # Links that share an end compete, so building one may make the other needless.
    chosen, taken = [], set[int]()
    for key, u, v in zip(
        *(part[order].tolist() for part in (links.key, links.u, links.v)), strict=True
    ):
        if u not in taken and v not in taken:
            chosen.append(key)
            taken.update((u, v))
    return np.array(chosen)


def completed(
    family: Family, links: Links, spare: Links, control: Control
) -> tuple[Links | None, list[Row]]:
    """Add the cheapest spare link across each open cut, until none is left.

    Returns the plan, or None if time ran out, and the cuts that were open.
    """
    was_open: list[Row] = []
    while rows := family.violated(links, np.ones(len(links)), control):
        was_open += rows
        spare = spare[~np.isin(spare.key, links.key)]
        row, link = Table(rows, family.nodes).on(spare).nonzero()
        links = Links.join(links, spare[np.unique(link[least_per_group(row, spare.cost[link])])])
    return None if rows is None else links, was_open
