"""The links within a budget that leave the least exposure, in a graph of any number of pieces."""

import math
from dataclasses import replace

import numpy as np

from netaug.arrays import Floats, Mask
from netaug.solvers.budget.program import Spending
from netaug.solvers.budget.search import least_exposure
from netaug.solvers.connectivity.islands import augment_separately
from netaug.solvers.control import Control
from netaug.solvers.cuts.forest import Forest
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.methods import choose_method
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.pool import Pool
from netaug.solvers.pools.screened import within
from netaug.solvers.wtap.instance import Cover, Instance

FULL_PLAN_TIME = 0.25  # of the limit
GRACE_SECONDS = 0.5  # past the deadline, for covering the same bridges more cheaply


def spend(
    graph: Graph,
    forest: Forest,
    exposure: Floats,
    pool: Pool,
    forced: Links,
    budget: float,
    control: Control,
) -> Cover:
    """Choose links within the graph's pieces. The cover's `lower_bound` is on exposure.

    `forest` holds the graph's bridges, and `exposure` is by its edges. The `forced` links are
    paid for out of the budget, and are not among the cover's keys.
    """
    whole = Instance(forest.tree, forest.node_of, within(pool, graph.pieces()))
    wanted = (exposure > 0) & whole.uncovered(forced.mapped(forest.node_of))

    def cheapest(edges: Mask, control: Control) -> Links:
        """Return the cheapest cover of as many of these bridges as can be covered."""
        idle = forest.row_of[forest.bridges & ~edges]
        doubled = graph.plus(graph.u[idle], graph.v[idle])
        augmentation = augment_separately(doubled, pool, 2, choose_method("auto"), control)
        return whole.links(augmentation.cover.keys)

    full = cheapest(wanted, control.for_part(seconds=FULL_PLAN_TIME * control.seconds_left))
    unavoidable = math.fsum(exposure[wanted & whole.uncovered(full)])
    wanted &= ~whole.uncovered(full)
    spending = Spending(
        whole.keeping(wanted), np.append(0, exposure[wanted]), max(budget - forced.total, 0)
    )
    record = {"cost_to_remove_all": forced.total + full.total}
    if spending.affords(full):
        return Cover(full.key, full.total, unavoidable, record)
    spending = _in_units_of_the_budget(spending)
    seeds = spending.instance.links(full.key)
    plan, bound = least_exposure(spending, seeds, control.after_spending(unavoidable))
    plan = whole.links(plan.key)
    # Money that removes no more exposure is better left unspent.
    with_grace = replace(control.for_part(), deadline=control.deadline + GRACE_SECONDS)
    leaner = cheapest(wanted & ~whole.uncovered(plan), with_grace)
    plan = min(plan, leaner, key=lambda links: links.total)
    return Cover(plan.key, plan.total, unavoidable + bound, record)


def _in_units_of_the_budget(spending: Spending) -> Spending:
    """Scale costs by a power of two, so that exposure per cost cannot overflow."""
    budget, exponent = math.frexp(spending.budget)
    out_of_reach = math.ldexp(1.0, exponent + 100)
    pool = spending.instance.pool.repriced(
        lambda cost: np.ldexp(np.minimum(cost, out_of_reach), -exponent)
    )
    return Spending(replace(spending.instance, pool=pool), spending.exposure, budget)
