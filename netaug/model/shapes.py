"""The lines or polygons in whatever a caller gave."""

import os
from typing import Any

import numpy as np
import shapely

from netaug.errors import InputError
from netaug.model.network import Network

LINES = (shapely.GeometryType.LINESTRING, shapely.GeometryType.LINEARRING)
POLYGONS = (shapely.GeometryType.POLYGON,)


def simple_parts(given: Any, kinds: tuple[int, ...], network: Network, option: str) -> Any:
    """An array of the parts of those kinds. A frame that states its system is converted."""
    if isinstance(given, str | os.PathLike):
        raise InputError(f"{option} takes shapes. Open the file with netaug.read_shapes.")
    if getattr(given, "crs", None) is not None and network.geographic:
        given = given.to_crs(4326)
    given = getattr(given, "geometry", given)
    parts = np.array([given] if isinstance(given, shapely.Geometry) else list(given), dtype=object)
    if parts.ndim != 1 or not shapely.is_valid_input(parts).all():
        raise InputError(f"{option} takes shapely geometries or a GeoDataFrame.")
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    parts = parts[np.isin(shapely.get_type_id(parts), kinds) & ~shapely.is_empty(parts)]
    if not len(parts):
        raise InputError(f"{option}: found no {'lines' if kinds == LINES else 'polygons'} in it.")
    limits = (360, 90) if network.geographic else (1e100, 1e100)
    if not (np.abs(shapely.get_coordinates(parts)) <= limits).all():
        raise InputError(f"{option}: its coordinates are not the network's. Convert them.")
    return parts
