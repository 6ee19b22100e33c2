"""From the input's coordinate system to WGS 84."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import numpy as np
import pyproj

from netaug.arrays import Floats, Mask
from netaug.errors import InputError

DEGREES = "EPSG:4326"
PLANE = "plane"


@lru_cache(maxsize=64)
def standard_name(crs: str) -> str:
    """The authority's code for a coordinate system if it has one, else its WKT."""
    if crs.strip().lower() == PLANE:
        return PLANE
    if crs.strip().upper() in (DEGREES, "4326", "WGS84", "WGS 84"):
        return DEGREES
    legacy = re.search(r"init\W+(epsg:\d+)", crs, re.IGNORECASE)
    if re.search(r"grids\s*=\s*(?!@null)|\binit\s*=|\bfile\s*=|PARAMETERFILE", crs) and not legacy:
        # PROJ would open the file or the address that such a definition names.
        raise InputError(
            "The coordinate system refers to another file, which netaug does not open. "
            "Give its EPSG code with `crs`."
        )
    try:
        system = pyproj.CRS.from_user_input(legacy[1] if legacy else crs).to_2d()
    except (pyproj.exceptions.CRSError, ValueError):
        raise InputError(
            f"{crs[:60]!r} is no known coordinate system. Give `crs` a code such as EPSG:4326, "
            f"or {PLANE!r} for plain x/y."
        ) from None
    if system.is_engineering:
        return PLANE
    if system.equals(DEGREES, ignore_axis_order=True):
        return DEGREES
    authority = system.to_authority(min_confidence=90)
    return ":".join(authority) if authority else system.to_wkt()


def to_degrees(
    points: Floats, crs: str | None, owner: Callable[[int], str] = lambda _: "a line"
) -> Floats:
    """Rows of (longitude, latitude). Points with no `crs` must be that already.

    `owner` says whose a row is, for messages.
    """
    if crs == PLANE or not len(points):
        return points
    if crs is None or crs == DEGREES:
        _check_on_earth(points, owner)
        return points
    try:
        # pyproj would take one-element arrays for scalars
        rows = points if len(points) > 1 else np.repeat(points, 2, axis=0)
        with offline():
            degrees = np.column_stack(_transformer(crs).transform(rows[:, 0], rows[:, 1]))
        degrees = degrees[: len(points)]
    except pyproj.exceptions.ProjError:
        degrees = np.full_like(points, np.inf)
    lost = _off_earth(degrees)
    if lost.any():
        raise InputError(
            f"{_first(points, lost, owner)} is not on Earth in {crs[:60]}. "
            "Name the right coordinate system with `crs`."
        )
    return degrees


@contextmanager
def offline() -> Iterator[None]:
    """Keep PROJ from fetching grids, as it would with PROJ_NETWORK=ON. Conda sets that."""
    network: Any = pyproj.network  # its stubs do not export these two functions
    was_online = network.is_network_enabled()
    if was_online:
        network.set_network_enabled(False)
    try:
        yield
    finally:
        if was_online:
            network.set_network_enabled(True)


@lru_cache(maxsize=64)
def _transformer(crs: str) -> pyproj.Transformer:
    return pyproj.Transformer.from_crs(crs, DEGREES, always_xy=True)


def _off_earth(points: Floats) -> Mask:
    return np.asarray(~((np.abs(points[:, 0]) <= 360) & (np.abs(points[:, 1]) <= 90)))


def _first(points: Floats, wrong: Mask, owner: Callable[[int], str]) -> str:
    row = int(wrong.argmax())
    return f"The position ({points[row, 0]:.10g}, {points[row, 1]:.10g}) of {owner(row)}"


def _check_on_earth(points: Floats, owner: Callable[[int], str]) -> None:
    off = _off_earth(points)
    if not off.any():
        return
    if (np.abs(points) <= (90, 180)).all():
        raise InputError(
            f"{_first(points, off, owner)} has a latitude beyond 90, so longitude and "
            "latitude look swapped. Swap them, or name the coordinate system with `crs`."
        )
    raise InputError(
        f"{_first(points, off, owner)} is not a longitude and latitude. Name the coordinate "
        f"system with `crs`, such as `crs='EPSG:3857'`, or use `crs='{PLANE}'` for plain x/y."
    )
