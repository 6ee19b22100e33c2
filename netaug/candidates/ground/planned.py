"""A map's unbuilt spans as lines between sites, splices and each other."""

import math
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree

from netaug.arrays import Floats
from netaug.candidates.ground.chart import Chart, End
from netaug.candidates.ground.stations import can_splice
from netaug.model.flat_line import Polyline
from netaug.model.network import Network, Span
from netaug.model.polylines import line_of


def planned_lines(chart: Chart, reach: float) -> list[tuple[Span, End, End, Polyline]]:
    """Return each unbuilt span's stretches, with their two ends.

    A span is cut where it passes a site, or where another ends on it. An end joins the site or
    else the cable within `reach` metres. Other ends that near each other are one joint.
    """
    network = chart.network
    spans, lines = [], []
    for span in network.planned:
        if (route := _route(network, span)) is not None:
            spans.append(span)
            lines.append(chart.flat(route))
    tips = np.array([line.points[[0, -1]] for line in lines]).reshape(-1, 2)
    stops = shapely.points(np.vstack([chart.sites[network.arrays.located], tips]))
    index, ends = shapely.STRtree(stops), _Ends(chart, reach)
    stretches = []
    for span, line in zip(spans, lines, strict=True):
        shape = shapely.linestrings(line.points)
        passed = np.sort(shape.project(stops[index.query(shape, "dwithin", reach)]))
        marks = [0.0]
        for mark in passed.tolist():
            if marks[-1] + 2 * reach < mark < line.length - 2 * reach:
                marks.append(mark)
        marks.append(line.length)
        nodes = [ends.at(point) for point in line.at(marks)]
        for place, site in (0, span.source), (-1, span.target):
            if site and network.site(site).position:
                nodes[place] = chart.site_end(network.arrays.index[site])
        for (start, source), (stop, target) in pairwise(zip(marks, nodes, strict=True)):
            if source != target and stop > start:
                drawn = shapely.get_coordinates(line.between(start, stop))
                points = np.vstack([source.point, drawn, target.point])
                stretches.append((span, source, target, Polyline(points)))
    return stretches


def _route(network: Network, span: Span) -> Floats | None:
    if span.source and span.target:
        index = network.arrays.index
        line = line_of(network, index[span.source], index[span.target], span.geometry)
        return line if len(line) else None
    return span.geometry


class _Ends:
    def __init__(self, chart: Chart, reach: float) -> None:
        self._chart, self._reach = chart, reach
        self._located = np.flatnonzero(chart.network.arrays.located)
        self._sites = KDTree(chart.sites[self._located])
        self._made: list[End] = []

    def at(self, point: Floats) -> End:
        chart = self._chart
        miss, nearest = self._sites.query(point)
        if miss <= self._reach:
            return chart.site_end(int(self._located[nearest]))
        for end in self._made:
            if math.dist(end.point, point) <= self._reach:
                return end
        end = End(*point.tolist())
        lines = np.array(
            [line and shapely.linestrings(line.points) for line in chart.lines], object
        )
        near = np.flatnonzero(shapely.dwithin(lines, shapely.Point(point), self._reach))
        if len(near):
            span = int(near[shapely.distance(lines[near], shapely.Point(point)).argmin()])
            along = lines[span].project(shapely.Point(point))
            [end] = chart.splice_ends(span, np.array([along]))
            if not can_splice(chart, end):
                return chart.site_end(
                    int(chart.network.arrays.ends[span, int(2 * along > lines[span].length)])
                )
        self._made.append(end)
        return end
