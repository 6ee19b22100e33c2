"""The links within a budget that leave the least exposure."""

from dataclasses import replace

from netaug.analysis.outlook import forest_of
from netaug.analysis.ranking import bridge_km
from netaug.errors import InputError
from netaug.model.hubs import hub_numbers
from netaug.model.target import failure_options
from netaug.planning.answer import Answer
from netaug.planning.hubs import tied
from netaug.planning.least_cost import check_within_pieces
from netaug.planning.notices import budget_in_pieces
from netaug.planning.request import Request
from netaug.solvers.control import Control
from netaug.solvers.cuts.graph import Graph
from netaug.verification import connectivity_for, count_pieces


def applies(request: Request) -> bool:
    return request.budget is not None


def prepare(request: Request) -> Request:
    target, method = request.target, request.method
    # On the ground, the corridor is only how far a link keeps from what it protects.
    others = failure_options(replace(target, corridor=None) if target.buildable else target)
    if target.k != 2:
        others.append(f"`k={target.k!r}`")
    if others:
        raise InputError(
            f"`budget` cannot go with {others[0]}: it leaves the least exposure, which counts "
            "single cuts only. Plan without the budget, and build in order as far as it goes."
        )
    if method.name != "auto":
        raise InputError(f"`budget` cannot go with `method='{method.name}'`. Use `method='auto'`.")
    if count_pieces(request.network, target.hubs) == 1:
        return request
    _check_pieces_may_stay_apart(request)
    return replace(request, target=replace(target, islands="separate"))


def solve(request: Request, control: Control) -> Answer:
    # Imported here, since most plans need none of it.
    from netaug.solvers.budget.program import ROUNDING
    from netaug.solvers.budget.solving import spend

    catalogue = request.offer()
    network, forced, budget = request.network, catalogue.forced, request.budget or 0.0
    hubs = hub_numbers(network, request.target.hubs)
    graph = tied(Graph(len(network.sites), *network.arrays.ends.T), hubs, 2)
    check_within_pieces(network, forced, graph.pieces(), "`budget`")
    if forced.total > budget * (1 + ROUNDING):
        raise InputError(
            f"The links under `force` cost {forced.total:,.6g}, and `budget` is {budget:,.6g}."
        )
    forest = forest_of(graph.nodes, network.arrays.ends, hubs)
    exposure = forest.exposure(bridge_km(network, forest), request.weights.of_site)
    cover = spend(graph, forest, exposure, catalogue.pool, forced, budget, control)
    return Answer(
        catalogue=catalogue,
        links=catalogue.built(cover.keys),
        lower_bound=cover.lower_bound,
        target=request.target,
        class_of=None,
        objective="exposure",
        notices=(budget_in_pieces(forest.pieces),) if forest.pieces > 1 else (),
        record=cover.record,
    )


def _check_pieces_may_stay_apart(request: Request) -> None:
    network, target = request.network, request.target
    if request.islands_given:
        if target.islands == "join":
            raise InputError(
                "`budget` cannot go with `islands='join'`: exposure counts bridges, and joining "
                "pieces would add to it. Leave `islands` out, or join the pieces first with `k=1`."
            )
    elif target.protect and not connectivity_for(network, target, up_to=1):
        raise InputError(
            "The `protect` sites lie in separate pieces, which `budget` does not join. "
            "Leave `budget` out, or give `islands='separate'` to protect them within each piece."
        )
