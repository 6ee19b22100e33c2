"""The points on existing cable that are offered as splices."""

import bisect
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from netaug.arrays import Floats, Ints
from netaug.candidates.ground.chart import Chart, End

# In corridor widths. No one dig may take the links at two splices.
SPACING = 2.5
# A splice keeps this far from the sheltered stretch of its span.
MARGIN = 1.1
FEET = 2  # the cables nearest to a site, each of which gets a splice opposite it


def stations(chart: Chart, about: int, wanted: Sequence[End] = ()) -> list[End]:
    """Offer splices opposite the sites, where cables part, and `about` so many at even steps."""
    lengths = np.diff(chart.exposed_spans, axis=1)[:, 0].clip(0)
    step = max(float(lengths.sum()) / about, 2 * SPACING * chart.width)
    even = []
    for span in np.flatnonzero(lengths).tolist():
        count = int(lengths[span] // step)
        marks = chart.exposed_spans[span, 0] + lengths[span] * (np.arange(count) + 0.5) / (
            count or 1
        )
        even += chart.splice_ends(span, marks)
    return thinned(chart, [*wanted, *_partings(chart), *_feet(chart), *even])


def stations_around(chart: Chart, spots: Floats) -> list[End]:
    """Offer splices at growing distances from each spot, on every cable near it."""
    steps = np.array([1.5, 4.1, 7, 12, 24, 48]) * chart.width
    spot, span = chart.span_index.query(shapely.points(spots), "dwithin", steps[-2])
    nearest = along_spans(chart, span, spots[spot])
    ends = []
    for step in steps:
        for number, mark in zip(span.tolist(), nearest.tolist(), strict=True):
            ends += chart.splice_ends(number, np.array([mark - step, mark + step]))
    return thinned(chart, ends)


def can_splice(chart: Chart, end: End) -> bool:
    """Tell whether the point is well inside its span's exposed stretch, and on no twin of it."""
    start, stop = chart.exposed_spans[end.span]
    if not start + MARGIN * chart.width <= end.along <= stop - MARGIN * chart.width:
        return False
    # A saved splice names its span by the two sites, so it must not lie on two such spans.
    ends = chart.network.arrays.ends
    near = chart.span_index.query(shapely.Point(end.x, end.y), "dwithin", 20.0)
    return sum({*ends[other]} == {*ends[end.span]} for other in near) <= 1


def thinned(chart: Chart, ends: Sequence[End]) -> list[End]:
    """Keep the possible splices that are not too near an earlier one on their span."""
    marks: dict[int, list[float]] = defaultdict(list)
    kept = []
    for end in ends:
        own = marks[end.span]
        at = bisect.bisect(own, end.along)
        neighbours = own[max(at - 1, 0) : at + 1]
        crowded = any(abs(mark - end.along) < SPACING * chart.width for mark in neighbours)
        if not crowded and can_splice(chart, end):
            own.insert(at, end.along)
            kept.append(end)
    return kept


def _feet(chart: Chart) -> list[End]:
    """Two splices opposite each site that has at most one cable, so that it can have two links."""
    network, index = chart.network, chart.span_index
    degree = np.bincount(network.arrays.ends.ravel(), minlength=len(network.sites))
    weak = np.flatnonzero(network.arrays.located & (degree < 2) & (chart.sheltered | (degree > 0)))
    drawn = np.flatnonzero(~shapely.is_missing(index.geometries))
    if not len(drawn):
        return []
    ends = []
    for site in weak.tolist():
        spot = shapely.Point(chart.sites[site])
        reach = 2 * index.query_nearest(spot, return_distance=True)[1][0] + 10 * chart.width
        near = index.query(spot, "dwithin", reach)
        near = near[(network.arrays.ends[near] != site).all(axis=1)]
        near = near[np.argsort(shapely.distance(index.geometries[near], spot))[:FEET]]
        feet = along_spans(chart, near, chart.sites[np.full(len(near), site)])
        for span, foot in zip(near.tolist(), feet.tolist(), strict=True):
            ends += chart.splice_ends(span, foot + np.array([-0.51, 0.51]) * SPACING * chart.width)
    return ends


def _partings(chart: Chart) -> list[End]:
    """Splices just beyond each place where one dig takes several cables, as at a junction."""
    index, width = chart.span_index, chart.width
    one, other = index.query(index.geometries, "dwithin", width)
    one, other = one[one != other], other[one != other]
    reach = np.full(len(index.geometries), None)
    near = np.unique(other)
    reach[near] = shapely.buffer(index.geometries[near], 1.8 * width, quad_segs=2)
    ends = []
    for span in np.unique(one).tolist():
        shared = shapely.union_all(reach[other[one == span]])
        points = shapely.get_coordinates(index.geometries[span].intersection(shared.boundary))
        ends += chart.splice_ends(span, along_spans(chart, np.full(len(points), span), points))
    return ends


def along_spans(chart: Chart, spans: Ints, points: Floats) -> Floats:
    """Return how far along each span its exposed stretch comes nearest to a point."""
    stretches = chart.span_index.geometries[spans]
    within = shapely.line_locate_point(stretches, shapely.points(points.reshape(-1, 2)))
    return np.asarray(chart.exposed_spans[spans, 0] + within)
