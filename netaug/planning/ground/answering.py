"""From a buildable request to its answer: who chooses the links, and the way back to sites."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from netaug.candidates.catalogue import Catalogue
from netaug.candidates.ground.chart import Chart, End
from netaug.candidates.ground.terrain import Terrain
from netaug.candidates.offer import rules_in_words, settled_pairs
from netaug.model.buildable import corridor_for
from netaug.model.costs import Costs
from netaug.model.hubs import demanded
from netaug.model.network import Candidate, Span
from netaug.model.risk_groups import groups_in, span_groups
from netaug.model.splices import Splice, splice_id
from netaug.planning.answer import Answer
from netaug.planning.ground import notices
from netaug.planning.ground.along_roads import AlongRoads
from netaug.planning.ground.choosing import choose_among
from netaug.planning.ground.given_links import (
    candidate_runs,
    forced_runs,
    planned_runs,
    within_rules,
)
from netaug.planning.ground.job import Job, Laid, Run
from netaug.planning.ground.laying import Ways
from netaug.planning.ground.layout import Layout
from netaug.planning.ground.least_cost import choose_and_lay
from netaug.planning.ground.over_country import OverCountry
from netaug.planning.ground.spending import spend_among, spend_and_lay
from netaug.planning.least_cost import check_within_pieces
from netaug.planning.request import Request
from netaug.solvers.control import Control
from netaug.solvers.cuts.classes import classes
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.listed import Listed


def answer_on_the_ground(request: Request, control: Control) -> Answer:
    force, forbid = settled_pairs(request.network, request.rules)
    job = _job(request, forbid)
    _check_forced_stay_within_pieces(job, force)
    laid = _choose(request, job, force, control)
    catalogue, splices = _catalogue(request, job, laid.runs)
    links = catalogue.pool.links(np.arange(len(laid.runs)))
    nodes = len(job.network.sites) + len(splices)
    class_of = np.zeros(nodes, dtype=np.int64) if laid.is_whole else np.arange(nodes)
    remarks = rules_in_words(job.network, request.rules, forbid) + notices.of_plan(
        job, laid, control
    )
    return Answer(
        catalogue=replace(catalogue, scope=laid.scope),
        links=links,
        lower_bound=laid.lower_bound,
        target=job.target,
        class_of=None if job.is_budgeted else class_of,
        objective="exposure" if job.is_budgeted else "cost",
        notices=remarks,
        record=laid.record,
        splices=splices,
        home=job.home,
        needed_for=_reasons(job, laid.runs),
    )


def _job(request: Request, forbid: Sequence[tuple[int, int]]) -> Job:
    network, target, options = request.network, request.target, request.buildable
    assert options is not None
    chart = Chart(network, demanded(network, target), target.corridor or corridor_for(network))
    groups: list[tuple[str, ...]] = [()] * len(network.spans)
    if attribute := target.risk_groups:
        offered: list[Candidate | Span] = [*(request.candidates or ()), *network.planned]
        elsewhere = any(groups_in(one.attributes, attribute) for one in offered)
        groups = span_groups(network, attribute, elsewhere=elsewhere)
    home = tuple(options.countries)
    return Job(
        chart=chart,
        terrain=Terrain(chart, home, options, request.rules.avoid),
        target=target,
        options=options,
        costs=request.costs,
        splice_cost=options.splice_cost or 0.0,
        home=home,
        span_groups=groups,
        forbidden=forbid,
        max_metres=1000 * (request.rules.max_length or math.inf),
        is_budgeted=request.budget is not None,
        follows_roads=request.rules.routes is not None,
    )


def _choose(request: Request, job: Job, force: Sequence[tuple[int, int]], control: Control) -> Laid:
    weight, budget, given = request.weights.of_site, request.budget, request.candidates
    ways: Ways = OverCountry(job, splicing=given is None)
    if job.follows_roads:
        ways = AlongRoads(job, request.rules.routes)
    if given is None and not job.options.offer_planned:
        forced = forced_runs(job, ways, force)
        if budget is None:
            return choose_and_lay(job, ways, forced, control)
        return spend_and_lay(job, ways, forced, weight, budget, control)
    runs = planned_runs(job) if given is None else candidate_runs(job, ways, given)
    runs = within_rules(job, runs, force)
    scope = "the map's unbuilt spans" if given is None else "the given candidates"
    if budget is None:
        return choose_among(job, runs, scope, control)
    return spend_among(job, runs, scope, weight, budget, control)


def _catalogue(
    request: Request, job: Job, runs: Sequence[Run]
) -> tuple[Catalogue, tuple[Splice, ...]]:
    """Return a catalogue of just these runs, and the splices that its ends go on to number."""
    ends = [end for run in runs for end in (run.source, run.target)]
    new = sorted(
        {end for end in ends if end.site < 0}, key=lambda end: (end.span, end.along, end.x)
    )
    number = {end: len(job.network.sites) + place for place, end in enumerate(new)}
    u, v = np.array([number.get(end, end.site) for end in ends], dtype=np.int64).reshape(-1, 2).T
    links = job.measure(runs)
    pool = Listed(u, v, np.array([link.cost for link in links], dtype=float))
    attribute = job.target.risk_groups or ""
    priced = request.costs != Costs() or any(run.quote is not None for run in runs)
    catalogue = Catalogue(
        pool=pool,
        cost_unit="cost units" if priced else "km",
        supplied=[Candidate("", "", attributes={attribute: run.risk_groups}) for run in runs],
        geometry=lambda key: links[key].geometry,
        forced=pool.rows[np.array([run.forced for run in runs], dtype=bool)],
    )
    return catalogue, _splices(job, new)


def _splices(job: Job, ends: Sequence[End]) -> tuple[Splice, ...]:
    """Name each new end. An id holds the number of its span, which exports have no column for."""
    network, splices, serial = job.network, [], itertools.count(1)
    positions = job.chart.positions(np.array([end.point for end in ends]).reshape(-1, 2))
    for end, (x, y) in zip(ends, positions.tolist(), strict=True):
        names = ((number, splice_id(number, end.span)) for number in serial)
        number, id = next(name for name in names if name[1] not in network.arrays.index)
        splice = Splice(id=id, name=f"Splice {number}", position=(x, y))
        if end.span >= 0:
            span = network.spans[end.span]
            splice = replace(splice, span=(span.source, span.target), span_id=span.id)
        splices.append(splice)
    return tuple(splices)


def _reasons(job: Job, runs: Sequence[Run]) -> dict[int, str]:
    """Say what a link is for, where no single cut parts its ends today."""
    if job.target.k != 2 or job.is_budgeted:
        return {}
    layout = Layout(job, (), runs)
    ring_of, links = classes(layout.graph, 2), layout.links(runs)
    others = job.target.survive == "site" or job.target.risk_groups is not None
    reason = (
        "a dig, or the loss of a site or group"
        if others
        else "a dig where cables meet or share a trench"
    )
    within = np.flatnonzero(ring_of[links.u] == ring_of[links.v]).tolist()
    return {key: reason for key in within if not runs[key].forced}


def _check_forced_stay_within_pieces(job: Job, force: Sequence[tuple[int, int]]) -> None:
    if force:
        u, v = np.array(force).T
        option = "`budget`" if job.is_budgeted else "`islands='separate'`"
        check_within_pieces(
            job.network, Links(u, u, v, 0.0 * u), Layout(job, (), ()).piece_of, option
        )
