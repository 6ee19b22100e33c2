"""From a network and a budget to links."""

import math
from dataclasses import replace

import numpy as np

from netaug.arrays import Floats, Mask
from netaug.budget.program import ROUNDING, Spending
from netaug.budget.search import least_exposure
from netaug.candidates.catalogue import Catalogue
from netaug.candidates.links import Links
from netaug.candidates.screened import within
from netaug.connectivity.islands import raise_separately
from netaug.control import Control
from netaug.cuts.graph import Graph
from netaug.errors import InputError
from netaug.exposure.forest import Forest
from netaug.exposure.ranking import bridge_km
from netaug.methods import Method
from netaug.network import Network
from netaug.wtap.instance import Cover, Instance

FULL_PLAN_TIME = 0.25  # of the limit
SEARCH_TIME = 0.95  # of what is then left


def spend(
    network: Network,
    catalogue: Catalogue,
    weight: Floats,
    budget: float,
    method: Method,
    control: Control,
) -> Cover:
    """Its `lower_bound` is on exposure. Links stay within today's pieces."""
    forced, forest = catalogue.forced, Forest.of(len(network.sites), network._ends)
    if forced.total > budget * (1 + ROUNDING):
        raise InputError(
            f"The links under --force cost {forced.total:,.6g}, and --budget is {budget:,.6g}."
        )
    graph = Graph(len(network.sites), *network._ends.T)
    whole = Instance(forest.tree, forest.node_of, within(catalogue.pool, graph.pieces()))
    exposure = forest.exposure(bridge_km(network, forest), weight)
    wanted = (exposure > 0) & whole.uncovered(forced.mapped(forest.node_of))

    def cheapest(edges: Mask, control: Control) -> Links:
        """The cheapest cover of as many of these bridges as can be covered."""
        doubled = network._ends[forest.row_of[forest.bridges & ~edges]]
        raised = raise_separately(graph.plus(*doubled.T), catalogue.pool, 2, method, control)
        return whole.links(raised.cover.keys)

    full = cheapest(wanted, control.for_part(seconds=FULL_PLAN_TIME * control.seconds_left))
    unavoidable = math.fsum(exposure[wanted & whole.uncovered(full)])
    wanted &= ~whole.uncovered(full)
    instance = whole.keeping(wanted)
    spending = Spending(instance, np.append(0, exposure[wanted]), max(budget - forced.total, 0))
    record = {"cost_to_remove_all": forced.total + full.total}
    if spending.affords(full):
        return Cover(full.key, full.total, unavoidable, record)
    deadline = control.for_part(seconds=SEARCH_TIME * control.seconds_left).deadline
    searching = replace(control.after_spending(unavoidable), deadline=deadline)
    plan, bound = least_exposure(spending, instance.links(full.key), searching)
    # Money that removes no more exposure is better left unspent.
    leaner = cheapest(wanted & ~whole.uncovered(whole.links(plan.key)), control.for_part())
    plan = min(plan, leaner, key=lambda links: links.total)
    return Cover(plan.key, plan.total, unavoidable + bound, record)
