"""Finding where each site is, among its attributes."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from netaug.errors import InputError
from netaug.model.attributes import keys_of, plain
from netaug_adapters.meaning.columns import Columns
from netaug_adapters.meaning.projection import PLANE
from netaug_adapters.meaning.shapes import pair_of, shape_of
from netaug_adapters.meaning.values import coordinate

Records = Sequence[Mapping[str, object]]
Position = tuple[float, float] | None
Describe = Callable[[int], str]


class Positions(NamedTuple):
    """A position per record. `crs` is what the spelling implies; None is "degrees, presumably"."""

    points: list[Position]
    crs: str | None
    named_degrees: bool = False


def find_positions(records: Records, columns: Columns, describe: Describe) -> Positions | None:
    """Use the best spelling that any record has. Spellings are not mixed: their units differ."""
    keys = keys_of(records)
    prefers_plane = "x" in columns.named or "y" in columns.named
    axes = [columns.every(role, keys) for role in ("longitude", "latitude", "x", "y")]
    longitude, latitude, x, y = axes
    if not prefers_plane and (points := _from_axes(records, longitude, latitude, describe)):
        return Positions(points, None, named_degrees=True)
    for key in [] if prefers_plane else columns.every("geometry", keys):
        shapes = [shape_of(record.get(key)) for record in records]
        points = [
            (float(s.points[0, 0]), float(s.points[0, 1])) if s and len(s.points) == 1 else None
            for s in shapes
        ]
        if any(points):
            return Positions(points, next((s.crs for s in shapes if s and s.crs), None))
    if points := _from_axes(records, x, y, describe):
        return Positions(points, PLANE)
    for key in (key for key in keys if plain(key) in ("pos", "position", "coordinates", "coords")):
        pairs = [pair_of(record.get(key)) or (None, None) for record in records]
        split = [{f"{key} x": first, f"{key} y": second} for first, second in pairs]
        if points := _from_axes(split, [f"{key} x"], [f"{key} y"], describe):
            return Positions(points, PLANE)
    if bool(longitude) != bool(latitude) and not prefers_plane:
        [key, *_], lacking = longitude or latitude, "latitude" if longitude else "longitude"
        raise InputError(
            f"There is {key!r} but no {lacking}. Name it with `columns=dict({lacking}='NAME')`."
        )
    return None


def _from_axes(
    records: Records, x_keys: list[str], y_keys: list[str], describe: Describe
) -> list[Position]:
    """Empty if no record has both."""
    if not (x_keys and y_keys):
        return []

    def along(number: int, keys: list[str]) -> float | None:
        for key in keys:
            try:
                value = coordinate(records[number].get(key), key)
            except InputError as error:
                raise InputError(f"{describe(number)}: {error}") from None
            if value is not None:
                return value
        return None

    pairs = [(along(n, x_keys), along(n, y_keys)) for n in range(len(records))]
    points = [None if x is None or y is None else (x, y) for x, y in pairs]
    return points if any(points) else []
