"""Choose, lay, and choose again for whatever the lines leave open."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from netaug.arrays import Floats, Ints
from netaug.planning.ground.hazards import hazards_on
from netaug.planning.ground.job import Job, Run
from netaug.planning.ground.laying import Offer, Ways, lay
from netaug.planning.ground.layout import Layout
from netaug.solvers.control import Control
from netaug.solvers.diverse.search import diversify
from netaug.solvers.pools.links import Links

MOST_ROUNDS = 10
FIRST_TIME, LATER_TIME = 0.5, 0.15  # of what is left; laying and checking take the rest
# Stepping clear of cables adds more than this, so a closer proof would buy nothing.
CLOSE_ENOUGH = 0.002


@dataclass(frozen=True)
class Laid:
    """The runs to build, and a bound that is over links between so many `points`.

    It `is_whole` if they survive every failure.
    """

    runs: list[Run]
    lower_bound: float
    points: int
    is_whole: bool
    record: Mapping[str, object] = field(default_factory=dict)


def choose_and_lay(job: Job, ways: Ways, forced: list[Run], control: Control) -> Laid:
    paid = math.fsum(link.cost for link in job.measure(forced))
    first = Layout(job, ways.ends(None), forced)
    family, offer = hazards_on(first).family, ways.offer(first, ())
    best = diversify(
        family, offer.pool, offer.seeds, _part_of(control.after_spending(paid), FIRST_TIME)
    )
    chosen = chosen_runs(first, offer, best.keys)
    runs, failed = lay(job, ways, forced, chosen, strict=not ways.bridged)
    rounds = 1
    while (spots := _open_spots(job, runs)) is not None and rounds < MOST_ROUNDS:
        layout = Layout(job, ways.ends(spots), runs)
        later = ways.offer(layout, failed)
        limits = _part_of(control.for_part(), LATER_TIME)
        more = diversify(hazards_on(layout).family, later.pool, later.seeds, limits)
        if not len(more.keys):
            break
        mending = chosen_runs(layout, later, more.keys)
        runs, unlaid = lay(job, ways, runs, mending, strict=not ways.bridged)
        failed, rounds = failed + unlaid, rounds + 1
    if rounds > 1 or failed:
        runs = without_needless(job, runs)
    bound = max(best.lower_bound - savings(job, chosen, offer.pool.links(best.keys).cost, runs), 0)
    if spots is not None and failed:
        bound = _bound_for_as_much(job, ways, first, runs, control)
    return Laid(
        runs, paid + bound, len(first.ends), spots is None, {"rounds": rounds, **best.record}
    )


def chosen_runs(layout: Layout, offer: Offer, keys: Ints) -> list[tuple[Run, Floats]]:
    """Return the links of these keys as runs that are not laid yet, each with its guide."""
    links = offer.pool.links(keys)
    pairs = zip(links.u.tolist(), links.v.tolist(), strict=True)
    return [(Run(layout.ends[u], layout.ends[v]), offer.guide(u, v)) for u, v in pairs]


def savings(
    job: Job, chosen: Sequence[tuple[Run, Floats]], prices: Floats, runs: Sequence[Run]
) -> float:
    """Return how much less than their prices the chosen links cost, where they do once laid.

    Had they been priced so, the bound would have been lower by no more than that.
    """
    laid = {
        (run.source, run.target): link.cost
        for run, link in zip(runs, job.measure(runs), strict=True)
    }
    costs = [laid.get((run.source, run.target), math.inf) for run, _ in chosen]
    return float(np.maximum(prices - costs, 0).sum())


def without_needless(job: Job, runs: list[Run]) -> list[Run]:
    """Drop the runs, dearest first, that save no site from any failure."""
    layout, forced = Layout(job, (), runs), np.array([run.forced for run in runs], dtype=bool)
    cost = np.array([link.cost for link in job.measure(runs)])
    free = replace(layout.links(runs), cost=cost)[~forced]
    family = hazards_on(layout, built=forced).family.limited_to(free)
    family.is_met_by(free[:0])
    kept = forced | np.isin(layout.links(runs).key, family.pruned(free, Control()).key)
    return [run for run, keep in zip(runs, kept, strict=True) if keep]


def _open_spots(job: Job, runs: list[Run]) -> Floats | None:
    """Return where digs still part sites, or None if nothing at all is left open."""
    hazards = hazards_on(Layout(job, (), runs))
    if hazards.family.is_met_by(Links.join()):
        return None
    spots = hazards.spots[hazards.family.failing(Links.join())]
    return np.asarray(spots[~np.isnan(spots[:, 0])])


def _bound_for_as_much(
    job: Job, ways: Ways, first: Layout, runs: list[Run], control: Control
) -> float:
    """Return a bound on plans that protect as much as the runs, which is less than was hoped."""
    ends = [*first.ends, *(end for run in runs for end in (run.source, run.target))]
    layout = Layout(job, ends, first.runs)
    links = layout.links([run for run in runs if not run.forced])
    family = hazards_on(layout).family.limited_to(replace(links, key=-links.key))
    offer = ways.offer(layout, ())
    return diversify(family, offer.pool, offer.seeds, _part_of(control.for_part(), 0.5)).lower_bound


def _part_of(control: Control, share: float) -> Control:
    deadline = control.for_part(seconds=share * control.seconds_left).deadline
    return replace(control, deadline=deadline, gap=max(control.gap / 2, CLOSE_ENOUGH))
