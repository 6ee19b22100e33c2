"""Lines on the globe, made fit to be drawn straight from point to point."""

import itertools
import math

import numpy as np

from netaug.arrays import Floats
from netaug.model.geodesy import WGS84

# A chord of this many degrees of longitude strays a few hundred metres from its geodesic.
_STEP_DEGREES = 1.0
_STEP_METRES = 100_000


def wrapped(longitude: Floats) -> Floats:
    """Into -180 to 180. What is there already stays exactly as it is."""
    return np.where(np.abs(longitude) <= 180, longitude, (longitude + 180) % 360 - 180)


def densified(points: Floats) -> Floats:
    """The line with points added along each long geodesic. Longitudes run on past 180."""
    steps = np.abs(points[1:] - points[:-1])
    if steps.max(initial=0) <= _STEP_DEGREES:
        return points
    parts = [points[:1]]
    for (start, end), step in zip(itertools.pairwise(points), steps.tolist(), strict=True):
        if max(step) > _STEP_DEGREES:
            turn = min(step[0] % 360, -step[0] % 360)
            count = int(max(WGS84.inv(*start, *end)[2] / _STEP_METRES, turn / _STEP_DEGREES))
            if count:
                parts.append(np.array(WGS84.npts(start[0], start[1], end[0], end[1], count)))
        parts.append(end[None])
    line = np.concatenate(parts)
    line[1:, 0] -= 360 * np.cumsum(np.round(np.diff(line[:, 0]) / 360))
    return line


def cut_at_seam(line: Floats, centre: float = 0.0) -> list[Floats]:
    """The parts of a continuous line, each within 180 degrees of longitude of `centre`."""
    if np.abs(line[:, 0] - centre).max() <= 180:
        return [line]
    parts: list[list[tuple[float, float]]] = []
    last_turn = None
    for (x0, y0), (x1, y1) in itertools.pairwise(line.tolist()):
        stops = [(x0, y0), (x1, y1)]
        seam = centre + 180 + 360 * math.floor((max(x0, x1) - centre - 180) / 360)
        if min(x0, x1) < seam < max(x0, x1):
            stops.insert(1, (seam, y0 + (y1 - y0) * (seam - x0) / (x1 - x0)))
        for (xa, ya), (xb, yb) in itertools.pairwise(stops):
            turn = 360 * round(((xa + xb) / 2 - centre) / 360)
            if turn != last_turn:
                parts.append([(xa - turn, ya)])
            parts[-1].append((xb - turn, yb))
            last_turn = turn
    return [np.array(part) for part in parts]


def parts_on_globe(points: Floats) -> list[Floats]:
    """As RFC 7946 asks: within -180 to 180, and cut where it crosses the antimeridian."""
    return cut_at_seam(densified(points))
