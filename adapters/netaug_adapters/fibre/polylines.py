"""Many lines in one array."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from netaug.arrays import Floats, Ints, Mask, ranges


@dataclass(frozen=True)
class Polylines:
    """Line `i` is `points[offsets[i] : offsets[i + 1]]`. Its ends are numbered 2i and 2i + 1."""

    points: Floats
    offsets: Ints

    @classmethod
    def of(cls, lines: Sequence[Floats]) -> "Polylines":
        points = np.concatenate([np.empty((0, 2)), *lines])
        return cls.from_sizes(points, np.array([len(line) for line in lines], dtype=np.int64))

    @classmethod
    def from_sizes(cls, points: Floats, sizes: Ints) -> "Polylines":
        return cls(points, np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64))

    @classmethod
    def joined(cls, groups: Sequence["Polylines"]) -> "Polylines":
        points = np.concatenate([np.empty((0, 2)), *(group.points for group in groups)])
        sizes = np.concatenate([np.empty(0, np.int64), *(group.sizes for group in groups)])
        return cls.from_sizes(points, sizes)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, line: int) -> Floats:
        return self.points[self.offsets[line] : self.offsets[line + 1]]

    def each(self) -> list[Floats]:
        return [self.points[start:stop] for start, stop in pairwise(self.offsets.tolist())]

    def take(self, chosen: Ints | Mask) -> "Polylines":
        if chosen.dtype == bool and chosen.all():
            return self
        sizes = self.sizes[chosen]
        return Polylines.from_sizes(
            self.points[ranges(self.offsets[:-1][chosen], self.offsets[1:][chosen])], sizes
        )

    @cached_property
    def sizes(self) -> Ints:
        return np.diff(self.offsets)

    @cached_property
    def ends(self) -> Floats:
        """A row per end."""
        places = np.column_stack([self.offsets[:-1], self.offsets[1:] - 1])
        return np.asarray(self.points[places.ravel()])

    @cached_property
    def boxes(self) -> Floats:
        """A row (west, south, east, north) per line."""
        starts = self.offsets[:-1]
        low, high = (f.reduceat(self.points, starts) for f in (np.minimum, np.maximum))
        return np.asarray(np.hstack([low, high]))

    def steps(self) -> Floats:
        """A row per point: the way from the point before it, or zero at a line's start."""
        steps = np.diff(self.points, axis=0, prepend=self.points[:1])
        steps[self.offsets[:-1]] = 0
        return np.asarray(steps)
