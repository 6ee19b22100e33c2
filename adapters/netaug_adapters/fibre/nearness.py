"""Which lines pass near which points."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely

from netaug.arrays import Floats, Ints, Mask, least_per_group, ranges
from netaug.errors import InputError
from netaug_adapters.fibre.drawing import Drawing

_CHUNK_SEGMENTS = 12
_BATCH_POINTS = 2048
_BATCH_PAIRS = 50_000
_MOST_PAIRS = 50_000_000


class Contacts(NamedTuple):
    """A row per point and line near it, with the place `along` the line that is nearest."""

    point: Ints
    line: Ints
    gap: Floats
    along: Floats

    def where(self, chosen: Ints | Mask) -> "Contacts":
        return Contacts(self.point[chosen], self.line[chosen], self.gap[chosen], self.along[chosen])

    @classmethod
    def joined(cls, groups: list["Contacts"]) -> "Contacts":
        none = cls(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0), np.empty(0))
        return cls(*(np.concatenate(column) for column in zip(none, *groups, strict=True)))


class LineIndex:
    """Finds the lines within `radius` of points. Short chunks of line keep the boxes tight."""

    def __init__(self, drawing: Drawing, radius: float) -> None:
        self.drawing, self.radius = drawing, radius
        lines = drawing.lines
        counts = -(-(lines.sizes - 1) // _CHUNK_SEGMENTS)
        self._line = np.repeat(np.arange(len(lines)), counts)
        place = ranges(np.zeros_like(counts), counts)
        self._first = lines.offsets[self._line] + _CHUNK_SEGMENTS * place
        last = np.minimum(self._first + _CHUNK_SEGMENTS, lines.offsets[self._line + 1] - 1)
        self._segments = last - self._first
        low = np.minimum(np.minimum.reduceat(lines.points, self._first), lines.points[last])
        high = np.maximum(np.maximum.reduceat(lines.points, self._first), lines.points[last])
        margin = radius / drawing.scale(np.maximum(np.abs(low[:, 1]), np.abs(high[:, 1])))
        low, high = low - margin, high + margin
        self._west, self._east = low[:, 0].min(), high[:, 0].max()
        self._tree = shapely.STRtree(shapely.box(*low.T, *high.T))

    def near(self, points: Floats, wanted: Callable[[Ints, Ints], Mask] | None = None) -> Contacts:
        """`wanted(point, line)` spares the measuring of pairs that are of no interest."""
        found, pairs = [], 0
        for turn in (0, 360, -360) if self.drawing.geographic else (0,):
            moved = points + np.array([turn, 0])
            inside = np.flatnonzero((self._west <= moved[:, 0]) & (moved[:, 0] <= self._east))
            for start in range(0, len(inside), _BATCH_POINTS):
                batch = inside[start : start + _BATCH_POINTS]
                place, chunk = self._tree.query(shapely.points(moved[batch]))
                point = batch[place]
                if (pairs := pairs + len(point)) > _MOST_PAIRS:
                    raise InputError(
                        "Too many lines pass near each other's ends to tell which of them meet. "
                        "Give a smaller `snap`, or give the spans as a table without geometry."
                    )
                if wanted:
                    chosen = wanted(point, self._line[chunk])
                    point, chunk = point[chosen], chunk[chosen]
                for at in range(0, len(point), _BATCH_PAIRS):
                    some = slice(at, at + _BATCH_PAIRS)
                    found.append(self._measure(moved, point[some], chunk[some]))
        return self._nearest_only(Contacts.joined(found))

    def between(self, points: Floats, line: Ints) -> Contacts:
        """The contact of each point with its own entry in `line`, where it has one."""
        return self.near(points, lambda point, other: other == line[point])

    def _measure(self, points: Floats, point: Ints, chunk: Ints) -> Contacts:
        """For each point and its chunk, the contact with the nearest segment, if that is near."""
        counts, first = self._segments[chunk], self._first[chunk]
        repeated = np.repeat(points.take(point, axis=0), counts, axis=0)
        gap, travelled = self.drawing.project(repeated, ranges(first, first + counts))
        # A chunk's segments are in a row, so their least gap is found without sorting.
        starts = np.cumsum(counts) - counts
        least = np.minimum.reduceat(gap, starts)
        ties = np.flatnonzero(gap == np.repeat(least, counts))
        near = least <= self.radius
        nearest, line = ties[np.searchsorted(ties, starts[near])], self._line[chunk[near]]
        along = travelled[nearest] - self.drawing.starts[line]
        return Contacts(point[near], line, least[near], along)

    def _nearest_only(self, contacts: Contacts) -> Contacts:
        pair = contacts.point * len(self.drawing.lines) + contacts.line
        return contacts.where(least_per_group(pair, contacts.gap))
