"""A layer from a GeoDataFrame or a plain DataFrame."""

from typing import Any

from netaug.errors import InputError
from netaug.model.attributes import text
from netaug_adapters.readers.maps.geometries import shapes_of
from netaug_adapters.readers.raw.layers import Layer, records_of


def layer_of_frame(frame: Any, name: str) -> Layer:
    if not hasattr(frame, "columns") or not hasattr(frame, "reset_index"):
        raise InputError(f"Expected a GeoDataFrame, not {type(frame).__name__}.")
    if any(level and level not in frame.columns for level in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)  # OSMnx keeps ids and ends in the index
    geometry = getattr(frame, "active_geometry_name", None)
    columns = [(str(key), column) for key, column in frame.items() if key != geometry]
    keys = [key for key, _ in columns]
    values = [column.astype(object).where(column.notna(), None).tolist() for _, column in columns]
    records = records_of(keys, values, len(frame))
    if geometry is None:
        return Layer(name, records, header=keys, separator=",")
    return Layer(
        name,
        records,
        shapes=shapes_of(frame.geometry.to_numpy()),
        crs=frame.crs.to_wkt() if frame.crs else None,
        header=keys,
        feature_ids=[text(label) for label in frame.index],
    )
