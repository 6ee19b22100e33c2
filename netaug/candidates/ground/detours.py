"""The cheapest way between two points that keeps clear of some cables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from scipy.sparse import csgraph

from netaug.arrays import Floats, Ints
from netaug.candidates.ground.chart import End
from netaug.candidates.ground.corners import Corners, corners_of
from netaug.candidates.ground.terrain import Terrain

# In corridor widths. What is over 1 allows for drawing round curves with straight lines.
CLEARANCE = 1.15
EXITS = (1.25, 1.8, 2.6, 4.0)  # the distances at which a way may leave an end that is not clear
MOST_CORNERS, NEAR_PORTALS = 140, 30
BEND_TOLL = 0.01  # in widths, so that of two ways as long, the straighter wins


@dataclass(frozen=True)
class Gate:
    """A way through an obstacle, from `entry` to `exit`, for `toll` weighted metres.

    With `splices`, the link ends at the first and a second link goes on from the other.
    """

    entry: Floats
    exit: Floats
    toll: float
    splices: tuple[End, End] | None = None


@dataclass(frozen=True)
class Detour:
    """The points of a way. `gates` has those that it takes, by the number of the entry's point."""

    points: Floats
    gates: dict[int, Gate]
    metres: float


def zone_round(shapes: Sequence[Any], distance: float) -> Any:
    """Return the area within a distance of the shapes."""
    simple = shapely.simplify(np.array(shapes, dtype=object), 0.025 * distance)
    return shapely.union_all(shapely.buffer(simple, distance, quad_segs=3))


def find_detour(
    terrain: Terrain, guide: Floats, zone: Any, gates: Sequence[Gate], window: Any, shelter: Floats
) -> Detour | None:
    """Return the cheapest way that is found between the guide's ends, within the window.

    It stays out of the zone, except through the gates and in leaving an end. Its two ends may run
    through the zone for their `shelter`, or else for as short a way as gets them out.
    """
    shapely.prepare(zone)
    gates = [gate for gate in gates if _is_open(terrain, zone, gate)]
    width, path = terrain.chart.width, shapely.linestrings(guide)
    portals = terrain.portals[shapely.contains_xy(window, *terrain.portals.T)]
    nearest = np.argsort(shapely.distance(shapely.points(portals), path))[:NEAR_PORTALS]
    turns = np.vstack([guide[1:-1], portals[nearest]])
    corners = corners_of(zone, 0.03 * width, MOST_CORNERS, window)
    rough = _Graph(terrain, zone, guide[[0, -1]], shelter, turns, corners, gates).shortest()
    if rough is None or corners.slack < width / 4:
        return rough
    # The corners stood well off, so those along the way are drawn again more closely.
    beside = shapely.linestrings(rough.points).buffer(4 * corners.slack, quad_segs=2) & window
    corners = corners_of(
        zone & beside.buffer(4 * corners.slack), 0.03 * width, MOST_CORNERS, beside
    )
    turns, taken = rough.points[1:-1], list(rough.gates.values())
    return _Graph(terrain, zone, guide[[0, -1]], shelter, turns, corners, taken).shortest() or rough


def _is_open(terrain: Terrain, zone: Any, gate: Gate) -> bool:
    if shapely.intersects_xy(zone, *np.array([gate.entry, gate.exit]).T).any():
        return False
    stops = np.array([gate.entry, *(end.point for end in gate.splices or ()), gate.exit])
    return not terrain.bars(stops[:-1], stops[1:]).any()


class _Graph:
    """The visibility graph. Its nodes are the two ends, the gates, exits, turns and corners."""

    def __init__(
        self,
        terrain: Terrain,
        zone: Any,
        ends: Floats,
        shelter: Floats,
        turns: Floats,
        corners: Corners,
        gates: Sequence[Gate],
    ) -> None:
        self._terrain, self._zone, self._gates = terrain, zone, gates
        posts = np.array([(gate.entry, gate.exit) for gate in gates]).reshape(-1, 2)
        self._exits = [self._exits_from(ends[end], shelter[end]) for end in (0, 1)]
        self._corners = corners[~shapely.intersects_xy(zone, *corners.points.T)]
        turns = turns[~shapely.intersects_xy(zone, *turns.T)]
        self._points = np.vstack([ends, posts, *self._exits, turns, self._corners.points])

    def shortest(self) -> Detour | None:
        count = len(self._points)
        weight = np.full((count, count), np.inf)
        u, v = self._sight_lines()
        weight[u, v] = weight[v, u] = self._metres(u, v)
        first = 2 + 2 * len(self._gates)
        for end, exits in enumerate(self._exits):
            ring = first + np.arange(len(exits))
            weight[end, ring] = weight[ring, end] = self._metres(np.full(len(ring), end), ring)
            first += len(exits)
        gate_at = {}
        for entry, gate in zip(range(2, count, 2), self._gates, strict=False):
            if gate.toll < weight[entry, entry + 1]:
                weight[entry, entry + 1], gate_at[entry, entry + 1] = gate.toll, gate
        weight += BEND_TOLL * self._terrain.chart.width
        metres, before = csgraph.dijkstra(weight, indices=0, return_predecessors=True)
        if math.isinf(metres[1]):
            return None
        nodes = [1]
        while nodes[-1]:
            nodes.append(int(before[nodes[-1]]))
        nodes.reverse()
        steps = enumerate(pairwise(nodes))
        taken = {at: gate_at[step] for at, step in steps if step in gate_at}
        return Detour(self._points[nodes], taken, float(metres[1]))

    def _sight_lines(self) -> tuple[Ints, Ints]:
        points, first_corner = self._points, len(self._points) - len(self._corners.points)
        u, v = np.triu_indices(len(points), 1)
        useful = np.ones(len(u), dtype=bool)
        for end, other in (u, v), (v, u):
            at = np.flatnonzero(end >= first_corner)
            useful[at] &= self._corners.are_tangent(end[at] - first_corner, points[other[at]])
        # An end or a gate may lie in a bay of the corners' outline, with no tangent to take.
        near = 6 * self._corners.slack + 3 * self._terrain.chart.width
        useful |= (u < first_corner) & (np.hypot(*(points[u] - points[v]).T) < near)
        u, v = u[useful], v[useful]
        segments = shapely.linestrings(np.stack([points[u], points[v]], axis=1))
        clear = ~shapely.intersects(self._zone, segments)
        return u[clear], v[clear]

    def _metres(self, u: Ints, v: Ints) -> Floats:
        return self._terrain.weighted_metres(self._points[u], self._points[v], (u < 2, v < 2))

    def _exits_from(self, end: Floats, shelter: float) -> Floats:
        width = self._terrain.chart.width
        if not shapely.dwithin(self._zone, shapely.Point(end), max(shelter, width)):
            return np.empty((0, 2))
        angle = np.linspace(0, 2 * np.pi, 24, endpoint=False)
        ways = np.column_stack([np.cos(angle), np.sin(angle)])
        for reach in (shelter, *(widths * width for widths in EXITS if widths * width > shelter)):
            ring = end + reach * ways
            clear = ~shapely.intersects_xy(self._zone, *ring.T)
            if clear.any():
                return np.asarray(ring[clear] if reach else ring[:0])
        return np.empty((0, 2))
