"""From a network to a checked plan."""

import math
import time
from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from typing import TYPE_CHECKING, Literal

import numpy as np

from netaug import scope
from netaug.augmentation import Augmentation, augment, augment_within, left_open
from netaug.bundle.parameters import Bundle
from netaug.candidates.catalogue import Catalogue, lengths
from netaug.candidates.costs import Costs, check_cost
from netaug.control import TOLERANCE, Control, Progress
from netaug.errors import InputError
from netaug.exposure.explanation import Explanation, explain
from netaug.exposure.weights import weigh
from netaug.intake import as_candidates, as_network
from netaug.methods import Method, choose_method
from netaug.network import Candidate, Network, Notice
from netaug.offering import offer
from netaug.result import Connectivity, Counts, Link, Plan, Tally
from netaug.rules import Rules
from netaug.target import Failures, Target
from netaug.verification import (
    check_plan,
    check_rules,
    count_pieces,
    edge_connectivity,
    weak_points,
)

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
    islands: Literal["join", "separate"] | None = None,
    failures: Failures | None = None,
    protect: scope.Chosen | None = None,
    budget: float | None = None,
    candidates: Iterable[Candidate | tuple[str, str, float]] | None = None,
    costs: Costs | None = None,
    rules: Rules | None = None,
    allow_parallel: bool = False,
    weight: str | None = None,
    method: Literal["auto", "bundle", "fast"] | Bundle = "auto",
    time_limit: float = 60,
    gap: float = 0.0,
    progress: Callable[[Progress], None] | None = None,
) -> Plan:
    """Choose the cheapest links after which no `k` - 1 cuts separate any two sites.

    The plan also survives each of the `failures`, and with `protect` only those sites count.
    With a `budget`, it is instead the links within it that leave the least exposure.

    Without `candidates`, any two located sites that no span joins may be linked, as far as the
    `rules` allow. The search ends once the plan is proved within `gap` of the best, after
    `time_limit` seconds, or on Ctrl-C. The plan is then checked by code that shares nothing with
    the solvers.

    `weight` names a site attribute, such as subscribers. It sets exposure, and so the build order
    and what a budget is spent on. Pieces are joined unless there is a budget or `islands` is
    "separate".
    """
    started = time.monotonic()
    if not (isinstance(time_limit, Real) and time_limit >= 0):
        raise InputError(f"--time-limit is {time_limit!r}. It must be 0 or more seconds.")
    if not (isinstance(gap, Real) and 0 <= gap < 1):
        raise InputError(f"--gap is {gap!r}. It must be a share from 0 to below 1, such as 0.01.")
    for name, given, kind in (("costs", costs, Costs), ("rules", rules, Rules)):
        if not (given is None or isinstance(given, kind)):
            raise InputError(f"{name} is {given!r}. Give a netaug.{kind.__name__}.")
    network, chosen = as_network(network), choose_method(method)
    protected = scope.chosen_sites(network, protect)
    if islands is None:
        islands = "join" if budget is None else _islands_under_budget(network, protected)
    target = Target(k=k, islands=islands, protect=protected)
    target = target.against(failures)
    if budget is not None:
        budget = _checked_budget(budget, target, chosen)
    rows, rules = None if candidates is None else as_candidates(candidates), rules or Rules()
    catalogue = offer(
        network,
        rows,
        costs or Costs(),
        rules,
        allow_parallel=allow_parallel,
        corridor=target.corridor,
    )
    weights = weigh(network, weight, target.protect)
    # These may be slow, so they are done while the time limit can still allow for them.
    today = None
    if k != "next" and (int(k) > 2 or target.protect):
        today = edge_connectivity(network, islands=islands, protect=target.protect, up_to=int(k))
    failing = 0 if target.is_plain else len(weak_points(network, (), target))
    control = Control(started + time_limit - _finishing_seconds(network, target), gap, progress)
    with control.stopping_on_interrupt():
        if budget is None:
            found = augment(network, catalogue, target, chosen, control)
        else:
            found = augment_within(
                budget, weights.of_site, network, catalogue, target, chosen, control
            )

    # Asked at once, since the limit may pass while the plan is described.
    why_stopped = _why_stopped(control)
    told = explain(network, _describe_links(network, catalogue, found), weights)
    unprotected = left_open(network, catalogue, found, told.links)
    cost = math.fsum(link.cost for link in told.links)
    reached = cost if budget is None else told.exposure.after
    proved = found.lower_bound >= reached * (1 - TOLERANCE)
    stopped = () if control.close_enough(reached, found.lower_bound) else why_stopped
    said = catalogue.notices + scope.blind_spots(network, target, told.links)
    said += scope.ungrouped(rows, target.risk_groups) + found.notices + told.notices
    said += scope.doubled(network, [(link.source, link.target) for link in told.links])
    result = Plan(
        status="partial" if unprotected and budget is None else "optimal" if proved else "feasible",
        cost=cost,
        cost_unit=catalogue.cost_unit,
        lower_bound=reached if proved else found.lower_bound,
        links=told.links,
        unprotected=unprotected,
        notices=(*network.notices, *said, *stopped),
        method={"name": chosen.name, **{key: _plain(v) for key, v in found.record.items()}},
        target=found.target,
        counts=told.counts,
        counts_after=told.counts_after,
        connectivity=_connectivity(network, told, found.target, today, met=not unprotected),
        exposure=told.exposure,
        bridges=told.bridges,
        name=network.name,
        budget=budget,
        weak_points=None if target.is_plain else Tally(before=failing, after=len(unprotected)),
        network=network,
    )
    check_plan(network, result)
    check_rules(network, result, rules, all_routed=all(row.geometry is None for row in rows or ()))
    return result


def _islands_under_budget(
    network: Network, protected: tuple[str, ...]
) -> Literal["join", "separate"]:
    if count_pieces(network) == 1:
        return "join"
    if protected and not edge_connectivity(network, islands="join", protect=protected, up_to=1):
        raise InputError(
            "The --protect sites lie in separate pieces, which --budget does not join. "
            "Leave --budget out, or give --islands separate to protect them within each piece."
        )
    return "separate"


def _checked_budget(budget: float, target: Target, method: Method) -> float:
    check_cost(budget, "--budget")
    others = [*target._options, *[f"-k {target.k}"] * (target.k != 2)]
    if others:
        raise InputError(
            f"--budget cannot go with {others[0]}: it leaves the least exposure, which counts "
            "single cuts only. Plan without the budget, and build in order as far as it goes."
        )
    if method.name != "auto":
        raise InputError(f"--budget cannot go with --method {method.name}. Use --method auto.")
    return float(budget)


def _finishing_seconds(network: Network, target: Target) -> float:
    k, sites = 3 if target.k == "next" else target.k, len(network.sites)
    checking = CHECKING_SECONDS_PER_SITE * k * sites if k > 2 else 0.0
    return FINISHING_SECONDS_PER_SITE * max(sites, len(network.spans)) + checking


def _describe_links(
    network: Network, catalogue: Catalogue, found: Augmentation
) -> tuple[Link, ...]:
    chosen, attribute = found.links, found.target.risk_groups
    keys, forced = chosen.key.tolist(), set(catalogue.forced.key.tolist())
    routes = [catalogue.geometry(key) for key in keys]
    length = lengths(network, chosen.u, chosen.v, routes)

    def groups(key: int) -> tuple[str, ...]:
        supplied = catalogue.supplied
        return (
            scope.groups_in(supplied[key].attributes, attribute) if attribute and supplied else ()
        )

    return tuple(
        Link(
            source=network.sites[u].id,
            target=network.sites[v].id,
            cost=cost,
            length_km=km if network.geographic and not math.isnan(km) else None,
            geometry=route,
            needed_for=found.needed_for.get(key, ""),
            forced=key in forced,
            risk_groups=groups(key),
        )
        for key, u, v, cost, km, route in zip(
            keys, chosen.u, chosen.v, chosen.cost.tolist(), length.tolist(), routes, strict=True
        )
    )


def _connectivity(
    network: Network, told: Explanation, target: Target, today: int | None, *, met: bool
) -> Connectivity:
    k, islands = int(target.k), target.islands

    def plain_from(counts: Counts) -> int | None:
        if target.protect:
            return None
        if counts.pieces > 1 and islands == "join":
            return 0
        return 1 if counts.bridges or k == 1 else 2 if k == 2 else None

    before = plain_from(told.counts) if today is None else today
    after = k if met else plain_from(told.counts_after)
    if after is None:
        links = [(link.source, link.target) for link in told.links]
        after = edge_connectivity(network, links, islands=islands, protect=target.protect, up_to=k)
    # All that is left unknown is a target of "next".
    return Connectivity(before=k - 1 if before is None else before, after=after)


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
