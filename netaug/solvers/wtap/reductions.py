"""The choices that need no search, made before any solver runs."""

import math
from dataclasses import replace

import numpy as np

from netaug.arrays import Ints, Mask
from netaug.solvers.control import Control
from netaug.solvers.incumbent import rounded_up
from netaug.solvers.pools.pool import Prices, unpaid
from netaug.solvers.wtap.instance import Cover, Instance, Solver
from netaug.solvers.wtap.redundancy import drop_redundant


def solve_reduced(instance: Instance, solver: Solver, control: Control) -> Cover:
    """Cover every edge that can be covered. The solver sees only links of positive cost."""
    return solve_coverable(instance, instance.coverable(), solver, control)


def solve_coverable(instance: Instance, edges: Mask, solver: Solver, control: Control) -> Cover:
    """As `solve_reduced`, given the edges that can be covered."""
    rest = instance.keeping(edges)
    free = []
    while len(keys := _free_links(rest)):
        free.append(keys)
        rest = rest.keeping(rest.uncovered(rest.links(keys)))
    cover = solver(rest, control) if len(rest.tree) > 1 else Cover(np.empty(0, np.int64), 0, 0)
    links = drop_redundant(instance.tree, instance.links(np.concatenate([cover.keys, *free])))
    bound = rounded_up(cover.lower_bound, instance.pool.cost_step())
    return replace(cover, keys=links.key, cost=links.total, lower_bound=min(bound, links.total))


def _free_links(instance: Instance) -> Ints:
    most = 4 * len(instance.tree)
    return instance.price(Prices(unpaid), below=math.ulp(0), most=most, control=Control()).links.key
