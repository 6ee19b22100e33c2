"""The plan file. Every file of format 1 must open in every later release.

The tables below are the format: a key may be added with a default, and never renamed or dropped.
"""

import json
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from netaug.arrays import Floats
from netaug.errors import InputError
from netaug.model.downtime import Downtime, SiteDowntime
from netaug.model.network import Network
from netaug.model.notices import Notice
from netaug.model.results import (
    Bridge,
    Connectivity,
    Counts,
    Exposure,
    Link,
    Pair,
    Plan,
    Result,
    Tally,
    Unprotected,
)
from netaug.model.splices import Splice, with_splices
from netaug.model.target import Target

FORMAT = 1

Keys = Mapping[str, Callable[[Any], Any]]


def _only(*kinds: type) -> Callable[[Any], Any]:
    def checked(value: Any) -> Any:
        if type(value) not in kinds:
            raise ValueError(f"{str(value)[:40]!r} is of the wrong type")
        return value

    return checked


def _optional(convert: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return lambda value: None if value is None else convert(value)


_text, _whole, _number, _list = _only(str), _only(int), _only(float, int), _only(list)


def _pairs(value: Any) -> tuple[Pair, ...]:
    return tuple((_text(source), _text(target)) for source, target in map(_list, _list(value)))


def _texts(value: Any) -> tuple[str, ...]:
    return tuple(map(_text, _list(value)))


def _two_numbers(value: Any) -> tuple[float, float]:
    first, second = map(_number, _list(value))
    return first, second


def _route(value: Any) -> Floats:
    return np.array([(_number(x), _number(y)) for x, y in _list(value)], dtype=float)


_ENDS: Keys = {"source": _text, "target": _text}
_NAMED_ENDS: Keys = {**_ENDS, "source_name": _text, "target_name": _text}
KEYS: dict[type, Keys] = {
    Link: {
        "order": _whole,
        **_NAMED_ENDS,
        "cost": _number,
        "length_km": _optional(_number),
        "running_cost": _number,
        "exposure_removed": _optional(_number),
        "exposure_left": _optional(_number),
        "joins": _only(bool),
        "protects_count": _whole,
        "protects": _pairs,
        "thin_cut": _pairs,
        "needed_for": _text,
        "forced": _only(bool),
        "risk_groups": _texts,
        **dict.fromkeys(("sea_km", "abroad_km", "shared_km"), _optional(_number)),
        "geometry": _optional(_route),
    },
    Bridge: {
        **_NAMED_ENDS,
        "length_km": _optional(_number),
        "sites_cut_off": _whole,
        "weight_cut_off": _number,
        "exposure": _number,
        "protected_by": _optional(_whole),
    },
    Unprotected: {
        **_ENDS,
        "reason": _text,
        "failure": _text,
        "name": _text,
        "cables": _pairs,
        "position": _optional(_two_numbers),
    },
    Splice: {
        "id": _text,
        "name": _text,
        "position": _two_numbers,
        "span": _optional(_texts),
        "span_id": _optional(_text),
    },
    Notice: {"code": _text, "message": _text, "details": _texts, "severity": _text},
    Counts: dict.fromkeys(("sites", "spans", "pieces", "bridges"), _whole),
    Connectivity: {"before": _whole, "after": _whole},
    Tally: {"before": _whole, "after": _whole},
    Exposure: {"before": _number, "after": _number, "weight": _optional(_text)},
    SiteDowntime: {
        "id": _text,
        **dict.fromkeys(("hours_before", "hours_after"), _optional(_number)),
        **dict.fromkeys(("interval_before", "interval_after"), _optional(_two_numbers)),
    },
    Downtime: {
        "total_before": _number,
        "total_after": _optional(_number),
        "weight": _optional(_text),
        "weight_served": _number,
        "curve": lambda points: tuple(map(_two_numbers, _list(points))),
        "sites": lambda sites: tuple(_value_of(SiteDowntime, site) for site in _list(sites)),
    },
    Target: {
        "k": _whole,
        "islands": _text,
        "survive": _text,
        "risk_groups": _optional(_text),
        "corridor": _optional(_number),
        "protect": _texts,
        "hubs": _texts,
        "buildable": _only(bool),
    },
}


def record(value: object) -> dict[str, Any]:
    return {key: getattr(value, key) for key in KEYS[type(value)]}


def records(values: Iterable[object]) -> list[dict[str, Any]]:
    return [record(value) for value in values]


def link_records(links: Iterable[Link]) -> list[dict[str, Any]]:
    rows = records(links)
    for row in rows:
        if (route := row.pop("geometry")) is not None:
            row["geometry"] = np.asarray(route).tolist()
    return rows


def plan_document(plan: Plan) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "name": plan.name,
        "status": plan.status,
        "cost": plan.cost,
        "cost_unit": plan.cost_unit,
        "budget": plan.budget,
        "objective": plan.objective,
        "lower_bound": plan.lower_bound,
        "gap": plan.gap,
        "target": record(plan.target),
        "network": record(plan.counts),
        "network_after": record(plan.counts_after),
        "connectivity": record(plan.connectivity),
        "exposure": record(plan.exposure),
        "weak_points": plan.weak_points and record(plan.weak_points),
        "links": link_records(plan.links),
        "unprotected": records(plan.unprotected),
        "bridges": records(plan.bridges),
        "notices": records(plan.notices),
        "title": plan.title,
        "assumptions": dict(plan.assumptions),
        "downtime": plan.downtime and downtime_record(plan.downtime),
        "bound_over": plan.bound_over,
        "splices": records(plan.splices),
        **dig_records(plan),
        "method": dict(plan.method),
    }


def dig_records(result: Result) -> dict[str, Any]:
    digs = None if result.open_digs is None else records(result.open_digs)
    return {"dig_width": result.dig_width, "open_digs": digs}


def splices_in(document: Mapping[str, Any]) -> tuple[Splice, ...]:
    return tuple(_value_of(Splice, given) for given in _list(document.get("splices", [])))


def downtime_record(downtime: Downtime) -> dict[str, Any]:
    """An audit's has no keys about a plan."""
    keys = [*KEYS[SiteDowntime], "availability_before", "availability_after"]
    totals = record(downtime)
    if downtime.total_after is None:
        keys = [key for key in keys if not key.endswith("_after")]
        del totals["total_after"], totals["curve"]
    return totals | {
        "sites": [{key: getattr(site, key) for key in keys} for site in downtime.sites]
    }


def read_plan(path: str | os.PathLike[str], *, network: Network | None = None) -> Plan:
    """Open a plan file as it was saved. Its claims are not checked: `netaug.verify` does that.

    A plan file does not hold the network. Give it as `network` to write maps and reports.
    """
    document = load_document(Path(path))
    try:
        plan = _plan_of(document)
    except KeyError as error:
        raise InputError(f"{path}: the plan file has no {error}. Plan again.") from None
    except (TypeError, ValueError) as error:
        raise InputError(f"{path}: the plan file is damaged: {error}. Plan again.") from None
    if network is None:
        return plan
    # The network of a buildable plan has its splices already.
    spliced = [splice for splice in plan.splices if splice.id in network.arrays.index]
    size = (
        len(network.sites) - len(spliced),
        len(network.spans) - sum(bool(s.span) for s in spliced),
    )
    same_size = size == (plan.counts.sites, plan.counts.spans)
    if same_size and plan.target.buildable:
        network = with_splices(network, plan.splices)
    if not (same_size and _belongs(plan, network)):
        raise InputError(f"{path}: this plan was made for another network. Plan again.")
    return replace(plan, network=network)


def load_document(path: Path) -> dict[str, Any]:
    try:
        document = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}.") from None
    if not isinstance(document, dict) or "format" not in document or "links" not in document:
        raise InputError(f"{path} is not a plan file. `netaug plan -o plan.json` writes one.")
    if document["format"] != FORMAT:
        raise InputError(
            f"{path} is a plan file of format {str(document['format'])[:20]}, and this release "
            f"opens format {FORMAT}. Upgrade netaug."
        )
    return document


def _value_of(kind: type, given: Any) -> Any:
    """Keys that this release does not know are passed over."""
    given = _only(dict)(given)
    return kind(**{key: read(given[key]) for key, read in KEYS[kind].items() if key in given})


def _plan_of(document: dict[str, Any]) -> Plan:
    def each(kind: type, key: str) -> tuple[Any, ...]:
        return tuple(_value_of(kind, given) for given in _list(document[key]))

    if document["status"] not in ("optimal", "feasible", "partial"):
        raise ValueError("its status is unknown")
    return Plan(
        name=_text(document["name"]),
        status=document["status"],
        cost=_number(document["cost"]),
        cost_unit=_text(document["cost_unit"]),
        lower_bound=_number(document["lower_bound"]),
        target=_value_of(Target, document["target"]),
        counts=_value_of(Counts, document["network"]),
        counts_after=_value_of(Counts, document["network_after"]),
        connectivity=_value_of(Connectivity, document["connectivity"]),
        exposure=_value_of(Exposure, document["exposure"]),
        links=each(Link, "links"),
        unprotected=each(Unprotected, "unprotected"),
        bridges=each(Bridge, "bridges"),
        notices=each(Notice, "notices"),
        budget=_optional(_number)(document.get("budget")),
        weak_points=_optional(partial(_value_of, Tally))(document.get("weak_points")),
        method=_only(dict)(document["method"]),
        downtime=_optional(partial(_value_of, Downtime))(document.get("downtime")),
        bound_over=_text(document.get("bound_over", "")),
        splices=splices_in(document),
        dig_width=_optional(_number)(document.get("dig_width")),
        open_digs=None if document.get("open_digs") is None else each(Unprotected, "open_digs"),
        title=_text(document.get("title", "")),
        assumptions=_only(dict)(document.get("assumptions", {})),
    )


def _belongs(plan: Plan, network: Network) -> bool:
    edges: list[Link | Bridge | Unprotected] = [*plan.links, *plan.bridges, *plan.unprotected]
    named = {end for edge in edges for end in (edge.source, edge.target)}
    if plan.downtime and {site.id for site in plan.downtime.sites} != network.arrays.index.keys():
        return False
    return named <= network.arrays.index.keys()
