"""Points and lines held in one attribute. Graph files are read without loading shapely."""

import re
from typing import NamedTuple

import numpy as np

from netaug.arrays import Floats

_WKT = re.compile(
    r"\s*(?:SRID=(?P<srid>\d+)\s*;\s*)?(?:POINT|LINESTRING)\s*(?:Z?M|Z)?\s*\((?P<points>[^()]*)\)",
    re.IGNORECASE,
)


class Shape(NamedTuple):
    points: Floats
    crs: str | None


def shape_of(value: object) -> Shape | None:
    """The point or line in WKT, GeoJSON or a shapely object. None for anything else."""
    value = getattr(value, "__geo_interface__", value)
    crs = None
    rows: object
    if isinstance(value, str) and (wkt := _WKT.match(value)):
        rows = [point.split() for point in wkt["points"].split(",")]
        crs = wkt["srid"] and f"EPSG:{wkt['srid']}"
    elif isinstance(value, dict) and value.get("type") in ("Point", "LineString"):
        rows = value.get("coordinates")
    else:
        return None
    try:
        points = np.array(rows, dtype=float, ndmin=2)
    except (ValueError, TypeError, OverflowError):
        return None
    if points.ndim != 2 or points.shape[1] < 2 or not (np.abs(points[:, :2]) < 1e100).all():
        return None
    return Shape(points[:, :2], crs)


def pair_of(value: object) -> tuple[object, object] | None:
    """The first two items of a `pos`: a sequence, or text such as "(3, 4)" or Graphviz's "3,4!"."""
    if isinstance(value, str):
        value = re.split(r"[\s,;]+", value.strip("()[]! \t\n"))
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple) and len(value) in (2, 3):
        return value[0], value[1]
    return None
