"""Shapefile and GeoPackage, through GDAL.

GDAL reads a copy in an empty folder under a plain name. So it finds no other file, takes no name
for an address, and cannot touch the original.
"""

import math
import re
import sqlite3
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import shapely

from netaug.errors import InputError
from netaug.model.attributes import text
from netaug_adapters.readers.maps.geometries import shapes_of
from netaug_adapters.readers.raw.files import File
from netaug_adapters.readers.raw.layers import Layer, records_of


def read_shapefile(file: File) -> Layer:
    with workspace() as folder:
        (folder / "layer.shp").write_bytes(file.data)
        for suffix in (".shx", ".dbf", ".prj", ".cpg"):
            if (data := file.beside(file.name.stem + suffix)) is not None:
                (folder / f"layer{suffix}").write_bytes(data)
            elif suffix in (".shx", ".dbf"):
                raise InputError(f"Its {suffix} file is missing. Keep the two in one folder.")
        _check_table(
            folder / "layer.dbf", features=((folder / "layer.shx").stat().st_size - 100) // 8
        )
        try:
            return _layer(folder / "layer.shp", None, file.stem)
        except UnicodeError:  # the .cpg file is wrong
            return _layer(folder / "layer.shp", None, file.stem, encoding="cp1252")


def read_geopackage(file: File) -> list[Layer]:
    with workspace() as folder:
        path = folder / "layers.gpkg"
        path.write_bytes(file.data)
        # While a GIS has the file open, the latest edits are in the write-ahead log.
        if log := file.beside(f"{file.name.name}-wal"):
            (folder / "layers.gpkg-wal").write_bytes(log)
        _check_schema(path)
        names = [name for name, _ in pyogrio.list_layers(path) if name != "layer_styles"]
        return [_layer(path, name, name) for name in names]


@contextmanager
def workspace() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about Z and M values, and the copy's name
        try:
            yield Path(folder)
        except InputError:
            raise
        except Exception as error:  # a damaged file makes pyogrio raise errors of any class
            reason = str(error).replace(f"{folder}/", "").split(";")[0]
            raise InputError(f"It is broken or cut short ({reason}). Export it again.") from None


def _check_table(dbf: Path, features: int) -> None:
    """GDAL would read on without the attributes, and so without the spans' status."""
    with dbf.open("rb") as stream:
        head = stream.read(12)
    rows, start, width = (
        int.from_bytes(head[a:b], "little") for a, b in ((4, 8), (8, 10), (10, 12))
    )
    if rows != features or not width or dbf.stat().st_size < start + rows * width:
        raise InputError("Its .dbf file is cut short or belongs to another. Export it again.")


def _check_schema(path: Path) -> None:
    """A virtual table may open other files, and a view that calls itself may never end."""
    with closing(sqlite3.connect(path)) as database:
        schema = database.execute("SELECT name, type, rootpage, sql FROM sqlite_master").fetchall()
    if "gpkg_contents" not in [row[0] for row in schema]:
        raise InputError("It is an SQLite database but no GeoPackage. Export it as one.")
    index = r'CREATE VIRTUAL TABLE ("[^"]+"|\w+) USING rtree\s*\('
    for name, kind, page, sql in schema:
        virtual = kind == "table" and not page and not re.match(index, text(sql), re.IGNORECASE)
        if virtual or (kind == "view" and re.search(r"\bWITH\b", text(sql), re.IGNORECASE)):
            raise InputError(
                f"Its table {name!r} is computed or drawn from elsewhere, which netaug does not "
                "follow. Export the layers to a new GeoPackage."
            )


def _layer(path: Path, layer: str | None, name: str, encoding: str | None = None) -> Layer:
    meta, numbers, wkb, columns = pyogrio.raw.read(
        path,
        layer=layer,
        encoding=encoding,
        force_2d=True,
        return_fids=True,
        datetime_as_string=True,
    )
    keys = meta["fields"].tolist()
    values = [_values(column, kind) for column, kind in zip(columns, meta["dtypes"], strict=True)]
    key_column = pyogrio.read_info(path, layer=layer)["fid_column"] if layer else ""
    if key_column and key_column != "fid" and key_column not in keys:
        keys, values = [key_column, *keys], [numbers.tolist(), *values]
    records = records_of(keys, values, len(numbers))
    if wkb is None:
        return Layer(name, records, numbers=numbers.tolist(), header=keys)
    geometries = shapely.from_wkb(wkb, on_invalid="ignore")
    unreadable = [n for n in np.flatnonzero(shapely.is_missing(geometries)).tolist() if wkb[n]]
    shapes, crs = shapes_of(geometries, unreadable), meta["crs"]
    crs = None if crs and "Undefined" in crs[:40] else crs
    return Layer(name, records, shapes=shapes, crs=crs, numbers=numbers.tolist(), header=keys)


def _values(column: Any, declared_type: str) -> list[object]:
    """pyogrio turns a column of integers with a gap into floats."""
    if column.dtype.kind != "f":
        return list(column.tolist())
    kind = {"int": int, "boo": bool}.get(str(declared_type)[:3], float)
    return [None if math.isnan(value) else kind(value) for value in column.tolist()]
