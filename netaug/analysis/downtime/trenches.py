"""The stretches along which cables lie in one corridor."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from netaug.model.flat_line import Polyline
from netaug.model.network import Network
from netaug.model.plane import Plane
from netaug.model.polylines import line_of, span_lines
from netaug.model.results import Link
from netaug.model.target import END_SHARE, END_WIDTHS


@dataclass(frozen=True)
class Stretch:
    """This `share` of the `cable` lies within the corridor's width of the other `cables`."""

    cable: int
    share: float
    cables: tuple[int, ...]


def shared_stretches(
    network: Network, links: Sequence[Link], width: float, *, first: int = 0
) -> list[Stretch]:
    """List them for the spans and then the links, from the cable `first` on. Ends are exempt."""
    index, plane = network.arrays.index, Plane.under(network, "`corridor`")
    routes = [line_of(network, index[k.source], index[k.target], k.geometry) for k in links]
    routes = span_lines(network) + routes
    points, owner = plane.lines(routes)
    parts = np.split(points, np.searchsorted(owner, np.arange(1, len(routes))))
    lines = [shapely.LineString(part) if len(part) > 1 else None for part in parts]
    middles = np.array([_middle(line, width) for line in lines], dtype=object)
    one, other = shapely.STRtree(middles).query(middles[first:], "dwithin", width)
    one += first
    one, other = one[one != other].tolist(), other[one != other].tolist()
    reach = {cable: middles[cable].buffer(width) for cable in set(other)}
    beside = defaultdict(list)
    for cable, neighbour in zip(one, other, strict=True):
        for start, stop in _within(middles[cable], reach[neighbour]):
            beside[cable].append((start, stop, neighbour))
    return [
        Stretch(cable, length / shapely.length(lines[cable]), cables)
        for cable, overlaps in beside.items()
        for cables, length in _lengths_by_company(cable, overlaps).items()
    ]


def _middle(line: Any, width: float) -> Any:
    if line is None:
        return None
    end = np.clip(END_SHARE * line.length, END_WIDTHS[0] * width, END_WIDTHS[1] * width)
    return Polyline(shapely.get_coordinates(line)).between(end, line.length - end)


def _within(line: Any, area: Any) -> list[tuple[float, float]]:
    """Return the distances along the line between which it lies in the area."""
    parts = [part for part in shapely.get_parts(line.intersection(area)) if part.length]
    middles = shapely.line_interpolate_point(parts, 0.5, normalized=True) if parts else []
    return [
        (at - part.length / 2, at + part.length / 2)
        for part, at in zip(parts, map(line.project, middles), strict=True)
    ]


def _lengths_by_company(
    cable: int, overlaps: list[tuple[float, float, int]]
) -> dict[tuple[int, ...], float]:
    """Return how far the cable runs with just each set of others."""
    changes = [(start, 1, other) for start, _, other in overlaps]
    changes += [(stop, -1, other) for _, stop, other in overlaps]
    present: Counter[int] = Counter()
    lengths: dict[tuple[int, ...], float] = defaultdict(float)
    for (at, change, other), (until, _, _) in pairwise(sorted(changes)):
        present[other] += change
        if +present and until > at:
            lengths[tuple(sorted([cable, *+present]))] += until - at
    return lengths
