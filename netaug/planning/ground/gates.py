"""The places at which a link may cross a cable that it should keep clear of."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from netaug.arrays import Floats
from netaug.candidates.ground.chart import End
from netaug.candidates.ground.detours import CLEARANCE, Gate
from netaug.candidates.ground.stations import SPACING, can_splice
from netaug.model.flat_line import Polyline
from netaug.planning.ground.sketch import Obstacle, Sketch

MOST_GATES = 24
# In corridor widths.
POSTS = (1.08 * CLEARANCE, 1.6 * CLEARANCE, 2.5 * CLEARANCE, 4 * CLEARANCE)  # from the cable
OVERLAP = 1.6  # of the two links of a crossover
BYPASS = 12.0  # about the cable that it takes to bridge a fatal crossing afterwards


def gates_through(
    sketch: Sketch, obstacles: Sequence[Obstacle], zone: Any, paths: Any, *, splicing: bool
) -> list[Gate]:
    """Return gates where the `paths` cross the obstacles' cables, and some along those.

    With `splicing`, a link crosses a span that it protects by a **crossover**: it is spliced in,
    and a second link leaves on the other side from a little way back.
    """
    job, width = sketch.job, sketch.job.chart.width
    two_splices = (2 * job.splice_cost + job.costs.fixed) / max(job.per_metre, 1e-12)
    shapely.prepare(zone)
    gates: list[Gate] = []
    if splicing and job.target.survive != "site":
        gates += _through_sites(sketch, obstacles, zone, paths)
    along_cables = [obstacle for obstacle in obstacles if obstacle.site < 0]
    for obstacle, line, along in _stations(sketch, along_cables, paths):
        ends = _crossover(sketch, obstacle, line, along) if splicing else None
        tangent = np.diff(line.at([along - width, along + width]), axis=0)[0]
        normal = np.array([-tangent[1], tangent[0]]) / (np.hypot(*tangent) or 1)
        start, stop = (end.point for end in ends) if ends else (line.at(along),) * 2
        toll = two_splices if ends else 0.0
        if obstacle.fatal and not ends:
            # A span can be bridged close by. Another new link cannot be spliced into.
            toll = (
                two_splices + BYPASS * width + (obstacle.cable >= sketch.first_run) * paths.length
            )
        for side in normal, -normal:
            entry, exit = _post(zone, start, side * width), _post(zone, stop, -side * width)
            if entry is not None and exit is not None:
                metres = math.dist(entry, start) + math.dist(stop, exit)
                gates.append(Gate(entry, exit, metres + toll, ends))
    return gates


def _through_sites(
    sketch: Sketch, obstacles: Sequence[Obstacle], zone: Any, paths: Any
) -> Iterator[Gate]:
    """Yield gates at which a link ends at a site on its way, and a second goes on from there."""
    job, chart = sketch.job, sketch.job.chart
    sites = np.unique([obstacle.site for obstacle in obstacles if obstacle.site >= 0]).astype(int)
    nearest = np.argsort(shapely.distance(paths, shapely.points(chart.sites[sites])))
    reach, (start, stop) = chart.shelter(math.inf), shapely.get_coordinates(paths)[[0, -1]]
    turns = np.radians([0, 15, -15, 30, -30, 45, -45, 65, -65, 90, -90])
    for end in map(chart.site_end, sites[nearest[: MOST_GATES // 3]].tolist()):
        posts = []
        for towards in start, stop:
            angle = math.atan2(*(towards - end.point)[::-1]) + turns
            ring = end.point + reach * np.column_stack([np.cos(angle), np.sin(angle)])
            posts += list(ring[~shapely.intersects_xy(zone, *ring.T)][:1])
        if len(posts) == 2:
            toll = 2 * reach + job.costs.fixed / max(job.per_metre, 1e-12)
            yield Gate(posts[0], posts[1], toll, (end, end))


def _stations(
    sketch: Sketch, obstacles: Sequence[Obstacle], paths: Any
) -> list[tuple[Obstacle, Polyline, float]]:
    width, crossings, others = sketch.job.chart.width, [], []
    step = max(paths.length / MOST_GATES, 3 * width)
    for obstacle in {obstacle.cable: obstacle for obstacle in reversed(obstacles)}.values():
        shape = sketch.lines[obstacle.cable]
        if shape is None or shape.geom_type != "LineString":
            continue
        line = Polyline(shapely.get_coordinates(shape))
        met = shapely.points(shapely.get_coordinates(shape & paths))
        marks = np.unique((shapely.line_locate_point(shape, met) / (3 * width)).round()) * 3 * width
        crossings += [(obstacle, line, min(mark, line.length)) for mark in marks.tolist()]
        count = 1 + int(line.length / step)
        marks = (np.arange(count) + 0.5) * line.length / count
        others += [(obstacle, line, mark) for mark in marks.tolist()]
    crossings = crossings[:: 1 + len(crossings) // MOST_GATES]
    off = shapely.distance(paths, [shapely.Point(line.at(mark)) for _, line, mark in others])
    nearest = np.argsort(off)[: max(MOST_GATES - len(crossings), MOST_GATES // 3)]
    return crossings + [others[at] for at in nearest.tolist()]


def _crossover(
    sketch: Sketch, obstacle: Obstacle, line: Polyline, along: float
) -> tuple[End, End] | None:
    """Return where the first link ends and the second starts, if there is room for them."""
    if not obstacle.onwards:
        return None
    job, chart, edge = sketch.job, sketch.job.chart, obstacle.cable
    span, room = int(sketch.layout.span[edge]), (SPACING + OVERLAP / 2) * chart.width
    # The two links would count on the stretch between them, which fails with the span's group.
    if job.span_groups[span] or not room <= along <= line.length - room:
        return None
    start = max(chart.exposed_spans[span, 0], sketch.layout.stretch[edge, 0])
    offsets = obstacle.onwards * OVERLAP * chart.width * np.array([0.5, -0.5])
    first, second = chart.splice_ends(span, start + along + offsets)
    near = shapely.dwithin(shapely.Point(line.at(along)), sketch.lines, 3 * chart.width)
    if near.sum() > 1 or math.dist(first.point, second.point) < 1.3 * chart.width:
        return None
    return (first, second) if can_splice(chart, first) and can_splice(chart, second) else None


def _post(zone: Any, start: Floats, way: Floats) -> Floats | None:
    points = start + np.array(POSTS)[:, None] * way
    clear = np.flatnonzero(~shapely.intersects_xy(zone, *points.T))
    return points[clear[0]] if len(clear) else None
