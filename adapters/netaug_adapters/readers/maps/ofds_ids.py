"""The ids of OFDS nodes, which are unique only within their network."""

from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import replace

from netaug.model.attributes import text
from netaug_adapters.fibre.ids import UniqueIds
from netaug_adapters.readers.raw.layers import Layer


def with_ids_apart(layers: Sequence[Layer]) -> Sequence[Layer]:
    """Rename a node whose id another network gives to another node, in its spans too."""
    if len({scope for layer in layers for scope in layer.networks} - {""}) < 2:
        return layers
    # By id and then network: what tells that node from others.
    nodes: dict[str, dict[str, tuple[float, ...] | str]] = defaultdict(dict)
    for layer in sorted(layers, key=lambda layer: layer.implied):
        places = _places(layer)
        for number, scope in enumerate(layer.networks):
            record = layer.records[number]
            if scope and _is_node(layer, number, places):
                mark = places.get(number) or text(record.get("name")) or scope
                nodes[text(record.get("id"))].setdefault(scope, mark)
    nodes.pop("", None)
    unique, renamed = UniqueIds(list(nodes)), {}
    for id, marks in nodes.items():
        names = {next(iter(marks.values())): id}
        for scope, mark in marks.items():
            if mark not in names:
                names[mark] = unique.claim(id)
            renamed[scope, id] = names[mark]
    for layer in layers:
        places = _places(layer)
        for number, scope in enumerate(layer.networks):
            record = layer.records[number]
            for key in ("id",) if _is_node(layer, number, places) else ("start", "end"):
                if (scope, text(record.get(key))) in renamed:
                    record[key] = renamed[scope, text(record[key])]
    return layers


def _places(layer: Layer) -> dict[int, tuple[float, ...]]:
    if not layer.shapes:
        return {}
    points = map(tuple, layer.shapes.points.round(5).tolist())
    return dict(zip(layer.shapes.point_owner.tolist(), points, strict=True))


def _is_node(layer: Layer, number: int, places: Container[int]) -> bool:
    if number in places or layer.records[number].get("featureType") == "node":
        return True
    has_lines = layer.shapes is not None and len(layer.shapes.lines) > 0
    return not has_lines and not {"start", "end", "route"} & set(layer.keys)


def with_published_ids(layers: list[Layer]) -> list[Layer]:
    """The OFDS GeoPackage keeps ids in `ofds_id`, and refers to a node by its row's number."""
    by_name = {layer.name: layer for layer in layers if "ofds_id" in layer.keys}
    if not {"nodes", "spans"} <= set(by_name):
        return layers
    nodes = by_name["nodes"]
    ids = {
        str(nodes.number(number)): text(record.get("ofds_id")) or f"node {nodes.number(number)}"
        for number, record in enumerate(nodes.records)
    }

    def published(layer: Layer) -> Layer:
        for number, record in enumerate(layer.records):
            own = text(record.pop("ofds_id", "")) or str(layer.number(number))
            record["id"] = ids[str(layer.number(number))] if layer is nodes else own
            for key in ("start", "end"):
                if type(record.get(key)) is int:
                    record[key] = ids.get(str(record[key]), "")
        networks = [text(record.get("network_id")) for record in layer.records]
        return replace(layer, header=(), networks=networks)

    return [published(layer) if layer.name in ("nodes", "spans") else layer for layer in layers]
