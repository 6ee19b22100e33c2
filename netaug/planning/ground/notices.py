"""What a planner should know of the choices that a plan on the ground made."""

import numpy as np

from netaug.analysis.customers import customers_of
from netaug.model.notices import Notice, notice
from netaug.planning.ground.job import Job, Laid
from netaug.planning.ground.layout import Layout
from netaug.planning.notices import budget_in_pieces, in_pieces
from netaug.solvers.control import Control


def of_plan(job: Job, laid: Laid, control: Control) -> tuple[Notice, ...]:
    return (
        *_pieces(job, control),
        *_customers(job),
        _ground(job),
        *_enclosed(job),
        *_guessed_splices(job, laid),
        *_roads(job, laid),
    )


def _pieces(job: Job, control: Control) -> tuple[Notice, ...]:
    layout = Layout(job, (), ())
    piece_of = layout.graph.pieces()[: len(job.network.sites)]
    if len(np.unique(piece_of[job.wanted])) < 2:
        return ()
    if job.is_budgeted:
        return (budget_in_pieces(int(piece_of.max()) + 1),)
    separate = job.target.islands == "separate"
    return (in_pieces(job.network, piece_of, control, separate=separate, chosen=True),)


def _customers(job: Job) -> tuple[Notice, ...]:
    if job.target.protect != customers_of(job.network):
        return ()
    served = {*job.target.protect, *job.target.hubs}
    return notice(
        "not-customers",
        "Took {} for a junction, a loose end or a placeholder, which needs no protection",
        "site",
        [repr(site.label) for site in job.network.sites if site.id not in served],
        "--protect chooses otherwise.",
    )


def _ground(job: Job) -> Notice:
    options, width = job.options, job.target.corridor
    sentences = [] if width is None else [f"A dig is {width:,g} m across (--corridor)."]
    sentences.append(f"A splice costs {job.splice_cost:,.6g} (--splice-cost).")
    if job.home:
        sentences.append(
            f"Home is {', '.join(job.home)} (--countries). A km at sea costs "
            f"{options.sea_factor:g} times as much, and a km abroad "
            f"{options.abroad_factor:g} times."
        )
    else:
        sentences.append(
            "Coasts and borders are not known closely enough for this map, so give any water to "
            "keep out of as --avoid."
        )
    if not (job.follows_roads or options.offer_planned):
        sentences.append(
            "Links know no roads, hills or buildings: --routes makes them follow roads."
        )
    return Notice("on-the-ground", " ".join(sentences))


def _enclosed(job: Job) -> tuple[Notice, ...]:
    sites = np.flatnonzero(job.wanted & job.network.arrays.located)
    inside = sites[job.terrain.bars(job.chart.sites[sites], job.chart.sites[sites])]
    names = [repr(job.network.sites[site].label) for site in inside]
    return notice("enclosed-sites", "No new link can reach {} inside --avoid", "site", names)


def _guessed_splices(job: Job, laid: Laid) -> tuple[Notice, ...]:
    network = job.network
    spliced = {end.span for run in laid.runs for end in (run.source, run.target) if end.span >= 0}
    undrawn = [network.spans[n] for n in sorted(spliced) if network.spans[n].geometry is None]
    return notice(
        "guessed-splices",
        "Splices into {} with no drawn route, as if it ran straight",
        "span",
        [" - ".join(network.site(end).label for end in (s.source, s.target)) for s in undrawn],
        "The real cable may be far from there. Draw its route, or raise --splice-cost to end "
        "links at sites.",
        severity="warning",
    )


def _roads(job: Job, laid: Laid) -> tuple[Notice, ...]:
    if not job.follows_roads or laid.is_whole or job.is_budgeted:
        return ()
    message = (
        "In places no road is diverse from the cable, and no second cable is bought in the same "
        "road. They are among the weak points. A fuller road map, a narrower --corridor, or a "
        "plan without --routes may reach them."
    )
    return (Notice("no-diverse-road", message),)
