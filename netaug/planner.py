"""From a network to a checked plan."""

import math
import time
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Literal

import numpy as np

from netaug.arrays import Ints
from netaug.augmentation import Augmentation, augment
from netaug.bundle.parameters import Bundle
from netaug.candidates.catalogue import Catalogue, generate, lengths, supply
from netaug.candidates.costs import Costs
from netaug.control import TOLERANCE, Control, Progress
from netaug.errors import InputError
from netaug.exposure.explanation import Explanation, explain
from netaug.exposure.weights import weigh
from netaug.intake import as_network
from netaug.methods import choose_method
from netaug.network import Candidate, Network, Notice
from netaug.result import Connectivity, Counts, Link, Plan, Status
from netaug.target import Target
from netaug.verification import check_plan, edge_connectivity

if TYPE_CHECKING:
    import networkx

# Held back from the time limit for describing and checking the plan. Spans count if more.
FINISHING_SECONDS_PER_SITE = 2.5e-5
# Above k = 2 the check takes flows, and this much more for each unit of k.
CHECKING_SECONDS_PER_SITE = 2e-5


def plan(
    network: "Network | networkx.Graph",
    *,
    k: int | Literal["next"] = 2,
    islands: Literal["join", "separate"] = "join",
    candidates: Iterable[Candidate | tuple[str, str, float]] | None = None,
    costs: Costs | None = None,
    allow_parallel: bool = False,
    weight: str | None = None,
    method: Literal["auto", "bundle", "fast"] | Bundle = "auto",
    time_limit: float = 60,
    gap: float = 0.0,
    progress: Callable[[Progress], None] | None = None,
) -> Plan:
    """Choose the cheapest links after which no `k` - 1 cuts separate any two sites.

    Without `candidates`, any two located sites that no span joins may be linked. The search
    ends once the plan is proved within `gap` of the cheapest, after `time_limit` seconds, or
    on Ctrl-C. The plan is then checked by code that shares nothing with the solvers.

    `weight` names a site attribute, such as subscribers. It sets exposure and so the build
    order, but not which links are chosen.
    """
    started = time.monotonic()
    if not time_limit >= 0:
        raise InputError(f"--time-limit is {time_limit:g}. It must be 0 or more seconds.")
    if not 0 <= gap < 1:
        raise InputError(f"--gap is {gap:g}. It must be a share from 0 to below 1, such as 0.01.")
    network = as_network(network)
    chosen, target = choose_method(method), Target(k=k, islands=islands)
    if candidates is None:
        catalogue = generate(network, costs or Costs(), allow_parallel=allow_parallel)
    else:
        rows = [row if isinstance(row, Candidate) else Candidate(*row) for row in candidates]
        catalogue = supply(network, rows, costs or Costs())
    weights = weigh(network, weight)
    # Beyond 2 this takes flows, so it is done while the time limit can still allow for it.
    today = (
        None if k in (1, 2, "next") else edge_connectivity(network, islands=islands, up_to=int(k))
    )
    control = Control(started + time_limit - _finishing_seconds(network, target), gap, progress)
    with control.stopping_on_interrupt():
        found = augment(network, catalogue, target, chosen, control)

    # Asked at once, since the limit may pass while the plan is described.
    why_stopped = _why_stopped(control)
    told = explain(network, _describe_links(network, catalogue, found.keys), weights)
    cost = math.fsum(link.cost for link in told.links)
    proved = found.lower_bound >= cost * (1 - TOLERANCE)
    stopped = () if control.close_enough(cost, found.lower_bound) else why_stopped
    result = Plan(
        status=_status(found, proved),
        cost=cost,
        cost_unit=catalogue.cost_unit,
        lower_bound=cost if proved else found.lower_bound,
        links=told.links,
        unprotected=found.unprotected,
        notices=(*network.notices, *catalogue.notices, *found.notices, *told.notices, *stopped),
        method={"name": chosen.name, **{key: _plain(v) for key, v in found.record.items()}},
        target=found.target,
        counts=told.counts,
        counts_after=told.counts_after,
        connectivity=_connectivity(network, told, found, today),
        exposure=told.exposure,
        bridges=told.bridges,
        name=network.name,
        network=network,
    )
    check_plan(network, result)
    return result


def _finishing_seconds(network: Network, target: Target) -> float:
    k, sites = 3 if target.k == "next" else target.k, len(network.sites)
    checking = CHECKING_SECONDS_PER_SITE * k * sites if k > 2 else 0.0
    return FINISHING_SECONDS_PER_SITE * max(sites, len(network.spans)) + checking


def _describe_links(network: Network, catalogue: Catalogue, keys: Ints) -> tuple[Link, ...]:
    chosen = catalogue.pool.links(keys)
    routes = [catalogue.geometry(key) for key in keys.tolist()]
    length = lengths(network, chosen.u, chosen.v, routes)
    return tuple(
        Link(
            source=network.sites[u].id,
            target=network.sites[v].id,
            cost=cost,
            length_km=km if network.geographic and not math.isnan(km) else None,
            geometry=route,
        )
        for u, v, cost, km, route in zip(
            chosen.u, chosen.v, chosen.cost.tolist(), length.tolist(), routes, strict=True
        )
    )


def _connectivity(
    network: Network, told: Explanation, found: Augmentation, today: int | None
) -> Connectivity:
    k, islands = int(found.target.k), found.target.islands

    def plain_from(counts: Counts) -> int | None:
        if counts.pieces > 1 and islands == "join":
            return 0
        return 1 if counts.bridges or k == 1 else 2 if k == 2 else None

    before = plain_from(told.counts) if today is None else today
    after = plain_from(told.counts_after) if found.unprotected else k
    if after is None:
        links = [(link.source, link.target) for link in told.links]
        after = edge_connectivity(network, links, islands=islands, up_to=k)
    # All that is left unknown is a target of "next".
    return Connectivity(before=k - 1 if before is None else before, after=after)


def _status(found: Augmentation, proved: bool) -> Status:
    if found.unprotected:
        return "partial"
    return "optimal" if proved else "feasible"


def _why_stopped(control: Control) -> tuple[Notice, ...]:
    if control.interrupted.is_set():
        return (Notice("interrupted", "The search was interrupted. This is its best plan."),)
    if control.expired:
        message = "The time limit ended the search. A longer --time-limit may narrow the gap."
        return (Notice("time-limit", message),)
    return ()


def _plain(value: object) -> object:
    """A solver's note as the plan file holds it, so that a saved plan opens equal to this one."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
