"""Measuring on a map. Lengths are metres, or the map's own unit where it is plain x/y.

A segment is straight in longitude and latitude, as a GIS draws it. Each measurement is made at
the local scale, so one map may span the globe.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netaug.arrays import Floats, Ints, ranges
from netaug.model.geodesy import cartesian
from netaug_adapters.fibre.polylines import Polylines

METRES_PER_DEGREE = 111_195.0


@dataclass(frozen=True)
class Drawing:
    """Lines without a jump at the antimeridian: their longitudes run on past 180."""

    lines: Polylines
    geographic: bool

    @classmethod
    def of(cls, lines: Polylines, *, geographic: bool) -> "Drawing":
        if geographic and len(lines) and np.ptp(lines.points[:, 0]) > 180:
            turns = np.cumsum(np.round(lines.steps()[:, 0] / 360))
            turns -= np.repeat(turns[lines.offsets[:-1]], lines.sizes)
            lines = Polylines(lines.points - np.outer(turns, (360, 0)), lines.offsets)
        return cls(lines, geographic)

    def scale(self, y: Floats) -> Floats:
        """A row per latitude: the length of one unit of x and of y there."""
        if not self.geographic:
            return np.ones((len(y), 2))
        scale = np.full((len(y), 2), METRES_PER_DEGREE)
        scale[:, 0] *= np.maximum(np.cos(np.radians(y)), 1e-6)
        return scale

    def space(self, points: Floats) -> Floats:
        """Coordinates in which short distances are Euclidean."""
        return cartesian(points, geographic=True) * 1000 if self.geographic else points

    def gaps(self, first: Floats, second: Floats) -> Floats:
        return np.asarray(np.linalg.norm(self.space(first) - self.space(second), axis=1))

    def wrapped(self, points: Floats) -> Floats:
        """With longitudes from -180 to 180."""
        if not self.geographic or not (np.abs(points[:, 0]) > 180).any():
            return points
        turns = np.where(np.abs(points[:, 0]) > 180, np.round(points[:, 0] / 360), 0)
        return points - np.outer(turns, (360, 0))

    @cached_property
    def travelled(self) -> Floats:
        """Per point, the length of all lines up to it."""
        steps = self.lines.steps()
        steps *= self.scale(self.lines.points[:, 1] - steps[:, 1] / 2)
        return np.cumsum(np.sqrt(np.einsum("ij,ij->i", steps, steps)))

    @cached_property
    def starts(self) -> Floats:
        return self.travelled[self.lines.offsets[:-1]]

    @cached_property
    def lengths(self) -> Floats:
        return self.travelled[self.lines.offsets[1:] - 1] - self.starts

    def at(self, line: Ints, along: Floats) -> Floats:
        """The points that lie `along` the given lines."""
        after, goal = self._next_point(line, along), self.starts[line] + along
        before, step = self.travelled[after - 1], self.travelled[after] - self.travelled[after - 1]
        share = np.clip((goal - before) / np.where(step > 0, step, 1), 0, 1)[:, None]
        return np.asarray(
            self.lines.points[after - 1] * (1 - share) + self.lines.points[after] * share
        )

    def cut(self, line: Ints, along: Floats) -> "Drawing":
        """The pieces, in order, after cuts that are sorted by line and then along it."""
        if not len(line):
            return self
        after, points = self._next_point(line, along), self.at(line, along)
        together = np.insert(self.lines.points, np.repeat(after, 2), np.repeat(points, 2, 0), 0)
        own_starts = self.lines.offsets + 2 * np.searchsorted(line, np.arange(len(self.lines) + 1))
        offsets = np.sort(np.concatenate([own_starts, after + 2 * np.arange(len(line)) + 1]))
        return Drawing(_without_repeated_points(Polylines(together, offsets)), self.geographic)

    def segments(self, line: Ints) -> tuple[Ints, Ints]:
        """For every segment of the given lines: its place in `line`, and its first point."""
        counts = self.lines.sizes[line] - 1
        first = self.lines.offsets[line]
        return np.repeat(np.arange(len(line)), counts), ranges(first, first + counts)

    def project(self, points: Floats, segment: Ints) -> tuple[Floats, Floats]:
        """From each point to its segment: the gap, and `travelled` at the nearest place."""
        # `take` gathers rows several times as fast as indexing does.
        start, stop = (self.lines.points.take(rows, axis=0) for rows in (segment, segment + 1))
        scale = self.scale(points[:, 1])
        step, way = (stop - start) * scale, (points - start) * scale
        squared = np.einsum("ij,ij->i", step, step)
        share = np.clip(np.einsum("ij,ij->i", way, step) / np.where(squared > 0, squared, 1), 0, 1)
        miss = way - step * share[:, None]
        before, after = self.travelled[segment], self.travelled[segment + 1]
        return np.sqrt(np.einsum("ij,ij->i", miss, miss)), before + share * (after - before)

    def _next_point(self, line: Ints, along: Floats) -> Ints:
        after = np.searchsorted(self.travelled, self.starts[line] + along)
        offsets = self.lines.offsets
        return np.asarray(np.clip(after, offsets[line] + 1, offsets[line + 1] - 1))


def _without_repeated_points(lines: Polylines) -> Polylines:
    """A cut at a vertex doubles it. A line keeps two points even if it has no length."""
    kept = np.asarray((np.abs(lines.steps()) > 1e-11).any(axis=1))
    kept[lines.offsets[:-1]] = True
    kept[lines.offsets[1:] - 1] |= np.add.reduceat(kept, lines.offsets[:-1]) < 2
    return Polylines.from_sizes(lines.points[kept], np.add.reduceat(kept, lines.offsets[:-1]))
