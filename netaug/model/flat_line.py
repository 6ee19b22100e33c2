"""A line on a plane."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from netaug.arrays import Floats


class Polyline:
    """A line whose points are found by their distance along it."""

    def __init__(self, points: Floats) -> None:
        self.points = points
        self.along = np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
        self.length = float(self.along[-1])

    def at(self, along: ArrayLike) -> Floats:
        marks = np.asarray(along, dtype=float)
        return np.stack([np.interp(marks, self.along, axis) for axis in self.points.T], axis=-1)

    def between(self, start: float, stop: float) -> Any:
        """Return that stretch as a shapely line, or None if it is empty."""
        if stop <= start:
            return None
        first, last = np.searchsorted(self.along, (start, stop))
        return shapely.linestrings(
            np.vstack([self.at(start), self.points[first:last], self.at(stop)])
        )
