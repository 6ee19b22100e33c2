"""The cheapest plan on the ground: the best of a few attempts, with a bound from the first."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace

from netaug.planning.ground.choosing import choose_among
from netaug.planning.ground.hazards import hazards_on
from netaug.planning.ground.job import Job, Laid, Run
from netaug.planning.ground.laying import Ways
from netaug.planning.ground.layout import Layout
from netaug.planning.ground.rounds import Attempt, attempt, part_of
from netaug.solvers.control import Control
from netaug.solvers.diverse.search import diversify

MOST_ATTEMPTS = 6
GOOD_GAP = 0.015
RETRY_TIME = 0.12  # of what is left; a slower attempt is not made again


def choose_and_lay(job: Job, ways: Ways, forced: list[Run], control: Control) -> Laid:
    paid = math.fsum(link.cost for link in job.measure(forced))
    first = Layout(job, ways.ends(None), forced)
    family = hazards_on(first).family
    attempts: list[Attempt] = []
    barred: list[Run] = []
    for _ in range(MOST_ATTEMPTS):
        started = time.monotonic()
        limits = control.for_part(gap=control.gap) if attempts else control.after_spending(paid)
        attempts.append(attempt(job, ways, first, family, barred, limits))
        best, bound = min(attempts, key=_rank), paid + attempts[0].lower_bound
        is_good = not best.open and best.cost - bound <= max(control.gap, GOOD_GAP) * best.cost
        is_slow = time.monotonic() - started > RETRY_TIME * control.seconds_left
        if is_good or is_slow or not attempts[-1].regrets:
            break
        barred += attempts[-1].regrets
    runs = best.runs
    if best.open and any(one.gave_up for one in attempts):
        bound = paid + _bound_for_as_much(job, ways, first, runs, control)
    elif not best.open and len(attempts) > 1:
        runs = _recombined(job, attempts, best, control)
    record = {"attempts": len(attempts), **best.record}
    return Laid(runs, bound, best.scope, not best.open, record)


def _rank(one: Attempt) -> tuple[int, float]:
    return one.open, one.cost


def _recombined(
    job: Job, attempts: Sequence[Attempt], best: Attempt, control: Control
) -> list[Run]:
    """Choose among the runs of all attempts, since each may be the best in another region."""
    distinct = {run.line.points.tobytes(): run for one in attempts for run in one.runs if run.line}
    mixed = choose_among(job, list(distinct.values()), best.scope, part_of(control.for_part(), 0.3))
    cost = math.fsum(link.cost for link in job.measure(mixed.runs))
    return mixed.runs if mixed.is_whole and cost < best.cost else best.runs


def _bound_for_as_much(
    job: Job, ways: Ways, first: Layout, runs: list[Run], control: Control
) -> float:
    """Return a bound on plans that protect as much as the runs, which is less than was hoped."""
    ends = [*first.ends, *(end for run in runs for end in (run.source, run.target))]
    layout = Layout(job, ends, first.runs)
    links = layout.links([run for run in runs if not run.forced])
    family = hazards_on(layout).family.limited_to(replace(links, key=-links.key))
    offer = ways.offer(layout, ())
    return diversify(family, offer.pool, offer.seeds, part_of(control.for_part(), 0.5)).lower_bound
