"""The workbooks that pandapower saves: a sheet per kind of element, keyed by an unnamed index."""

import json
from dataclasses import replace

from netaug.model.attributes import text
from netaug_adapters.readers.raw.layers import Layer, Record

_INDEX = "column 1"
_END_COLUMNS = {
    "line": ("from_bus", "to_bus"),
    "dcline": ("from_bus", "to_bus"),
    "impedance": ("from_bus", "to_bus"),
    "trafo": ("hv_bus", "lv_bus"),
    "trafo3w": ("hv_bus", "mv_bus"),
}


def as_grid_model(layers: list[Layer]) -> list[Layer]:
    """If these are pandapower's sheets, return its buses and all that joins them. Else, as is."""
    sheets = {layer.name: layer for layer in layers}
    if not {"bus", "line"} <= set(sheets) or not {_INDEX, "from_bus"} <= set(sheets["line"].keys):
        return layers

    def rows(name: str) -> list[Record]:
        return list(sheets[name].records) if name in sheets else []

    places = {text(row.get(_INDEX)): row for row in rows("bus_geodata")}
    buses = [_bus(row, places.get(text(row.get(_INDEX)), {})) for row in rows("bus")]
    branches = [
        _branch(kind, row, ends) for kind, ends in _END_COLUMNS.items() for row in rows(kind)
    ]
    branches += [_branch("trafo3w lv", row, ("hv_bus", "lv_bus")) for row in rows("trafo3w")]
    # A switch between two buses is a link, open or not: it can be closed after a fault.
    couplers = [row for row in rows("switch") if row.get("et") == "b"]
    branches += [_branch("switch", row, ("bus", "element")) for row in couplers]
    used = {"bus", "bus_geodata", "switch", *_END_COLUMNS}
    return [
        replace(sheets["bus"], records=buses, header=()),
        replace(sheets["line"], name="branches", records=branches, header=(), numbers=()),
        # The other sheets have names and buses too, but are no part of the network.
        *(replace(one, header=["row"]) for one in layers if one.name not in used and one.records),
    ]


def _bus(row: Record, place: Record) -> Record:
    record = {"id": row.get(_INDEX)} | {k: v for k, v in row.items() if k not in (_INDEX, "geo")}
    try:
        x, y = json.loads(text(row.get("geo")))["coordinates"][:2]
    except (ValueError, TypeError, KeyError, RecursionError):
        x, y = place.get("x"), place.get("y")
    return record if x is None else record | {"x": x, "y": y}


def _branch(kind: str, row: Record, ends: tuple[str, str]) -> Record:
    kept = ("name", "in_service", "length_km")
    return {
        "id": f"{kind} {text(row.get(_INDEX))}",
        "source": row.get(ends[0]),
        "target": row.get(ends[1]),
        **{key: row[key] for key in kept if key in row},
        **({"circuits": 0} if row.get("parallel") == 0 else {}),
    }
