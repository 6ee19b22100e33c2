"""Node-link JSON, as networkx, D3, NetJSON and Cytoscape.js write it."""

from typing import Any

from netaug.errors import InputError
from netaug.model.attributes import keys_of, text
from netaug.model.network import Site, Span
from netaug_adapters.meaning.columns import Columns
from netaug_adapters.meaning.draft import Draft, described


def is_node_link(document: dict[str, Any]) -> bool:
    inner = document.get("elements", document)
    return isinstance(inner, dict) and "nodes" in inner and bool({"links", "edges"} & set(inner))


def read_node_link(document: dict[str, Any], columns: Columns) -> Draft:
    inner = document.get("elements", document)
    nodes, edges = (
        _records(inner, "nodes"),
        _records(inner, "edges" if "edges" in inner else "links"),
    )
    ends = next(iter(columns.ends(keys_of(edges))), ("source", "target"))
    for number, edge in enumerate(edges, 1):
        if any(edge.get(key) is None for key in ends):
            raise InputError(f"Link {number} lacks its {ends[0]!r} or its {ends[1]!r}.")
    pairs: list[list[Any]] = [[edge.pop(key) for key in ends] for edge in edges]

    keys = keys_of(nodes)
    by_place = all(type(end) is int and 0 <= end < len(nodes) for pair in pairs for end in pair)
    id_key = columns.first("id", keys) or (None if by_place else columns.first("name", keys))
    ids = [_id(node.get(id_key)) if id_key else str(n) for n, node in enumerate(nodes)]
    if "" in ids:
        raise InputError(f"Node {ids.index('') + 1} has no id. Give it one.")
    # D3 refers to nodes by their place in the list.
    by_place &= not any(id.isdigit() for id in ids)
    spans = [
        Span(*(ids[end] if by_place else _id(end) for end in pair), attributes=edge)
        for pair, edge in zip(pairs, edges, strict=True)
    ]
    sites = [Site(id, attributes=node) for id, node in zip(ids, nodes, strict=True)]
    own = document.get("graph")
    draft = Draft(sites, spans, directed=document.get("directed") is not False)
    return described(draft, document | (own if isinstance(own, dict) else {}))


def _records(holder: dict[str, Any], key: str) -> list[dict[str, object]]:
    if not isinstance(holder[key], list):
        raise InputError(f"Its {key!r} are not a list.")
    records = []
    for item in holder[key]:
        if isinstance(item, list) and len(item) == 2 and key != "nodes":
            item = {"source": item[0], "target": item[1]}
        record = dict(item) if isinstance(item, dict) else {"id": item}
        for nested in ("data", "properties", "position", "location"):
            if isinstance(record.get(nested), dict):
                record = record.pop(nested) | record
        records.append(record)
    return records


def _id(value: object) -> str:
    """networkx writes a tuple as a list. D3 replaces an id with its whole node."""
    if isinstance(value, dict):
        return _id(value.get("id"))
    return str(tuple(value)) if isinstance(value, list) else text(value)
