"""A result as tables of links, spans and sites, from which every map and sheet is written."""

import json
import math
import re
import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np

from netaug.analysis.customers import customers_of
from netaug.arrays import Floats
from netaug.model.attributes import keys_of
from netaug.model.network import Network, Site, Span
from netaug.model.polylines import lengths, line_of
from netaug.model.results import Audit, Bridge, Link, Plan, Result, Unprotected
from netaug_adapters.wording import ends_label, labels_of, pair_label, purpose, site_label
from netaug_adapters.wording.digs import dig_warning, unplanned_digs

Row = dict[str, Any]

_ENDS = dict.fromkeys(("source", "target", "source_name", "target_name"), str)
LINK_COLUMNS: dict[str, type] = {
    "order": int,
    **_ENDS,
    "length_km": float,
    "cost": float,
    "cost_unit": str,
    "running_cost": float,
    "exposure_removed": float,
    "exposure_left": float,
    "protects_count": int,
    "purpose": str,
    "k": int,
    "islands": str,
    "ref": str,
}
BRIDGE_COLUMNS: dict[str, type] = {
    **_ENDS,
    "length_km": float,
    "sites_cut_off": int,
    "weight_cut_off": float,
    "exposure": float,
    "protected_by": int,
}
SPAN_COLUMNS: dict[str, type] = {"id": str, "protection": str, **BRIDGE_COLUMNS}
SITE_COLUMNS: dict[str, type] = {"id": str, "name": str}
CUT_SITE_COLUMNS: dict[str, type] = {**SITE_COLUMNS, "sites_cut_off": int, "weight_cut_off": float}

# Stands for a list of risk groups that is too long for a format. Part of one would pass for all.
UNLISTED_RISKS = "(too many to list)"
# Stands for the sites that a buildable plan protects by default.
CUSTOMERS = "customers"
# A Shapefile cuts longer text short.
_LONGEST_LIST = 250

# What XML, and so most of the formats, cannot hold.
_UNSTORABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def storable(text: str) -> str:
    return _UNSTORABLE.sub("\ufffd", text)


@dataclass(frozen=True)
class Feature:
    """`points` has one row for a site, and is None where there is no position.

    `pen` is a key of the palette. `attributes` are the input's own.
    """

    title: str
    pen: str
    points: Floats | None
    values: Row
    attributes: Mapping[str, object]


@dataclass(frozen=True)
class Layer:
    kind: str
    columns: Mapping[str, type]
    features: Sequence[Feature]

    @property
    def name(self) -> str:
        return f"{self.kind}s"

    def table(self, reserved: Iterable[str] = ()) -> tuple[dict[str, type], list[Row]]:
        """netaug's columns, then the input's. Those are renamed where a name is taken."""
        columns = {"kind": str, **self.columns}
        rows = [{"kind": self.kind, **feature.values} for feature in self.features]
        taken = {name.casefold() for name in (*columns, *reserved)}
        for key in keys_of(feature.attributes for feature in self.features):
            kind, cells = column_of([feature.attributes.get(key) for feature in self.features])
            if key in self.columns and cells == [row[key] for row in rows]:
                continue
            name = storable(key)
            while not name or name.casefold() in taken:
                name = f"input_{name}"
            taken.add(name.casefold())
            columns[name] = kind
            for row, cell in zip(rows, cells, strict=True):
                row[name] = cell
        for name in [name for name, kind in columns.items() if kind is str]:
            for row in rows:
                row[name] = row[name] and storable(row[name])
        return columns, rows


def column_of(values: Sequence[object]) -> tuple[type, list[Any]]:
    """Any attribute values as one type that every format holds, with None for a blank."""
    cells = [_cell(value) for value in values]
    kinds = {type(cell) for cell in cells} - {type(None)}
    kind: type = kinds.pop() if len(kinds) == 1 else float if kinds == {int, float} else str
    return kind, [None if cell is None else kind(cell) for cell in cells]


def _cell(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return None if math.isnan(value) else value if math.isfinite(value) else str(value)
    if value is None or type(value) is bool or (type(value) is int and abs(value) < 2**53):
        return value
    if isinstance(value, list | tuple | dict):
        return json.dumps(value, ensure_ascii=False, default=str, skipkeys=True)
    return str(value)


def network_of(result: Result) -> Network:
    assert result.network is not None, "`write` lets no plan without a network come here"
    return result.network


def layers_of(result: Result) -> list[Layer]:
    links = [link_layer(result)] if isinstance(result, Plan) else []
    return [*links, span_layer(result), site_layer(result)]


def link_layer(plan: Plan) -> Layer:
    network, features, extra = plan.network, [], _further_columns(plan)
    for link in plan.links:
        told = {
            "cost_unit": plan.cost_unit,
            "purpose": purpose(link, network),
            "k": plan.target.k,
            "islands": plan.target.islands,
            "ref": f"L{link.order}-{ends_checksum((link.source, link.target))}",
        }
        values = {key: told[key] if key in told else getattr(link, key) for key in LINK_COLUMNS}
        values |= {name: value(link) for name, (_, value) in extra.items()}
        points = _link_route(link, network) if network else None
        features.append(
            Feature(f"{link.order}. {ends_label(link, network)}", "link", points, values, {})
        )
    return Layer("link", LINK_COLUMNS | {name: extra[name][0] for name in extra}, features)


def _further_columns(plan: Plan) -> dict[str, tuple[type, Callable[[Link], object]]]:
    """The labels, and what else `verify` must know, where the plan has any of them."""
    target, found = plan.target, dict[str, tuple[type, Callable[[Link], object]]]()
    if labels_of(plan.network).by_id:
        found["source_label"] = str, lambda link: site_label(link.source, plan.network)
        found["target_label"] = str, lambda link: site_label(link.target, plan.network)
    if target.survive != "span":
        found["survive"] = str, lambda _: target.survive
    if target.risk_groups is not None:
        found["risk_attr"] = str, lambda _: target.risk_groups
        found["risks"] = str, lambda link: ";".join(link.risk_groups)
    if target.corridor is not None:
        found["corridor"] = float, lambda _: target.corridor
    if target.protect:
        protected = _in_a_cell(target.protect)
        if target.buildable and plan.network and target.protect == customers_of(plan.network):
            protected = CUSTOMERS
        found["protect"] = str, lambda _: protected
    if target.hubs:
        hubs = _in_a_cell(target.hubs)
        found["hubs"] = str, lambda _: hubs
    if target.buildable:
        found["buildable"] = int, lambda _: 1
    for key in ("sea_km", "abroad_km", "shared_km"):
        if any(getattr(link, key) is not None for link in plan.links):
            found[key] = float, attrgetter(key)
    if warning := dig_warning(plan):
        found["warning"] = str, lambda _: warning
    if any(link.geometry is not None for link in plan.links):
        found["routed"] = int, lambda link: int(link.geometry is not None)
    return found


def _in_a_cell(ids: Sequence[str]) -> str:
    listed = json.dumps(ids, separators=(",", ":"))
    return listed if len(listed) <= _LONGEST_LIST else f"{len(ids)} sites"


def weak_points_of(result: Result) -> tuple[Unprotected, ...]:
    """Return the target's weak points, and then the digs that it took no account of."""
    own = result.unprotected if isinstance(result, Plan) else result.weak_points
    return own + unplanned_digs(result)


def ends_checksum(ends: Iterable[str]) -> str:
    """Part of a link's `ref`. By it `verify` tells which of a row's cells were edited."""
    return f"{zlib.crc32(json.dumps(sorted(ends)).encode()):08x}"


def span_layer(result: Result) -> Layer:
    network, features = network_of(result), []
    bridges = {frozenset((b.source, b.target)): b for b in result.bridges}
    shared = {frozenset(pair) for cut in weak_points_of(result) for pair in cut.cables}
    left_open = {
        frozenset((cut.source, cut.target))
        for cut in weak_points_of(result)
        if cut.failure == "cut"
    }
    u, v = network.arrays.ends.T
    km = lengths(network, u, v, [span.geometry for span in network.spans])
    for span, length in zip(network.spans, km.tolist(), strict=True):
        source, target = network.site(span.source), network.site(span.target)
        ends = frozenset((span.source, span.target))
        bridge = bridges.get(ends)
        protection = _protection(bridge, ends in shared)
        if protection == "bridge" and result.target.buildable and ends not in left_open:
            protection = "idle"
        values = {
            "id": span.id,
            "protection": protection,
            "source": source.id,
            "target": target.id,
            "source_name": source.name,
            "target_name": target.name,
            "length_km": length if network.geographic and not math.isnan(length) else None,
            "sites_cut_off": bridge and bridge.sites_cut_off,
            "weight_cut_off": bridge and bridge.weight_cut_off,
            "exposure": bridge and bridge.exposure,
            "protected_by": bridge and bridge.protected_by,
        }
        title, points = pair_label((source.id, target.id), network), _route(span, network)
        features.append(Feature(title, protection, points, values, span.attributes))
    return Layer("span", SPAN_COLUMNS, features)


def site_layer(result: Result) -> Layer:
    audited = isinstance(result, Audit)
    cutting = {site.id: site for site in result.cut_sites} if isinstance(result, Audit) else {}
    failing = {cut.name for cut in weak_points_of(result) if cut.failure == "site"}
    features, chosen, hubs = [], set(result.target.protect), set(result.target.hubs)
    roles = dict[str, type]({"role": str} if chosen or hubs or failing else {})
    splices = {splice.id for splice in result.splices} if isinstance(result, Plan) else set()
    network, further = network_of(result), _further_site_columns(result)
    for number, site in enumerate(network.sites):
        values: Row = {"id": site.id, "name": site.name}
        cut = cutting.get(site.id)
        if audited:
            values["sites_cut_off"] = cut.sites_cut_off if cut else 0
            values["weight_cut_off"] = cut.weight_cut_off if cut else 0.0
        pen = "cut_site" if (cut and not chosen) or site.id in failing else "site"
        pen = "key_site" if pen == "site" and site.id in chosen else pen
        pen = "hub_site" if site.id in hubs else pen
        pen = "splice" if site.id in splices else pen
        values |= dict.fromkeys(roles, pen)
        values |= {name: cells[number] for name, (_, cells) in further.items()}
        label = site_label(site.id, network)
        features.append(Feature(label, pen, _spot(site), values, site.attributes))
    columns = (CUT_SITE_COLUMNS if audited else SITE_COLUMNS) | roles
    return Layer("site", columns | {name: kind for name, (kind, _) in further.items()}, features)


def _further_site_columns(result: Result) -> dict[str, tuple[type, Sequence[object]]]:
    network, columns = network_of(result), dict[str, tuple[type, Sequence[object]]]()
    if labels_of(network).by_id:
        columns["site_label"] = str, [site_label(site.id, network) for site in network.sites]
    if result.downtime:
        by_id = {site.id: site for site in result.downtime.sites}
        for key in ("hours_before", "hours_after")[: 1 + isinstance(result, Plan)]:
            columns[key] = float, [getattr(by_id[site.id], key) for site in network.sites]
    return columns


def _protection(bridge: Bridge | None, shared: bool) -> str:
    if bridge is not None and not bridge.protected_by:
        return "bridge"
    return "shared" if shared else "redundant" if bridge is None else "protected"


def _spot(site: Site) -> Floats | None:
    return None if site.position is None else np.array([site.position], dtype=float)


def _route(edge: Link | Span, network: Network) -> Floats | None:
    if edge.geometry is not None and len(edge.geometry) > 1:
        return np.asarray(edge.geometry, dtype=float)
    ends = [network.site(end).position for end in (edge.source, edge.target)]
    return None if None in ends else np.array(ends, dtype=float)


def _link_route(link: Link, network: Network) -> Floats | None:
    line = line_of(
        network, network.arrays.index[link.source], network.arrays.index[link.target], link.geometry
    )
    return line if len(line) else None
