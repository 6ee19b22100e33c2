"""One attempt at a plan: choose, lay, and choose again for whatever the lines leave open."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from netaug.arrays import Floats, Ints
from netaug.planning.ground.choosing import without_needless
from netaug.planning.ground.hazards import hazards_on
from netaug.planning.ground.job import Job, Run
from netaug.planning.ground.laying import Offer, Ways, lay
from netaug.planning.ground.layout import Layout
from netaug.solvers.control import Control
from netaug.solvers.diverse.family import Diversity
from netaug.solvers.diverse.search import diversify
from netaug.solvers.pools.links import Links

MOST_ROUNDS = 10
FIRST_TIME, LATER_TIME = 0.5, 0.15  # of what is left; laying and checking take the rest
# Stepping clear of cables adds more than this, so a closer proof would buy nothing.
CLOSE_ENOUGH = 0.002
# A link was a poor choice if laying it added this share of its price, and of the whole plan's.
DEAR_FOR_LINK, DEAR_FOR_PLAN = 0.05, 0.002


@dataclass(frozen=True)
class Attempt:
    """Its `runs` cost `cost`, and leave so many failures `open`.

    No choice in its first round costs less than `lower_bound`. Of that choice, the `regrets`
    could not be laid clear, or came out dear. It `gave_up` if any link could not be laid.
    """

    runs: list[Run]
    cost: float
    open: int
    lower_bound: float
    regrets: list[Run]
    gave_up: bool
    scope: str
    record: Mapping[str, object]


def attempt(
    job: Job, ways: Ways, first: Layout, family: Diversity, barred: Sequence[Run], control: Control
) -> Attempt:
    """Plan from the layout of the forced runs and its failures, with no link like the `barred`."""
    offer = ways.offer(first, barred)
    best = diversify(family, offer.pool, offer.seeds, part_of(control, FIRST_TIME))
    scope = offer.scope
    chosen, prices = chosen_runs(first, offer, best.keys), offer.pool.links(best.keys).cost
    runs, failed = lay(job, ways, first.runs, chosen, strict=not ways.bridged)
    extra = _costs_as_laid(job, chosen, runs) - prices
    is_dear = np.isfinite(extra) & (
        extra > np.maximum(DEAR_FOR_LINK * prices, DEAR_FOR_PLAN * best.cost)
    )
    regrets = failed + [run for run, _ in itertools.compress(chosen, is_dear)]
    # Had a link been priced at the less that it came to, the bound would be lower by at most that.
    bound = max(best.lower_bound + float(np.minimum(extra, 0).sum()), 0.0)

    rounds, (open_count, spots) = 1, _left_open(job, runs)
    while open_count and rounds < MOST_ROUNDS:
        layout = Layout(job, ways.ends(spots), runs)
        offer = ways.offer(layout, failed)
        limits = part_of(control.for_part(), LATER_TIME)
        more = diversify(hazards_on(layout).family, offer.pool, offer.seeds, limits)
        if not len(more.keys):
            break
        runs, unlaid = lay(
            job, ways, runs, chosen_runs(layout, offer, more.keys), strict=not ways.bridged
        )
        failed, rounds = failed + unlaid, rounds + 1
        open_count, spots = _left_open(job, runs)
    if rounds > 1:
        runs = without_needless(job, runs)
    cost = math.fsum(link.cost for link in job.measure(runs))
    record = {"rounds": rounds, **best.record}
    return Attempt(runs, cost, open_count, bound, regrets, bool(failed), scope, record)


def chosen_runs(layout: Layout, offer: Offer, keys: Ints) -> list[tuple[Run, Floats]]:
    """Return the links of these keys as runs that are not laid yet, each with its guide."""
    links = offer.pool.links(keys)
    pairs = zip(links.u.tolist(), links.v.tolist(), strict=True)
    return [(Run(layout.ends[u], layout.ends[v]), offer.guide(u, v)) for u, v in pairs]


def part_of(control: Control, share: float) -> Control:
    """Return the limits of one search, which may take this share of the time."""
    deadline = control.for_part(seconds=share * control.seconds_left).deadline
    return replace(control, deadline=deadline, gap=max(control.gap / 2, CLOSE_ENOUGH))


def _costs_as_laid(job: Job, chosen: Sequence[tuple[Run, Floats]], runs: Sequence[Run]) -> Floats:
    """Return what each chosen run came to, or infinity if it was not laid as one link."""
    links = job.measure(runs)
    cost = {(run.source, run.target): link.cost for run, link in zip(runs, links, strict=True)}
    return np.array([cost.get((run.source, run.target), math.inf) for run, _ in chosen])


def _left_open(job: Job, runs: list[Run]) -> tuple[int, Floats]:
    """Return how many failures still part sites, and the spots of those that are digs."""
    hazards, nothing = hazards_on(Layout(job, (), runs)), Links.join()
    failing = hazards.family.failing(nothing)
    spots = hazards.spots[failing]
    count = len(failing) or int(not hazards.family.is_met_by(nothing))
    return count, spots[~np.isnan(spots[:, 0])]
