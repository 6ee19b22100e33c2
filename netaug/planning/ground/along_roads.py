"""Links that follow roads, and are spliced in where a road meets a cable."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse import csgraph

from netaug.arrays import Floats, Ints
from netaug.candidates.ground.chart import End
from netaug.candidates.ground.detours import CLEARANCE, zone_round
from netaug.candidates.ground.road_map import RoadMap
from netaug.model.flat_line import Polyline
from netaug.planning.ground.job import Job, Run
from netaug.planning.ground.laying import Offer
from netaug.planning.ground.layout import Layout, exposed_line
from netaug.planning.ground.pricing import PriceList
from netaug.planning.ground.sketch import Obstacle, Sketch
from netaug.solvers.pools.listed import Listed

NEAREST = 300  # the links that are offered from each end
OFF_ROAD = 1.5  # a metre on the way to a road counts as so many, so that links keep to the roads
SEARCHED_AT_ONCE = 20_000_000  # ends times road points


class AlongRoads:
    bridged = False

    def __init__(self, job: Job, routes: Any) -> None:
        self._job, self._roads = job, RoadMap(job.terrain, routes)
        self._splices = self._roads.splices()

    def ends(self, spots: Floats | None) -> list[End]:
        return self._splices

    def offer(self, layout: Layout, failed: Sequence[Run]) -> Offer:
        """No road is offered that a link runs in already."""
        job, prices = self._job, PriceList(layout, failed)
        laid = [line for run in layout.runs if (line := exposed_line(job.chart, run))]
        zone = zone_round(laid, CLEARANCE * job.chart.width) if laid else None
        ends = [
            end if usable else None for end, usable in zip(layout.ends, prices.usable, strict=True)
        ]
        web = _Web(job, self._roads, ends, zone)
        u, v, metres = web.nearest_pairs()
        cost = prices.cost(u, v, np.where(metres > job.max_metres, np.inf, metres))
        offered = np.isfinite(cost)
        pool = Listed(u[offered], v[offered], cost[offered])
        scope = f"links along the roads between {layout.in_words}"
        if len(ends) > NEAREST + 1:
            scope += f", each to its {NEAREST} nearest"
        return Offer(pool, pool.seeds(8), lambda u, v: cast(Floats, web.way(u, v)), scope)

    def guide(self, source: End, target: End) -> Floats | None:
        return _Web(self._job, self._roads, [source, target], None).way(0, 1)

    def route(
        self, sketch: Sketch, run: Run, guide: Floats, obstacles: Sequence[Obstacle], window: Any
    ) -> list[Run] | None:
        zone = shapely.union_all([obstacle.zone for obstacle in obstacles])
        way = _Web(self._job, self._roads, [run.source, run.target], zone).way(0, 1)
        return None if way is None else [replace(run, line=Polyline(way))]


class _Web:
    """The roads outside a zone, with a node out of each end and another into it.

    So no way passes through a third end, where it would be off the road.
    """

    def __init__(self, job: Job, roads: RoadMap, ends: Sequence[End | None], zone: Any) -> None:
        self._roads, self._ends = roads, ends
        self._first_out, self._first_in = len(roads.points), len(roads.points) + len(ends)
        kept = np.ones(len(roads.u), dtype=bool)
        if zone is not None:
            kept[roads.index.query(shapely.get_parts(zone), "intersects")[1]] = False
        u, v, metres = roads.u[kept], roads.v[kept], roads.metres[kept]
        end, road, off_road = self._ties(job, zone)
        start = np.concatenate([u, v, self._first_out + end, road])
        stop = np.concatenate([v, u, road, self._first_in + end])
        # scipy would take an edge of no length for a missing one.
        weight = np.concatenate([metres, metres, *[OFF_ROAD * off_road] * 2]) + 1e-6
        self._graph = sparse.csr_array((weight, (start, stop)), (self._first_in + len(ends),) * 2)
        # By end, at most this much of a way's weight stands for no cable.
        self._padding = np.zeros(len(ends))
        np.maximum.at(self._padding, end, (OFF_ROAD - 1) * off_road)

    def nearest_pairs(self) -> tuple[Ints, Ints, Floats]:
        """Return pairs of ends, and a weighted length that the way between them is not under."""
        count = len(self._ends)
        metres = np.empty((count, count), dtype=np.float32)
        step = max(1, SEARCHED_AT_ONCE // self._graph.shape[0])
        for start in range(0, count, step):
            sources = self._first_out + np.arange(start, min(start + step, count))
            metres[start : start + step] = csgraph.dijkstra(self._graph, indices=sources)[
                :, self._first_in :
            ]
        near = np.zeros(metres.shape, dtype=bool)
        np.put_along_axis(near, np.argsort(metres, axis=1)[:, : NEAREST + 1], True, axis=1)
        u, v = np.nonzero(np.triu(near | near.T, 1) & np.isfinite(metres))
        points = np.array([end.point if end else (0, 0) for end in self._ends])
        straight = np.hypot(*(points[u] - points[v]).T)
        return u, v, np.maximum(metres[u, v] - self._padding[u] - self._padding[v], straight)

    def way(self, u: int, v: int) -> Floats | None:
        _, before = csgraph.dijkstra(
            self._graph, indices=self._first_out + u, return_predecessors=True
        )
        nodes = [before[self._first_in + v]]
        if nodes[0] < 0:
            return None
        while before[nodes[-1]] < self._first_out:
            nodes.append(before[nodes[-1]])
        return np.vstack([self._point(u), self._roads.points[nodes[::-1]], self._point(v)])

    def _point(self, end: int) -> Floats:
        return cast(End, self._ends[end]).point

    def _ties(self, job: Job, zone: Any) -> tuple[Ints, Ints, Floats]:
        """Return the straight steps from ends to roads: the end, the road's point, the metres."""
        steps = [
            (number, road)
            for number, end in enumerate(self._ends)
            for road in (self._roads.access(end).tolist() if end else ())
        ]
        end, road = np.array(steps, dtype=np.int64).reshape(-1, 2).T
        start = np.array([self._point(number) for number in end.tolist()]).reshape(-1, 2)
        stop = self._roads.points[road]
        metres = job.terrain.weighted_metres(start, stop, (True, False))
        if zone is not None:
            # Every link starts out close to whatever else ends there.
            length = np.maximum(np.hypot(*(stop - start).T), 1e-9)
            own = np.minimum(job.chart.shelter(math.inf) / length, 1)[:, None]
            beyond = shapely.linestrings(np.stack([start + own * (stop - start), stop], axis=1))
            shapely.prepare(zone)
            metres[shapely.intersects(zone, beyond) & (own[:, 0] < 1)] = np.inf
        open_steps = np.isfinite(metres)
        return end[open_steps], road[open_steps], metres[open_steps]
