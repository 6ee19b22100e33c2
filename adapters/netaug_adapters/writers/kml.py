"""KML and KMZ for Google Earth, with a folder for each layer."""

import html
import zipfile
from collections.abc import Iterator
from pathlib import Path

from netaug.arrays import Floats
from netaug.result import Result
from netaug_adapters import wording
from netaug_adapters.writers.layers import Feature, Layer, Row, layers_of, network_of
from netaug_adapters.writers.lines import parts_on_globe, wrapped
from netaug_adapters.writers.palette import PENS, Pen
from netaug_adapters.writers.xml_text import DECLARATION, xml

_TYPES = {str: "string", int: "int", float: "double", bool: "bool"}
# GDAL gives these to every placemark, and would mix up a column of the same name.
_RESERVED = (
    "description timestamp begin end altitudeMode tessellate extrude visibility drawOrder icon "
    "snippet"
)
_DOT = "https://maps.google.com/mapfiles/kml/shapes/placemark_circle.png"


def save(result: Result, path: Path) -> None:
    text = "\n".join(_document(result)).encode()
    if path.suffix.lower() == ".kml":
        path.write_bytes(text)
        return
    with zipfile.ZipFile(path, "w") as archive:
        # A bare ZipInfo has a fixed date, so the same plan gives the same file.
        archive.writestr(zipfile.ZipInfo("doc.kml"), text, zipfile.ZIP_DEFLATED)


def _document(result: Result) -> Iterator[str]:
    geographic, layers = network_of(result).geographic, layers_of(result)
    tables = [layer.table(_RESERVED.split()) for layer in layers]
    yield DECLARATION
    yield '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>'
    yield f"<name>{xml(wording.title(result))}</name><open>1</open>"
    yield f"<description>{xml(_page_text(wording.finding(result)))}</description>"
    yield from (_style(name, pen) for name, pen in PENS.items())
    for layer, (columns, rows) in zip(layers, tables, strict=True):
        yield f'<Schema name="{layer.name}" id="{layer.name}">'
        for name, kind in columns.items():
            wide = kind is int and any(abs(row[name] or 0) >= 2**31 for row in rows)
            yield f'<SimpleField name="{xml(name)}" type="{_TYPES[float if wide else kind]}"/>'
        yield "</Schema>"
    for layer, (_, rows) in zip(layers, tables, strict=True):
        yield f"<Folder><name>{layer.name}</name>"
        for feature, row in zip(layer.features, rows, strict=True):
            yield _placemark(layer, feature, row, feature.points if geographic else None)
        yield "</Folder>"
    yield "</Document></kml>\n"


def _style(name: str, pen: Pen) -> str:
    colour = f"<color>ff{pen.colour[5:7]}{pen.colour[3:5]}{pen.colour[1:3]}</color>"
    if name.endswith("site"):
        look = (
            f"<IconStyle>{colour if name == 'cut_site' else ''}<scale>{pen.width / 8:g}</scale>"
            f"<Icon><href>{_DOT}</href></Icon></IconStyle>"
            "<LabelStyle><scale>0.7</scale></LabelStyle>"
        )
    else:
        look = f"<LineStyle>{colour}<width>{pen.width + 1:g}</width></LineStyle>"
    # The default balloon would show the name and the data as HTML.
    balloon = "<BalloonStyle><text>$[description]</text></BalloonStyle>"
    return f'<Style id="{name}">{look}{balloon}</Style>'


def _placemark(layer: Layer, feature: Feature, row: Row, points: Floats | None) -> str:
    facts = [f"<b>{_page_text(feature.title)}</b>", PENS[feature.pen].label]
    facts += map(_page_text, wording.facts(feature.values))
    data = "".join(
        f'<SimpleData name="{xml(name)}">{xml(int(v) if isinstance(v, bool) else v)}</SimpleData>'
        for name, v in row.items()
        if v is not None
    )
    return (
        f'<Placemark><name>{xml(feature.title)}</name><Snippet maxLines="0"/>'
        f"<description>{xml('<br>'.join(facts))}</description><styleUrl>#{feature.pen}</styleUrl>"
        f'<ExtendedData><SchemaData schemaUrl="#{layer.name}">{data}</SchemaData></ExtendedData>'
        f"{_geometry(points)}</Placemark>"
    )


def _page_text(text: str) -> str:
    """A description is HTML, in which Google Earth also fills in each $[entity]."""
    return html.escape(text).replace("$", "&#36;")


def _geometry(points: Floats | None) -> str:
    if points is None:
        return ""
    if len(points) == 1:
        spot = f"{wrapped(points[0, 0]):.8f},{points[0, 1]:.8f}"
        return f"<Point><coordinates>{spot}</coordinates></Point>"
    lines = [
        "<LineString><tessellate>1</tessellate><coordinates>"
        + " ".join(f"{x:.8f},{y:.8f}" for x, y in part.tolist())
        + "</coordinates></LineString>"
        for part in parts_on_globe(points)
    ]
    return lines[0] if len(lines) == 1 else f"<MultiGeometry>{''.join(lines)}</MultiGeometry>"
