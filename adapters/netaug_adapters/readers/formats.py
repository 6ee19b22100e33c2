"""Which format a file is in, by its content. A new format is a module and a row in a table here."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NoReturn
from xml.etree.ElementTree import Element

from netaug.errors import InputError
from netaug.model.notices import Notice
from netaug_adapters.meaning.columns import Columns
from netaug_adapters.meaning.draft import Draft
from netaug_adapters.readers.graphs import gml, graphml, metis, node_link, sndlib
from netaug_adapters.readers.maps import geojson, kml, ofds, osm
from netaug_adapters.readers.raw.decoding import decode
from netaug_adapters.readers.raw.files import Archive, File, blamed_on, gunzipped
from netaug_adapters.readers.raw.layers import Layer
from netaug_adapters.readers.raw.safe_json import parse_json
from netaug_adapters.readers.raw.safe_xml import parse_xml
from netaug_adapters.readers.tables.delimited import read_delimited

Parts = Sequence[Draft | Layer]
Reader = Callable[[Any, File, Columns], Parts]

FORMATS = (
    "GraphML, GML, node-link JSON, SNDlib, METIS, CSV, xlsx, OFDS, GeoJSON, GeoPackage, "
    "Shapefile, KML and KMZ"
)
SHAPEFILE_SIDECARS = (".dbf", ".shx", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".qmd", ".shp.xml")
_MEMBER = re.compile(r"\.(shp|gpkg|(geo)?json|km[lz]|[ct]sv|xlsx|graph(ml)?|gml|metis|zip|gz)")


def read_parts(file: File, columns: Columns) -> Parts:
    """The graphs and layers that a file holds."""
    for magic, reader in _BINARY:
        if file.data.startswith(magic):
            return reader(file, columns)
    if osm.is_pbf(file.data):
        raise InputError(
            "It is an OpenStreetMap extract, of which netaug reads only the roads, as `routes`."
        )
    if file.name.name.lower().endswith(SHAPEFILE_SIDECARS):
        raise InputError("It is one part of a Shapefile. Give the .shp file.")
    text, guessed = decode(file.data)
    head = text[: 1 << 16].lstrip()
    if not head:
        raise InputError("It is empty.")
    parts = next(reader for fits, reader in _TEXT if fits(head))(text, file, columns)
    if guessed and parts:
        told = Notice(
            "guessed-encoding",
            f"Read {file.name.name} as Windows-1252, since it is not UTF-8. "
            "If names look wrong, save it as UTF-8.",
        )
        return [replace(parts[0], notices=(*parts[0].notices, told)), *parts[1:]]
    return parts


def _zip(file: File, columns: Columns) -> Parts:
    archive = Archive(file)
    names = [str(name) for name in archive.names]
    if "xl/workbook.xml" in names:
        from netaug_adapters.readers.tables.workbook import read_workbook

        return read_workbook(file, archive, columns)
    if "content.xml" in names:
        _refuse("an OpenDocument file", "xlsx or CSV")
    members = [name for name in archive.names if _MEMBER.fullmatch(name.suffix.lower())]
    if not members and len(names) != 1:
        raise InputError(f"It holds none of the formats that netaug reads: {FORMATS}.")
    parts: list[Draft | Layer] = []
    for name in members or archive.names:
        with blamed_on(name):
            parts += [
                replace(part, folders=(*name.parent.parts, *part.folders))
                if isinstance(part, Layer)
                else part
                for part in read_parts(archive.open(name), columns)
            ]
    return parts


def _shapefile(file: File, columns: Columns) -> Parts:
    from netaug_adapters.readers.maps.gdal import read_shapefile

    if file.suffix == ".shx":
        raise InputError("It is one part of a Shapefile. Give the .shp file.")
    return [read_shapefile(file)]


def _geopackage(file: File, columns: Columns) -> Parts:
    from netaug_adapters.readers.maps.gdal import read_geopackage

    return read_geopackage(file)


def _xml(text: str, file: File, columns: Columns) -> Parts:
    root = parse_xml(text)
    for fits, reader in _XML:
        if fits(root):
            return reader(root, file, columns)
    if root.tag == "FeatureCollection":
        _refuse("Geography Markup Language", "GeoPackage or GeoJSON")
    raise InputError(f"It is XML with the root <{root.tag}>, but netaug reads {FORMATS}.")


def _json(text: str, file: File, columns: Columns) -> Parts:
    document = parse_json(text)
    if isinstance(document, list):
        first = document[0] if document and isinstance(document[0], dict) else {}
        document = {"networks" if ofds.is_ofds(first) else "features": document}
    for fits, reader in _JSON:
        if fits(document):
            return reader(document, file, columns)
    if "lower_bound" in document:
        raise InputError("It is a plan, not a network. Give the files that it was made from.")
    raise InputError("It is JSON, but not GeoJSON, OFDS or a graph of 'nodes' and 'links'.")


def _refuse(what: str, instead: str) -> NoReturn:
    raise InputError(f"It is {what}, which netaug does not read. Save it as {instead}.")


_BINARY: tuple[tuple[bytes, Callable[[File, Columns], Parts]], ...] = (
    (b"\x1f\x8b", lambda file, columns: read_parts(gunzipped(file), columns)),
    (b"PK\x03\x04", _zip),
    (b"PK\x05\x06", _zip),
    (b"\0\0\x27\x0a", _shapefile),
    (b"SQLite format 3\0", _geopackage),
    (b"\xd0\xcf\x11\xe0", lambda *_: _refuse("an old or locked Excel file", "plain xlsx or CSV")),
)
_TEXT: tuple[tuple[Callable[[str], bool], Reader], ...] = (
    (lambda head: head.startswith("<"), _xml),
    (lambda head: head.startswith(("{", "[", "//", "/*", "```json")), _json),
    (sndlib.is_sndlib, lambda text, *_: [sndlib.read_sndlib_text(text)]),
    (gml.is_gml, lambda text, *_: [gml.read_gml(text)]),
    (metis.is_metis, lambda text, *_: [metis.read_metis(text)]),
    (lambda head: True, lambda text, file, columns: [read_delimited(text, file.stem, columns)]),
)
_XML: tuple[tuple[Callable[[Element], bool], Reader], ...] = (
    (lambda root: root.tag == "graphml", lambda root, *_: [graphml.read_graphml(root)]),
    (lambda root: root.tag in kml.ROOTS, lambda root, file, _: kml.read_kml(root, file.stem)),
    (
        lambda root: root.find("networkStructure") is not None,
        lambda root, *_: [sndlib.read_sndlib_xml(root.find("networkStructure"))],
    ),
)
_JSON: tuple[tuple[Callable[[dict[str, Any]], bool], Reader], ...] = (
    (geojson.is_geojson, lambda document, file, _: [geojson.read_geojson(document, file.stem)]),
    (ofds.is_ofds, lambda document, *_: ofds.read_ofds(document)),
    (node_link.is_node_link, lambda doc, _, columns: [node_link.read_node_link(doc, columns)]),
)
