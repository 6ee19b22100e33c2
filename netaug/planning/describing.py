"""A solver's answer as a Plan: its links in words and in order, and what they achieve."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from netaug.analysis.blind_spots import blind_spots, parallel_links, ungrouped_candidates
from netaug.analysis.downtime.hours import downtime_of
from netaug.analysis.explanation import Explanation, explain
from netaug.analysis.hub_notices import hub_notices
from netaug.analysis.outlook import forest_of
from netaug.analysis.ranking import counts_of
from netaug.analysis.survey import survey
from netaug.candidates.catalogue import Catalogue
from netaug.model.hubs import demanded, hub_numbers
from netaug.model.network import Network
from netaug.model.polylines import lengths
from netaug.model.results import Connectivity, Counts, Link, Pair, Plan, Status, Tally, Unprotected
from netaug.model.risk_groups import groups_in
from netaug.model.splices import with_joints, with_splices
from netaug.model.target import Target
from netaug.planning import assumptions
from netaug.planning.answer import Answer
from netaug.planning.notices import unpriced_budget, why_stopped
from netaug.planning.overlap import overlap
from netaug.planning.request import Request
from netaug.solvers.control import TOLERANCE, Control
from netaug.verification import connectivity_for, weak_points


@dataclass(frozen=True)
class Baseline:
    """Today's connectivity and number of weak points, where counting bridges does not give them.

    They can be slow to find, so they are found while the time limit can still allow for that.
    """

    connectivity: int | None
    weak_points: int | None

    @classmethod
    def of(cls, network: Network, target: Target) -> Self:
        connectivity = None
        if target.k != "next" and (target.k > 2 or target.protect or target.hubs):
            connectivity = connectivity_for(network, target, up_to=target.k)
        return cls(connectivity, None if target.is_plain else len(weak_points(network, (), target)))


def describe(request: Request, answer: Answer, today: Baseline, control: Control) -> Plan:
    # Asked at once, since the limit may pass while the plan is described.
    stopped = why_stopped(control)
    network, weights, catalogue = request.network, request.weights, answer.catalogue
    if answer.target.buildable or answer.splices:
        network = (with_splices if request.buildable else with_joints)(network, answer.splices)
        weights = replace(weights, of_site=np.pad(weights.of_site, (0, len(answer.splices))))
    explanation = explain(network, _links(network, catalogue, answer), weights, answer.target.hubs)
    unprotected = _left_open(network, catalogue, answer, explanation.links)
    ground = survey(
        network,
        explanation.links,
        answer.target,
        unprotected,
        answer.home,
        on_roads=request.rules.routes is not None,
    )
    links = ground.links
    cost = math.fsum(link.cost for link in links)
    reached = cost if answer.objective == "cost" else explanation.exposure.after
    proved = answer.lower_bound >= reached * (1 - TOLERANCE)
    status: Status = "optimal" if proved else "feasible"
    if unprotected and answer.objective == "cost":
        status = "partial"
    downtime, on_downtime = downtime_of(network, links, answer.target, request.rates, weights)
    tally = None
    if today.weak_points is not None:
        tally = Tally(before=today.weak_points, after=len(unprotected))
    return Plan(
        status=status,
        cost=cost,
        cost_unit=request.currency or catalogue.cost_unit,
        lower_bound=reached if proved else answer.lower_bound,
        links=links,
        unprotected=unprotected,
        notices=(
            *network.notices,
            *catalogue.notices,
            *unpriced_budget(request.budget, catalogue.cost_unit),
            *blind_spots(network, request.target, links),
            *ungrouped_candidates(request.candidates, request.target.risk_groups),
            *hub_notices(network, answer.target),
            *answer.notices,
            *overlap(request, links),
            *explanation.notices,
            *on_downtime,
            *ground.notices,
            *parallel_links(network, [] if answer.target.buildable else _pairs(links)),
            *(() if control.close_enough(reached, answer.lower_bound) else stopped),
        ),
        method={"name": request.method.name, **_as_json(answer.record)},
        target=answer.target,
        counts=_counts_today(request, answer, explanation),
        counts_after=explanation.counts_after,
        connectivity=_connectivity(
            network, explanation, answer.target, today.connectivity, met=not unprotected
        ),
        exposure=explanation.exposure,
        bridges=explanation.bridges,
        name=network.name,
        budget=request.budget,
        weak_points=tally,
        network=network,
        downtime=downtime,
        title=request.title,
        open_digs=ground.open_digs,
        dig_width=ground.dig_width,
        splices=answer.splices,
        bound_over=catalogue.scope,
        assumptions=_as_json(assumptions.of_plan(request, answer.target)),
    )


def _pairs(links: Sequence[Link]) -> list[Pair]:
    return [(link.source, link.target) for link in links]


def _counts_today(request: Request, answer: Answer, explanation: Explanation) -> Counts:
    """Count the network as it is today, which has none of the plan's splices."""
    if not answer.splices:
        return explanation.counts
    network = request.network
    hubs = hub_numbers(network, answer.target.hubs)
    return counts_of(network, forest_of(len(network.sites), network.arrays.ends, hubs))


def _links(network: Network, catalogue: Catalogue, answer: Answer) -> tuple[Link, ...]:
    chosen, attribute = answer.links, answer.target.risk_groups
    keys, forced = chosen.key.tolist(), set(catalogue.forced.key.tolist())
    routes = [catalogue.geometry(key) for key in keys]
    length = lengths(network, chosen.u, chosen.v, routes)

    def groups(key: int) -> tuple[str, ...]:
        supplied = catalogue.supplied
        return groups_in(supplied[key].attributes, attribute) if attribute and supplied else ()

    return tuple(
        Link(
            source=network.sites[u].id,
            target=network.sites[v].id,
            cost=cost,
            length_km=km if network.geographic and not math.isnan(km) else None,
            geometry=route,
            needed_for=answer.needed_for.get(key, ""),
            forced=key in forced,
            risk_groups=groups(key),
        )
        for key, u, v, cost, km, route in zip(
            keys, chosen.u, chosen.v, chosen.cost.tolist(), length.tolist(), routes, strict=True
        )
    )


def _left_open(
    network: Network, catalogue: Catalogue, answer: Answer, links: Sequence[Link]
) -> tuple[Unprotected, ...]:
    """List the weak points that no candidate can mend, or that a budget leaves.

    The verifier only words them. One that the solver did not foresee is left out here, so that
    the plan fails its check rather than pass as partial.
    """
    class_of, index = answer.class_of, network.arrays.index
    if class_of is None:
        return tuple(weak_points(network, links, answer.target))
    if not np.ptp(class_of[demanded(network, answer.target)]):
        return ()
    why = "no other candidate crosses that cut"
    if catalogue.restricted:
        why += " within the rules for new links"
    elif catalogue.supplied is None:
        why += " (a link needs two located sites that nothing joins already)"
    if (answer.target.protect or answer.target.hubs) and int(answer.target.k) > 2:
        # A candidate may cross the cut that is named, and lead only to another as thin.
        why = "no choice of candidates mends every such cut between them"
    beyond = "no choice of candidates keeps them connected through every failure"
    if answer.target.buildable:
        why = beyond = "no diverse route was found"
    return tuple(
        replace(cut, reason=f"{cut.reason}, and {why if cut.failure == 'cut' else beyond}")
        for cut in weak_points(network, links, answer.target)
        if class_of[index[cut.source]] != class_of[index[cut.target]]
    )


def _connectivity(
    network: Network, explanation: Explanation, target: Target, today: int | None, *, met: bool
) -> Connectivity:
    k, islands = int(target.k), target.islands

    def plain_from(counts: Counts) -> int | None:
        if target.protect or target.hubs:
            return None
        if counts.pieces > 1 and islands == "join":
            return 0
        return 1 if counts.bridges or k == 1 else 2 if k == 2 else None

    before = plain_from(explanation.counts) if today is None else today
    after = k if met else plain_from(explanation.counts_after)
    if after is None:
        after = connectivity_for(network, target, _pairs(explanation.links), up_to=k)
    # All that is left unknown is a target of "next".
    return Connectivity(before=k - 1 if before is None else before, after=after)


def _as_json(value: object) -> Any:
    """Return a value as the plan file holds it, so that a saved plan opens equal."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_json(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
