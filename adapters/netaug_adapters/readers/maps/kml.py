"""KML, a layer per folder.

GDAL forgets which folder holds which, and a parent folder called "Planned" is often all that
marks a cable as unbuilt. So the tree, which is parsed anyway to refuse entities, is read here.
"""

import html
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from netaug.model.notices import notice
from netaug_adapters.meaning.projection import DEGREES
from netaug_adapters.readers.raw.layers import Layer, Record, ShapeCollector

_CONTAINERS = ("Document", "Folder")
ROOTS = ("kml", *_CONTAINERS)
_CELL = re.compile(r"<t[dh][^<>]*>([^<>]*)</t[dh]>\s*<td[^<>]*>([^<>]*)</td>", re.IGNORECASE)
NETWORK_LINKS = "network-links"


def read_kml(root: Element, stem: str) -> list[Layer]:
    layers = list(_layers(root, (stem,)))
    links = [(link.findtext("name") or "unnamed").strip() for link in root.iter("NetworkLink")]
    notices = notice(
        NETWORK_LINKS,
        "Did not follow {} to other files",
        "network link",
        links,
        "netaug fetches nothing. Save what they point to, and give it as an input.",
    )
    return [*layers, Layer(stem, [], notices=notices)] if notices else layers


def _layers(container: Element, path: tuple[str, ...]) -> Iterator[Layer]:
    if placemarks := container.findall("Placemark"):
        collector = ShapeCollector()
        for owner, placemark in enumerate(placemarks):
            _collect(collector, owner, placemark)
        records = [_record(placemark) for placemark in placemarks]
        yield Layer(path[-1], records, shapes=collector.shapes(), crs=DEGREES, folders=path[:-1])
    for child in container:
        if child.tag in _CONTAINERS:
            name = (child.findtext("name") or "").strip()
            yield from _layers(child, (*path, name) if name else path)


def _collect(collector: ShapeCollector, owner: int, placemark: Element) -> None:
    bounding: set[Element] = set()
    for element in placemark.iter():
        if element.tag == "Point":
            collector.add_point(owner, next(iter(_positions(element)), None))
        elif element.tag == "LineString":
            collector.add_line(owner, _positions(element))
        elif element.tag == "Track":
            collector.add_line(owner, [(c.text or "").split() for c in element.findall("coord")])
        elif element.tag == "Polygon":
            sides = (f"{side}BoundaryIs/LinearRing" for side in ("outer", "inner"))
            rings = [ring for side in sides for ring in element.findall(side)]
            collector.add_area(owner, [_positions(ring) for ring in rings] or None)
            bounding.update(rings)
        elif element.tag == "LinearRing" and element not in bounding:
            collector.add_area(owner, [_positions(element)])


def _positions(geometry: Element) -> list[list[str]]:
    """Google Earth accepts spaces around the commas, so files have them."""
    spelled = " ".join((geometry.findtext("coordinates") or "").split())
    return [point.split(",") for point in spelled.replace(", ", ",").replace(" ,", ",").split()]


def _record(placemark: Element) -> Record:
    description = (placemark.findtext("description") or "").strip()
    # ArcGIS writes the attributes as an HTML table in the description.
    cells = [(html.unescape(k), html.unescape(v)) for k, v in _CELL.findall(description)]
    cells = cells or [("description", description)]
    cells += [(d.get("name", ""), d.findtext("value") or "") for d in placemark.iter("Data")]
    cells += [(d.get("name", ""), d.text or "") for d in placemark.iter("SimpleData")]
    cells.append(("name", placemark.findtext("name") or ""))
    return {k.strip(): v.strip() for k, v in cells if k.strip() and v.strip() not in ("", "<Null>")}
