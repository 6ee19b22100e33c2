"""Coasts and borders to draw behind a network, from Natural Earth (public domain)."""

from pathlib import Path

import numpy as np
import shapely

from netaug.arrays import Floats

OUTLINES = Path(__file__).with_name("land.npz")
GRID_DEGREES = 0.004
CREDIT = "Made with Natural Earth"
SEA, LAND, BORDER = "#e3edf4", "#fbfaf7", "#c5ccd3"

# The outlines are true to about a kilometre. On a smaller map they would put sites in the sea.
_SMALLEST_MAP_DEGREES = 0.4


def land_within(low: Floats, high: Floats, *, detail: float) -> list[Floats]:
    """Each country's outlines within a box, to `detail` degrees. The box may run past 180."""
    with np.load(OUTLINES) as saved:
        steps, sizes = np.ascontiguousarray(saved["planes"].T).view("<i4"), saved["sizes"]
    points = np.cumsum(steps, axis=0) * GRID_DEGREES
    starts = np.cumsum(sizes) - sizes
    least, most = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
    visible = (most - least).max(axis=1) > 2 * detail
    found = []
    for turn in np.array([(-360, 0), (0, 0), (360, 0)]):
        inside = ((least + turn < high) & (most + turn > low)).all(axis=1) & visible
        for start, size in zip(starts[inside], sizes[inside], strict=True):
            outline = shapely.Polygon(points[start : start + size] + turn)
            whole = shapely.make_valid(outline.simplify(detail, preserve_topology=False))
            parts = shapely.get_parts(shapely.get_parts(whole & shapely.box(*low, *high)))
            found += [shapely.get_coordinates(part.exterior) for part in parts if part.area]
    return found


def shows_land(low: Floats, high: Floats) -> bool:
    return bool((high - low).max() >= _SMALLEST_MAP_DEGREES)
