"""Links that may run anywhere: straight, but for the terrain and the cables in their way."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from netaug.arrays import Floats
from netaug.candidates.ground.chart import End
from netaug.candidates.ground.detours import Detour, find_detour
from netaug.candidates.ground.open_country import OpenCountry
from netaug.candidates.ground.stations import stations, stations_around
from netaug.model.costs import cost_of
from netaug.model.flat_line import Polyline
from netaug.planning.ground.gates import gates_through
from netaug.planning.ground.job import Job, Run
from netaug.planning.ground.laying import Offer
from netaug.planning.ground.layout import Layout
from netaug.planning.ground.pricing import PriceList
from netaug.planning.ground.sketch import Obstacle, Sketch
from netaug.solvers.pools.all_pairs import AllPairs
from netaug.solvers.pools.routed import Routed

STATIONS, LATER_STATIONS = 700, 100  # at even steps, in the first round and in those after it
BUDGET_STATIONS = 200  # fewer, since a budget lists its links


class OverCountry:
    bridged = True

    def __init__(self, job: Job, *, splicing: bool = True) -> None:
        self._job, self._splicing = job, splicing

    def ends(self, spots: Floats | None) -> list[End]:
        chart = self._job.chart
        if spots is None:
            return stations(chart, BUDGET_STATIONS if self._job.is_budgeted else STATIONS)
        return stations(chart, LATER_STATIONS, stations_around(chart, spots))

    def offer(self, layout: Layout, failed: Sequence[Run]) -> Offer:
        job, prices = self._job, PriceList(layout, failed)
        points = np.nan_to_num(layout.points)
        country = OpenCountry(job.terrain, points)
        root = layout.graph.nodes - len(points)

        def least_cost(km: Floats) -> Floats:
            return np.where(1000 * km > job.max_metres, np.inf, cost_of(km, job.costs))

        straight = AllPairs(
            positions=np.pad(job.chart.positions(points), ((0, root), (0, 0))),
            usable=np.pad(prices.usable, (0, root)),
            barred=np.empty((0, 2), dtype=np.int64),
            tariff=least_cost,
            geographic=True,
        )
        pool = Routed(straight, lambda u, v: prices.cost(u, v, country.metres(u, v)))
        served = replace(straight, usable=straight.usable & (layout.group >= 0))
        seeds = pool.links(
            np.union1d(served.seeds(int(job.target.k) + 4).key, straight.seeds(3).key)
        )
        return Offer(
            pool,
            seeds[np.isfinite(seeds.cost)],
            country.guide,
            f"routed links between {layout.in_words}",
        )

    def guide(self, source: End, target: End) -> Floats | None:
        country = OpenCountry(self._job.terrain, np.array([source.point, target.point]))
        reached = np.isfinite(country.metres(np.array([0]), np.array([1]))[0])
        return country.guide(0, 1) if reached else None

    def route(
        self, sketch: Sketch, run: Run, guide: Floats, obstacles: Sequence[Obstacle], window: Any
    ) -> list[Run] | None:
        chart = self._job.chart
        zone = shapely.union_all([obstacle.zone for obstacle in obstacles])
        splicing = self._splicing and not run.forced
        gates = gates_through(
            sketch, obstacles, zone, shapely.linestrings(guide), splicing=splicing
        )
        line = Polyline(guide)
        start, stop = chart.exposed(line, run.source.site, run.target.site)
        shelter = np.array([start, line.length - stop]).clip(0)
        detour = find_detour(self._job.terrain, guide, zone, gates, window, shelter)
        return None if detour is None else _runs_of(run, detour)


def _runs_of(run: Run, detour: Detour) -> list[Run]:
    """Split the detour at its crossovers."""
    runs, source = [], run.source
    points: list[Floats] = []
    for number, point in enumerate(detour.points):
        points.append(point)
        gate = detour.gates.get(number)
        if gate and gate.splices:
            last, first = gate.splices
            runs.append(Run(source, last, Polyline(np.array([*points, last.point]))))
            source, points = first, [first.point]
    return [*runs, replace(run, source=source, line=Polyline(np.array(points)))]
