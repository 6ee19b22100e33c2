"""A dig anywhere cuts every cable within a disc as wide as the corridor.

Each cable's reach is the polygon of the centres of the discs that touch it. The most cables are
cut at once where the outlines of two reaches meet, so only those points need be tried.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import reduce
from operator import and_
from typing import Any

import numpy as np
import shapely
from scipy import sparse

from netaug.arrays import Floats
from netaug.solvers.covering.rows import Loss
from netaug.solvers.pools.links import Links

# A polygon is not quite round. It is drawn this much wider, so that it errs on the safe side.
MARGIN = 1.005
CORNERS = 12  # to a quarter circle
SURELY_IN, SURELY_OUT = 1.002, 1.02  # distances, in radii, that need no look at the polygon
STATIONS = 5  # along each span


class CorridorLoss:
    """A case is the centre of a disc.

    `exposed` gives, by cable, the line on the plane that a dig can cut, or None if there is none.
    """

    def __init__(self, width: float, exposed: Callable[[Links], list[Any]]) -> None:
        self._width, self._exposed = width, exposed
        self._radius = width / 2
        self._middle: dict[int, Any] = {}
        self._reach: dict[int, Any] = {}
        self._meetings: dict[tuple[int, int], Floats] = {}

    def takes(self, cases: Sequence[Any], cables: Links) -> Any:
        centres, lines = shapely.points(np.array(cases).reshape(-1, 2)), self._middles(cables)
        index = shapely.STRtree(centres)
        cable, case = index.query(lines, "dwithin", SURELY_OUT * self._radius)
        hit = shapely.dwithin(lines[cable], centres[case], SURELY_IN * self._radius)
        unsure = np.flatnonzero(~hit)
        reaches = self._reaches(cables.key[cable[unsure]].tolist())
        hit[unsure] = shapely.dwithin(reaches, centres[case[unsure]], 1e-6 * self._radius)
        entries = hit[hit], (case[hit], cable[hit])
        return sparse.csr_array(entries, shape=(len(centres), len(cables)))

    def along(self, cables: Links) -> list[Loss]:
        """Discs at even steps along each cable."""
        lines = self._middles(cables)
        lines, shares = lines[~shapely.is_missing(lines)], np.linspace(0, 1, STATIONS)
        points = shapely.line_interpolate_point(lines[:, None], shares, normalized=True)
        return self._losses(shapely.get_coordinates(points))

    def worst(self, cables: Links) -> list[Loss]:
        """A disc for each set of two or more of the cables that no disc adds to, worst first."""
        lines = self._middles(cables)
        one, other = shapely.STRtree(lines).query(lines, "dwithin", SURELY_OUT * self._width)
        a, b = cables.key[one], cables.key[other]
        pairs = list(zip(a[a < b].tolist(), b[a < b].tolist(), strict=True))
        if not pairs:
            return []
        self._meet([pair for pair in pairs if pair not in self._meetings])
        centres = np.unique(np.concatenate([self._meetings[pair] for pair in pairs]), axis=0)
        taken = self.takes(centres.tolist(), cables).astype(np.int64)
        marks = np.random.default_rng(0).integers(2**48, size=len(cables))
        first = np.unique(taken @ marks, return_index=True)[1]
        return self._losses(centres[first[_maximal(taken[first])]])

    def _losses(self, centres: Floats) -> list[Loss]:
        return [Loss(self, (x, y)) for x, y in centres.tolist()]

    def _meet(self, pairs: list[tuple[int, int]]) -> None:
        if not pairs:
            return
        one, other = (self._reaches(keys) for keys in zip(*pairs, strict=True))
        met = shapely.intersection(shapely.boundary(one), shapely.boundary(other))
        for pair, a, b, shared in zip(pairs, one, other, met, strict=True):
            # One reach may lie wholly inside the other.
            corners = [shapely.get_coordinates(reach)[:1] for reach in (a, b)]
            self._meetings[pair] = np.concatenate([shapely.get_coordinates(shared), *corners])

    def _reaches(self, keys: Sequence[int]) -> Any:
        for key in set(keys) - self._reach.keys():
            self._reach[key] = self._middle[key].buffer(MARGIN * self._radius, quad_segs=CORNERS)
            shapely.prepare(self._reach[key])
        return np.array([self._reach[key] for key in keys], dtype=object)

    def _middles(self, cables: Links) -> Any:
        keys = cables.key.tolist()
        new = cables[np.array([key not in self._middle for key in keys], dtype=bool)]
        if len(new):
            lines = self._exposed(new)
            shapely.prepare(lines)
            self._middle.update(zip(new.key.tolist(), lines, strict=True))
        return np.array([self._middle[key] for key in keys], dtype=object)


def _maximal(sets: Any) -> list[int]:
    """The rows of two entries or more that lie within no other, the largest first."""
    size, maximal = np.diff(sets.indptr), list[int]()
    holders: dict[int, int] = defaultdict(int)  # by column, a bit for each row that was found
    for row in np.argsort(-size, kind="stable")[: np.count_nonzero(size > 1)].tolist():
        columns = sets.indices[sets.indptr[row] : sets.indptr[row + 1]].tolist()
        if not reduce(and_, (holders[column] for column in columns)):
            for column in columns:
                holders[column] |= 1 << len(maximal)
            maximal.append(row)
    return maximal
