"""SNDlib networks, in the native text and in XML. Demands and admissible paths are passed over."""

import re
from dataclasses import replace
from xml.etree.ElementTree import Element

from netaug.errors import InputError
from netaug.model.network import Site, Span
from netaug_adapters.meaning.draft import Draft
from netaug_adapters.meaning.projection import DEGREES
from netaug_adapters.meaning.values import coordinate

_SECTION = re.compile(r"([A-Z_]+)\s*\(")
_NODE = re.compile(r"([^\s(]+)\s*(?:\(\s*([^\s,()]+)[\s,]+([^\s,()]+)\s*\))?")
_LINK = re.compile(r"([^\s(]+)\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\)\s*([^\s(]*)")


def is_sndlib(head: str) -> bool:
    return head.startswith("?SNDlib") or bool(re.search(r"^NODES\s*\(", head, re.MULTILINE))


def read_sndlib_text(source: str) -> Draft:
    sites, spans, section, seen = [], [], None, set()
    for number, raw in enumerate(source.splitlines(), 1):
        line = raw.partition("#")[0].strip()
        if not line:
            continue
        if section is None:
            section = opening[1] if (opening := _SECTION.fullmatch(line)) else None
        elif line == ")":
            seen.add(section)
            section = None
        elif section == "NODES" and (node := _NODE.fullmatch(line)):
            sites.append(_site(node[1], node[2], node[3]))
        elif section == "LINKS" and (link := _LINK.match(line)):
            spans.append(_span(link[1], link[2], link[3], link[4]))
        elif section in ("NODES", "LINKS"):
            raise InputError(f"Line {number} is no entry of an SNDlib {section} section.")
    for wanted in ("NODES", "LINKS"):
        if wanted not in seen:
            raise InputError(f"Its {wanted} section is missing or cut short.")
    return _draft(sites, spans, pixels=False)


def read_sndlib_xml(structure: Element) -> Draft:
    sites = [
        _site(node.get("id", ""), node.findtext("coordinates/x"), node.findtext("coordinates/y"))
        for node in structure.iterfind("nodes/node")
    ]
    spans = [
        _span(
            link.get("id", ""),
            link.findtext("source", "").strip(),
            link.findtext("target", "").strip(),
            link.findtext("preInstalledModule/capacity", ""),
        )
        for link in structure.iterfind("links/link")
    ]
    return _draft(
        sites, spans, pixels=structure.find("nodes[@coordinatesType='pixel']") is not None
    )


def _site(id: str, x: str | None, y: str | None) -> Site:
    position = {"x": coordinate(x, f"The x of {id!r}"), "y": coordinate(y, f"The y of {id!r}")}
    return Site(id, attributes={axis: at for axis, at in position.items() if at is not None})


def _span(id: str, source: str, target: str, capacity: str) -> Span:
    installed = coordinate(capacity, f"The capacity of {id!r}")
    return Span(source, target, id=id, attributes={"capacity": installed} if installed else {})


def _draft(sites: list[Site], spans: list[Span], *, pixels: bool) -> Draft:
    """The text format calls its numbers longitude and latitude even where they are pixels."""
    draft = Draft(sites, spans, directed=True)
    bounds = {"x": 180, "y": 90}
    values = [(axis, at) for site in sites for axis, at in site.attributes.items()]
    on_earth = all(isinstance(at, float) and abs(at) <= bounds[axis] for axis, at in values)
    return replace(draft, crs=DEGREES) if on_earth and not pixels else draft
