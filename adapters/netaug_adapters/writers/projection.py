"""From WGS 84 back to the coordinate system that the input was in."""

import math
from collections.abc import Sequence

import numpy as np
import pyproj

from netaug.arrays import Floats
from netaug.model.network import Network
from netaug_adapters.meaning.projection import DEGREES
from netaug_adapters.writers.lines import cut_at_seam, densified, wrapped

# EPSG's codes for the longitude of a projection's origin, false origin or centre.
_CENTRE_CODES = ("8802", "8812", "8822", "8833")
_WITHIN_SEAM = 180 - 1e-8


def crs_of(network: Network) -> str | None:
    return (network.crs or DEGREES) if network.geographic else None


def in_crs(shapes: Sequence[Floats], crs: str | None) -> list[Floats]:
    if crs in (None, DEGREES) or not shapes:
        return list(shapes)
    # pyproj would take a one-element array for a scalar, so there is a spare row.
    points = np.concatenate([*shapes, shapes[0][:1]])
    transformer = pyproj.Transformer.from_crs(DEGREES, crs, always_xy=True)
    moved = np.column_stack(transformer.transform(points[:, 0], points[:, 1]))
    return np.split(moved, np.cumsum([len(shape) for shape in shapes]))[:-1]


def parts_in_crs(shapes: Sequence[Floats | None], crs: str | None) -> list[list[Floats]]:
    """Each point or line as its parts. A line is cut where the map's two edges meet."""
    centre = _central_meridian(crs)

    def parts(shape: Floats) -> list[Floats]:
        if crs is None:
            return [shape]
        if len(shape) == 1:
            return [np.column_stack([wrapped(shape[:, 0]), shape[:, 1]])]
        cut = cut_at_seam(densified(shape), centre)
        if crs == DEGREES:
            return cut
        # A point right on the seam could be projected to either edge.
        return [
            part.clip((centre - _WITHIN_SEAM, -90), (centre + _WITHIN_SEAM, 90)) for part in cut
        ]

    cut = [[] if shape is None else parts(shape) for shape in shapes]
    moved = iter(in_crs([part for shape in cut for part in shape], crs))
    return [[next(moved) for _ in shape] for shape in cut]


def _central_meridian(crs: str | None) -> float:
    operation = None if crs in (None, DEGREES) else pyproj.CRS(crs).coordinate_operation
    for parameter in operation.params if operation else ():
        if parameter.code in _CENTRE_CODES:
            return math.degrees(float(parameter.value) * parameter.unit_conversion_factor)
    return 0.0
