"""Whether a plan says truly what it does."""

import math
from collections.abc import Sequence

from netaug.errors import VerificationError
from netaug.model.costs import Costs
from netaug.model.network import Network
from netaug.model.results import Link, Plan, Unprotected
from netaug.model.rules import Rules
from netaug.model.splices import with_joints
from netaug.model.target import Target, failure_options
from netaug.verification.cuts import open_cuts
from netaug.verification.link_rules import broken_rules
from netaug.verification.routes import misdrawn
from netaug.verification.trenches import misdug


def weak_points(network: Network, links: Sequence[Link], target: Target) -> list[Unprotected]:
    """All the ways in which the network, with the links built, falls short of the target."""
    points = open_cuts(network, [(link.source, link.target) for link in links], target)
    if failure_options(target):
        from netaug.verification.failures import open_failures

        points += open_failures(network, links, target)
    return points


def check_plan(network: Network, plan: Plan) -> None:
    """Raise VerificationError unless the plan gives just the protection that it claims."""

    def identities(cuts: Sequence[Unprotected]) -> set[object]:
        return {(cut.failure, cut.name, frozenset((cut.source, cut.target))) for cut in cuts}

    if plan.target.buildable:
        if fault := next(misdrawn(network, plan), None):
            raise _withheld(fault)
        network = plan.network or network
    else:
        network = with_joints(network, plan.splices)
    actual = identities(weak_points(network, plan.links, plan.target))
    budgeted = plan.budget is not None
    reached = plan.exposure.after if budgeted else plan.cost
    faults = {
        "its weak points are not the ones it lists": actual != identities(plan.unprotected),
        "its status is wrong": (bool(actual) and not budgeted) != (plan.status == "partial"),
        "its links do not add up to its cost": not math.isclose(
            math.fsum(link.cost for link in plan.links), plan.cost
        ),
        "its bound is above what it reaches": not 0 <= plan.lower_bound <= reached,
        "it costs more than the budget": budgeted and plan.cost > (plan.budget or 0) * (1 + 1e-9),
        "the exposure it leaves is not that of its open bridges": budgeted and _miscounts(plan),
    }
    for fault, present in faults.items():
        if present:
            raise _withheld(fault)


def check_rules(network: Network, plan: Plan, rules: Rules, *, all_routed: bool) -> None:
    """Raise VerificationError if a link breaks one of the rules that it was planned under."""
    if rule := next(
        broken_rules(plan.network or network, plan.links, rules, all_routed=all_routed), None
    ):
        raise _withheld(f"it breaks {rule}")


def check_trenches(network: Network, plan: Plan, costs: Costs) -> None:
    """Raise VerificationError unless the links meet at their splices, and pay for their length."""
    per_km = 1.0 if costs.per_km is None else costs.per_km
    if fault := next(misdug(with_joints(network, plan.splices), plan, per_km), None):
        raise _withheld(fault)


def _withheld(fault: str) -> VerificationError:
    return VerificationError(f"The plan was withheld, as {fault}. This is a bug in netaug.")


def _miscounts(plan: Plan) -> bool:
    still_open = {
        frozenset((cut.source, cut.target)) for cut in plan.unprotected if cut.failure == "cut"
    }
    left = math.fsum(
        bridge.exposure
        for bridge in plan.bridges
        if frozenset((bridge.source, bridge.target)) in still_open
    )
    return not math.isclose(left, plan.exposure.after, abs_tol=1e-9 * plan.exposure.before)
