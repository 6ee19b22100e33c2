"""A budget on the ground: the least exposure, by links that are clear of what they protect."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from netaug.arrays import Floats
from netaug.errors import InputError
from netaug.planning.ground.job import Job, Laid, Run
from netaug.planning.ground.laying import Ways, lay
from netaug.planning.ground.layout import Layout
from netaug.planning.ground.rounds import chosen_runs
from netaug.planning.ground.sketch import Sketch
from netaug.solvers.budget.solving import spend
from netaug.solvers.control import Control
from netaug.solvers.cuts.forest import Forest
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.listed import Listed
from netaug.solvers.pools.pool import Pool, Prices, unpaid
from netaug.solvers.wtap.instance import Cover

MOST_LINKS = 80_000  # the cheapest so many are offered
ATTEMPTS = 5
# Laying moves prices by about this share, so a closer search of the offer would be wasted.
CLOSE_ENOUGH = 0.02
FIRST_TIME = 0.4  # of what is left
# A bridge is measured again on the exported line, which may differ by this share.
MEASURING_ERROR = 1e-5


class _Exposure:
    """The bridges of a layout, and by edge of their forest, what the cut of each puts at risk."""

    def __init__(self, layout: Layout, weight: Floats) -> None:
        graph, chart = layout.graph, layout.job.chart
        self.layout = layout
        self.forest = forest = Forest.of(graph.nodes, np.column_stack([graph.u, graph.v]))
        km = np.full(len(graph.u), np.nan)
        for edge in forest.row_of[forest.bridges].tolist():
            if line := chart.lines[layout.span[edge]]:
                points = shapely.get_coordinates(line.between(*layout.stretch[edge]))
                lifted = chart.lifted(points)
                km[edge] = chart.metres(lifted[:-1], lifted[1:]).sum() / 1000
        at_node = np.pad(weight, (0, graph.nodes - len(weight)))
        if layout.job.target.hubs:
            # The hubs' root outweighs all else, so the far side of a bridge is its lighter.
            at_node *= graph.pieces() == graph.pieces()[-1]
            at_node[-1] = at_node.sum()
        self.of_edge = forest.exposure(km, at_node)

    def spend(self, pool: Pool, forced: Links, budget: float, control: Control) -> Cover:
        return spend(self.layout.graph, self.forest, self.of_edge, pool, forced, budget, control)

    def left_by(self, runs: Sequence[Run]) -> float:
        links = self.layout.links(runs).mapped(self.forest.node_of)
        return float(self.of_edge[self.forest.tree.coverage(links.u, links.v) < 1].sum())


def spend_and_lay(
    job: Job, ways: Ways, forced: list[Run], weight: Floats, budget: float, control: Control
) -> Laid:
    """Laying adds to the links' prices, so less is spent until they fit once laid."""
    layout = Layout(job, ways.ends(None), forced)
    exposure, settled = _Exposure(layout, weight), _priced(layout, forced, budget)
    spendable, bound, best = budget, None, forced
    failed: list[Run] = []
    for _ in range(ATTEMPTS):
        offer = ways.offer(layout, failed)
        useful = Prices(unpaid, ends=exposure.forest.node_of)
        below = math.nextafter(spendable - settled.total, math.inf)
        keys = offer.pool.price(useful, below=below, most=MOST_LINKS, control=Control()).links.key
        links = offer.pool.links(keys)
        limits = control.for_part(
            gap=max(control.gap, CLOSE_ENOUGH), seconds=FIRST_TIME * control.seconds_left
        )
        cover = exposure.spend(Listed(links.u, links.v, links.cost), settled, spendable, limits)
        if bound is None:
            bound, scope = cover.lower_bound, offer.scope
            if len(keys) == MOST_LINKS:
                scope = f"the {MOST_LINKS:,} cheapest {scope}"
        chosen = chosen_runs(layout, offer, keys[cover.keys])
        runs, unlaid = lay(job, ways, forced, chosen, strict=True)
        excess = math.fsum(link.cost for link in job.measure(runs)) - budget
        best = min(
            best, _cut_to(job, runs, weight, budget), key=lambda some: _left(job, some, weight)
        )
        if (excess <= 0 and not unlaid) or control.expired:
            break
        failed += unlaid
        if excess > 0:
            spendable = max(settled.total + cover.cost - 1.1 * excess, settled.total)
    return Laid(best, (bound or 0.0) * (1 - MEASURING_ERROR), scope, is_whole=False)


def spend_among(
    job: Job, runs: Sequence[Run], scope: str, weight: Floats, budget: float, control: Control
) -> Laid:
    """Spend on those of the runs that no dig takes together with a span that they protect."""
    forced = [run for run in runs if run.forced]
    everywhere = shapely.box(*job.chart.bounds[0] - 1e6, *job.chart.bounds[1] + 1e6)
    free = [
        run
        for run in runs
        if not run.forced
        and not any(one.fatal for one in Sketch(job, [run]).conflicts(0, [run], everywhere))
    ]
    layout = Layout(job, (), [*forced, *free])
    links, cost = layout.links(free), np.array([link.cost for link in job.measure(free)])
    settled = _priced(layout, forced, budget)
    cover = _Exposure(layout, weight).spend(
        Listed(links.u, links.v, cost), settled, budget, control
    )
    chosen = [free[key] for key in cover.keys.tolist()]
    bound = cover.lower_bound * (1 - MEASURING_ERROR)
    return Laid(forced + chosen, bound, f"{scope} that are diverse", is_whole=False)


def _priced(layout: Layout, forced: Sequence[Run], budget: float) -> Links:
    cost = np.array([link.cost for link in layout.job.measure(forced)])
    if cost.sum() > budget:
        raise InputError(
            f"The links under `force` cost {cost.sum():,.6g}, and `budget` is {budget:,.6g}."
        )
    return replace(layout.links(forced), cost=cost)


def _left(job: Job, runs: Sequence[Run], weight: Floats) -> float:
    return _Exposure(Layout(job, (), runs), weight).left_by(runs)


def _cut_to(job: Job, runs: list[Run], weight: Floats, budget: float) -> list[Run]:
    """Drop the runs that remove the least exposure for their cost, until the rest fit."""
    exposure = _Exposure(Layout(job, (), runs), weight)
    cost = dict(zip(runs, (link.cost for link in job.measure(runs)), strict=True))

    def worth(run: Run) -> float:
        loss = exposure.left_by([other for other in cost if other is not run]) - exposure.left_by(
            [*cost]
        )
        return loss / max(cost[run], 1e-100)

    while math.fsum(cost.values()) > budget:
        del cost[min((run for run in cost if not run.forced), key=worth)]
    return list(cost)
