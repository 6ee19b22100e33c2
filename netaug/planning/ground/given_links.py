"""Links that the planner names: forced ones, candidates, and the map's own unbuilt spans."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from netaug.arrays import Floats
from netaug.candidates.catalogue import supply
from netaug.candidates.ground.planned import planned_lines
from netaug.errors import InputError
from netaug.model.buildable import corridor_for
from netaug.model.network import Candidate
from netaug.model.polylines import line_of
from netaug.model.results import Link
from netaug.model.risk_groups import groups_in
from netaug.planning.ground.job import Job, Run
from netaug.planning.ground.laying import Ways, lay, lay_one
from netaug.planning.ground.sketch import Sketch


def forced_runs(job: Job, ways: Ways, pairs: Sequence[tuple[int, int]]) -> list[Run]:
    """Lay the forced links, each as one link, before any other is chosen."""
    chosen = []
    for pair in pairs:
        run = Run(job.chart.site_end(pair[0]), job.chart.site_end(pair[1]), forced=True)
        guide = _guide(job, ways, run)
        if guide is None:
            raise _cannot_force(job, pair)
        chosen.append((run, guide))
    runs, failed = lay(job, ways, [], chosen, strict=False)
    if len(runs) < len(chosen):
        raise _cannot_force(job, (failed[0].source.site, failed[0].target.site))
    return runs


def candidate_runs(job: Job, ways: Ways, candidates: Sequence[Candidate]) -> list[Run]:
    """Give each candidate its own line, or else lay it clear of the spans that it would protect."""
    network, chart, runs = job.network, job.chart, []
    # This checks their ends and their costs.
    listed = supply(network, candidates, job.costs).pool.links(np.arange(len(candidates)))
    for candidate, u, v in zip(candidates, listed.u.tolist(), listed.v.tolist(), strict=True):
        groups = _groups(job, candidate.attributes)
        run = Run(chart.site_end(u), chart.site_end(v), quote=candidate.cost, risk_groups=groups)
        if not network.arrays.located[[u, v]].all():
            raise InputError(
                f"The candidate {_label(job, (u, v))} has an end with no position, so `buildable` "
                "cannot lay it. Give the site a position, or remove the candidate."
            )
        if candidate.geometry is not None:
            runs.append(replace(run, line=chart.flat(line_of(network, u, v, candidate.geometry))))
        elif u != v and (guide := ways.guide(run.source, run.target)) is not None:
            runs += lay_one(Sketch(job, [run]), ways, 0, guide)[0]
    return runs


def planned_runs(job: Job) -> list[Run]:
    if not job.network.planned:
        raise InputError(
            "`offer_planned` found no unbuilt span to offer. The map must have some, and be read "
            "without `include_planned`."
        )
    return [
        Run(source, target, line, risk_groups=_groups(job, span.attributes))
        for span, source, target, line in planned_lines(job.chart, corridor_for(job.network))
    ]


def within_rules(job: Job, runs: Sequence[Run], force: Sequence[tuple[int, int]]) -> list[Run]:
    """Keep the runs that the rules allow, and mark the cheapest of each forced pair."""

    def pair_of(run: Run) -> tuple[int, int]:
        return min(run.source.site, run.target.site), max(run.source.site, run.target.site)

    def is_allowed(run: Run, link: Link) -> bool:
        assert run.line is not None
        barred = job.terrain.bars(run.line.points[:-1], run.line.points[1:]).any()
        too_long = 1000 * (link.length_km or 0) > job.max_metres
        return not (barred or too_long or pair_of(run) in job.forbidden)

    priced = sorted(zip(runs, job.measure(runs), strict=True), key=lambda pair: pair[1].cost)
    kept = [run for run, link in priced if is_allowed(run, link)]
    for pair in force:
        place = next((at for at, run in enumerate(kept) if pair_of(run) == pair), None)
        if place is None:
            raise _cannot_force(job, pair)
        kept[place] = replace(kept[place], forced=True)
    return kept


def _guide(job: Job, ways: Ways, run: Run) -> Floats | None:
    located = job.network.arrays.located[[run.source.site, run.target.site]].all()
    return ways.guide(run.source, run.target) if located else None


def _groups(job: Job, attributes: Mapping[str, object]) -> tuple[str, ...]:
    return groups_in(attributes, job.target.risk_groups) if job.target.risk_groups else ()


def _cannot_force(job: Job, pair: tuple[int, int]) -> InputError:
    return InputError(
        f"`force` {_label(job, pair)}: that link cannot be laid. Its ends need positions, it must "
        "be among any candidates, and obey `routes`, `avoid` and `max_length`."
    )


def _label(job: Job, pair: tuple[int, int]) -> str:
    return " - ".join(repr(job.network.sites[site].label) for site in pair)
