"""Lines as they lie on the ground. Between two of its points, a line takes the shortest way."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from netaug import geodesy
from netaug.arrays import Floats, Ints, Mask, ranges
from netaug.errors import InputError
from netaug.network import Network

STEP_KM = 10.0  # a step this long strays from its chord by a few metres at most
# The cosine of the widest angle from the middle of a map. Distances there shrink to this share.
_LEAST_FACING = 0.7


def line_of(network: Network, u: int, v: int, route: Floats | None) -> Floats:
    """A cable's own route, or else the straight line, which has no points if an end has none.

    A route may run either way, and stop short of the sites that it was snapped to.
    """
    ends = network._positions[[u, v]]
    placed = not np.isnan(ends).any()
    if route is None or len(route) < 2:
        return ends if placed else ends[:0]
    route = np.asarray(route, dtype=float)
    if not placed:
        return np.asarray(route)
    misses = [np.abs(route[[0, -1]] - pair).sum() for pair in (ends, ends[::-1])]
    line = np.vstack([ends[0], route[::-1] if misses[1] < misses[0] else route, ends[1]])
    moves = np.diff(line, axis=0).any(axis=1)
    return np.asarray(line[np.append(True, moves)] if moves.any() else line[:2])


def span_lines(network: Network) -> list[Floats]:
    pairs = zip(network._ends.tolist(), network.spans, strict=True)
    return [line_of(network, u, v, span.geometry) for (u, v), span in pairs]


def packed(lines: Sequence[Floats]) -> tuple[Floats, Ints]:
    """All their points, and the line of each."""
    sizes = np.array([len(line) for line in lines], dtype=np.int64)
    return np.concatenate([np.empty((0, 2)), *lines]), np.repeat(np.arange(len(lines)), sizes)


def on_globe(points: Floats, line: Ints) -> tuple[Floats, Ints]:
    """Packed lines in Earth-centred km, with points added so that no step is long."""
    space = geodesy.cartesian(points, geographic=True)
    ahead = np.diff(space, axis=0, append=space[-1:])
    ahead[np.diff(line, append=-1) != 0] = 0
    steps = 1 + (np.linalg.norm(ahead, axis=1) // STEP_KM).astype(np.int64)
    start = np.repeat(np.arange(len(space)), steps)
    space = space[start] + ahead[start] * (ranges(0 * steps, steps) / steps[start])[:, None]
    axes = np.array([geodesy.WGS84.a, geodesy.WGS84.a, geodesy.WGS84.b]) / 1000
    return space / np.linalg.norm(space / axes, axis=1, keepdims=True), line[start]


def degrees(space: Floats) -> Floats:
    x, y, z = space.T
    latitude = np.arctan2(z, (1 - geodesy.WGS84.es) * np.hypot(x, y))
    return np.asarray(np.degrees(np.column_stack([np.arctan2(y, x), latitude])))


@dataclass(frozen=True)
class Plane:
    """A network's ground seen from straight above, in metres. It never overstates a distance.

    `axes` point east, north and up. Without them, positions are plain x/y and stay as they are.
    """

    axes: Floats | None

    @classmethod
    def under(cls, network: Network, option: str) -> "Plane":
        spots = network._positions[network._located]
        if not len(spots):
            raise InputError(f"No site has a position, so {option} has nothing to measure.")
        if not network.geographic:
            return cls(None)
        space = geodesy.cartesian(spots, geographic=True)
        east, north = np.radians(degrees((space.min(axis=0) + space.max(axis=0))[None] / 2)[0])
        up = np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
        if (space @ up < _LEAST_FACING * np.linalg.norm(space, axis=1)).any():
            raise InputError(
                f"{option} needs a network within 5,000 km of its middle. Plan it by region."
            )
        across = np.array([-np.sin(east), np.cos(east), 0.0])
        return cls(np.array([across, np.cross(up, across), up]))

    def points(self, positions: Floats) -> Floats:
        if self.axes is None:
            return positions
        return np.asarray(1000 * geodesy.cartesian(positions, geographic=True) @ self.axes[:2].T)

    def faces(self, positions: Floats) -> Mask:
        """Which positions are on the near side of the globe. The rest would fold onto the map."""
        if self.axes is None:
            return np.ones(len(positions), dtype=bool)
        return np.asarray(geodesy.cartesian(positions, geographic=True) @ self.axes[2] > 0)

    def lines(self, lines: Sequence[Floats]) -> tuple[Floats, Ints]:
        """All their points on the plane, and the line of each."""
        points, line = packed(lines)
        if self.axes is None or not len(points):
            return points, line
        space, line = on_globe(points, line)
        return 1000 * space @ self.axes[:2].T, line

    def position(self, point: Floats) -> tuple[float, float]:
        if self.axes is not None:
            # The place on the ellipsoid that lies under the point.
            radii = np.array([geodesy.WGS84.a, geodesy.WGS84.a, geodesy.WGS84.b])
            foot, up = point @ self.axes[:2] / radii, self.axes[2] / radii
            height = np.roots([up @ up, 2 * foot @ up, foot @ foot - 1]).real.max()
            point = degrees(((foot + height * up) * radii)[None])[0]
        return float(point[0]), float(point[1])
