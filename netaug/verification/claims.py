"""Whether a plan says truly what it does."""

import math
from collections.abc import Sequence

from netaug.errors import VerificationError
from netaug.network import Network
from netaug.result import Link, Plan, Unprotected
from netaug.rules import Rules
from netaug.target import Target
from netaug.verification.checks import open_cuts
from netaug.verification.obedience import broken_rules


def weak_points(network: Network, links: Sequence[Link], target: Target) -> list[Unprotected]:
    """All the ways in which the network, with the links built, falls short of the target."""
    found = open_cuts(network, [(link.source, link.target) for link in links], target)
    if target._options:
        from netaug.verification.failures import open_failures

        found += open_failures(network, links, target)
    return found


def check_plan(network: Network, plan: Plan) -> None:
    """Raise VerificationError unless the plan gives just the protection that it claims."""

    def told(cuts: Sequence[Unprotected]) -> set[object]:
        return {(cut.failure, cut.name, frozenset((cut.source, cut.target))) for cut in cuts}

    found = told(weak_points(network, plan.links, plan.target))
    budgeted = plan.budget is not None
    reached = plan.exposure.after if budgeted else plan.cost
    faults = {
        "its weak points are not the ones it lists": found != told(plan.unprotected),
        "its status is wrong": (bool(found) and not budgeted) != (plan.status == "partial"),
        "its links do not add up to its cost": not math.isclose(
            math.fsum(link.cost for link in plan.links), plan.cost
        ),
        "its bound is above what it reaches": not 0 <= plan.lower_bound <= reached,
        "it costs more than the budget": budgeted and plan.cost > (plan.budget or 0) * (1 + 1e-9),
        "the exposure it leaves is not that of its open bridges": budgeted and _miscounts(plan),
    }
    for fault, present in faults.items():
        if present:
            raise VerificationError(f"The plan was withheld, as {fault}. This is a bug in netaug.")


def check_rules(network: Network, plan: Plan, rules: Rules, *, all_routed: bool) -> None:
    for rule in broken_rules(network, plan.links, rules, all_routed=all_routed):
        raise VerificationError(
            f"The plan was withheld, as it breaks {rule}. This is a bug in netaug."
        )


def _miscounts(plan: Plan) -> bool:
    still_open = {frozenset((cut.source, cut.target)) for cut in plan.unprotected}
    left = math.fsum(
        bridge.exposure
        for bridge in plan.bridges
        if frozenset((bridge.source, bridge.target)) in still_open
    )
    return not math.isclose(left, plan.exposure.after, abs_tol=1e-9 * plan.exposure.before)
