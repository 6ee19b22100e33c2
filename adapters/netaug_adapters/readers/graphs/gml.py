"""GML, the Graph Modelling Language.

networkx's reader refuses repeated labels and unannounced parallel edges, which most of the
Topology Zoo has, so this one is netaug's own.
"""

import html
import math
import re
from collections.abc import Iterator
from itertools import pairwise

from netaug.errors import InputError
from netaug.model.attributes import text
from netaug.model.network import Site, Span
from netaug_adapters.meaning.draft import Draft, described
from netaug_adapters.meaning.vocabulary import COMMENT
from netaug_adapters.readers.graphs.comments import with_comments
from netaug_adapters.readers.graphs.groups import without_groups
from netaug_adapters.readers.graphs.pens import pen_attributes
from netaug_adapters.readers.raw import limits

Block = list[tuple[str, object]]

_TOKEN = re.compile(r'#[^\r\n]*|"[^"]*"?|[\[\]]|[^\s"\[\]]+')
_NO_VALUES = ("", "_networkx_list_start")
_OPENING = re.compile(r"(?:^|\s)graph\s*\[", re.IGNORECASE)


def is_gml(head: str) -> bool:
    return bool(_OPENING.search(head))


def read_gml(source: str) -> Draft:
    graphs = list(_blocks(_parse(source), "graph"))
    if len(graphs) != 1:
        raise InputError(f"It holds {len(graphs)} graphs. Save one network in each file.")
    [graph] = graphs
    sites, groups = [], set()
    for node in _blocks(graph, "node"):
        attributes = _attributes(node)
        id = _take(attributes, "id", "A node has no id. Give it one.")
        for graphics in map(_attributes, _blocks(node, "graphics")):
            attributes |= {k: graphics[k] for k in "xy" if k in graphics and k not in attributes}
        if attributes.get("isGroup"):
            groups.add(id)
        sites.append(Site(id, attributes=attributes))
    spans = []
    for edge in _blocks(graph, "edge"):
        attributes = _attributes(edge)
        for graphics in map(_attributes, _blocks(edge, "graphics")):
            style = graphics.get("style") or graphics.get("stipple")
            attributes = (
                pen_attributes(style, graphics.get("fill"), graphics.get("width")) | attributes
            )
        for label in map(_attributes, _blocks(edge, "labelgraphics")):
            attributes.setdefault("label", label.get("text"))
        source, target = (
            _take(attributes, k, f"An edge has no {k}.") for k in ("source", "target")
        )
        spans.append(Span(source, target, attributes=attributes))
    after = [
        text(value) if next_key == COMMENT else ""
        for (key, edge), (next_key, value) in pairwise([*graph, ("", "")])
        if isinstance(edge, list) and key.lower() == "edge"
    ]
    spans, own = with_comments(spans, after), _attributes(graph)
    draft = Draft(sites, spans, directed=text(own.get("directed")) == "1")
    return described(without_groups(draft, groups), own)


def _parse(source: str) -> Block:
    open_blocks: list[Block] = [[]]
    key = None
    for match in _TOKEN.finditer(source):
        token = match[0]
        if token[0] == "#":
            open_blocks[-1].append((COMMENT, token.lstrip("# ")))
            continue
        if key is None and token == "]" and len(open_blocks) > 1:
            open_blocks.pop()
        elif key is None and (token[0].isalpha() or token[0] == "_"):
            key = token
        elif key is None or token == "]" or (token[0] == '"' and token.count('"') < 2):
            line = source.count("\n", 0, match.start()) + 1
            raise InputError(f"The GML is broken at line {line}, near {token[:30]!r}.")
        else:
            block: Block = []
            open_blocks[-1].append((key, block if token == "[" else _value(token)))
            key = None
            if token == "[":
                open_blocks.append(block)
            if len(open_blocks) > limits.NESTING:
                raise InputError(f"Its brackets nest deeper than the limit of {limits.NESTING}.")
    if key is not None or len(open_blocks) > 1:
        raise InputError("The GML is cut short: a bracket or a value is missing at its end.")
    return open_blocks[0]


def _value(token: str) -> object:
    try:
        if token[0] == '"':
            return html.unescape(token[1:-1])
        if token.lstrip("+-").isdigit():
            return int(token) if token == str(int(token)) else token
        return float(token) if math.isfinite(float(token)) else token
    except ValueError:
        return token


def _blocks(block: Block, name: str) -> Iterator[Block]:
    return (value for key, value in block if isinstance(value, list) and key.lower() == name)


def _attributes(block: Block) -> dict[str, object]:
    """The plain values. A repeated key is a list, as networkx writes `pos`."""
    plain = [(k, v) for k, v in block if type(v) is not list and v not in _NO_VALUES]
    if len(single := dict(plain)) == len(plain):
        return single
    values: dict[str, list[object]] = {}
    for key, value in plain:
        values.setdefault(key, []).append(value)
    return {key: found[0] if len(found) == 1 else found for key, found in values.items()}


def _take(attributes: dict[str, object], name: str, otherwise: str) -> str:
    key = name if name in attributes else next((k for k in attributes if k.lower() == name), None)
    if key is None:
        raise InputError(otherwise)
    return text(attributes.pop(key))
