"""From a network to a checked plan."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Literal

from netaug.model.buildable import Buildable
from netaug.model.costs import Costs
from netaug.model.gc_pause import collection_paused
from netaug.model.network import Candidate, Network
from netaug.model.results import Plan
from netaug.model.rules import Rules
from netaug.model.site_lookup import Chosen
from netaug.model.target import Failures
from netaug.planning.describing import Baseline, describe
from netaug.planning.questions import question_for
from netaug.planning.request import Limits, Request
from netaug.solvers.bundle.parameters import Bundle
from netaug.solvers.control import Progress
from netaug.verification import (
    check_plan,
    check_rules,
    check_trenches,
)

if TYPE_CHECKING:
    import networkx


def plan(
    network: "Network | networkx.Graph",
    *,
    k: int | Literal["next"] = 2,
    islands: Literal["join", "separate"] | None = None,
    failures: Failures | None = None,
    protect: Chosen | None = None,
    hubs: Chosen | None = None,
    buildable: bool | Buildable = False,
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
    cuts_per_1000km: float | None = None,
    repair_hours: float | None = None,
    currency: str | None = None,
    title: str | None = None,
) -> Plan:
    """Choose the cheapest links after which no `k` - 1 cuts separate any two sites.

    The plan also survives each of the `failures`, and with `protect` only those sites count.
    With `hubs`, each site need only reach any one of those.
    With a `budget`, it is instead the links within it that leave the least exposure.

    A `buildable` plan is made on the ground: links are routed, may end at new splices, and survive
    one dig anywhere.

    Otherwise, without `candidates`, any two located sites that no span joins may be linked, as
    far as the `rules` allow. The search ends once the plan is proved within `gap` of the best,
    after `time_limit` seconds, or on Ctrl-C. The plan is then checked by code that shares nothing
    with the solvers.

    `weight` names a site attribute, such as subscribers. It sets exposure, and so the build order
    and what a budget is spent on. Pieces are joined unless there is a budget or `islands` is
    "separate".

    With hubs the plan has downtime, from `cuts_per_1000km` a year (2) and `repair_hours` (12).
    `currency` names the unit of the prices, and `title` heads the reports.
    """
    request = Request.checked(
        network,
        Limits(time_limit=time_limit, gap=gap, progress=progress),
        k=k,
        islands=islands,
        failures=failures,
        protect=protect,
        hubs=hubs,
        buildable=buildable,
        budget=budget,
        candidates=candidates,
        costs=costs,
        rules=rules,
        allow_parallel=allow_parallel,
        weight=weight,
        method=method,
        cuts_per_1000km=cuts_per_1000km,
        repair_hours=repair_hours,
        currency=currency,
        title=title,
    )
    question = question_for(request)
    request = question.prepare(request)
    today = Baseline.of(request.network, request.target)
    control = request.control()
    with control.stopping_on_interrupt():
        answer = question.solve(request, control)
    with collection_paused():
        result = describe(request, answer, today, control)
        _check(request, result)
    return result


def _check(request: Request, plan: Plan) -> None:
    """Raise VerificationError unless the plan does what it says, within the rules."""
    check_plan(request.network, plan)
    if request.rules.share_trenches:
        check_trenches(request.network, plan, request.costs)
    all_routed = all(candidate.geometry is None for candidate in request.candidates or ())
    all_routed &= not (request.buildable and request.buildable.offer_planned)
    check_rules(request.network, plan, request.rules, all_routed=all_routed)
