"""Choosing among runs that are laid already."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from netaug.planning.ground.hazards import hazards_on
from netaug.planning.ground.job import Job, Laid, Run
from netaug.planning.ground.layout import Layout
from netaug.solvers.control import Control
from netaug.solvers.diverse.search import diversify
from netaug.solvers.pools.listed import Keyed


def choose_among(job: Job, runs: Sequence[Run], scope: str, control: Control) -> Laid:
    """Choose the cheapest of these runs. Their lines are fixed, so every dig is known."""
    layout, forced = Layout(job, (), runs), np.array([run.forced for run in runs], dtype=bool)
    links = replace(layout.links(runs), cost=np.array([link.cost for link in job.measure(runs)]))
    free = links[~forced & (layout.piece_of[links.u] == layout.piece_of[links.v])]
    paid, pool = links[forced].total, Keyed(free)
    family = hazards_on(layout, built=forced).family
    best = diversify(family, pool, free, control.after_spending(paid))
    built = list(itertools.compress(runs, forced | np.isin(links.key, best.keys)))
    return Laid(
        built, paid + best.lower_bound, scope, family.is_met_by(pool.links(best.keys)), best.record
    )


def without_needless(job: Job, runs: list[Run]) -> list[Run]:
    """Drop the runs, dearest first, that save no site from any failure."""
    layout, forced = Layout(job, (), runs), np.array([run.forced for run in runs], dtype=bool)
    cost = np.array([link.cost for link in job.measure(runs)])
    free = replace(layout.links(runs), cost=cost)[~forced]
    family = hazards_on(layout, built=forced).family.limited_to(free)
    family.is_met_by(free[:0])
    kept = forced | np.isin(layout.links(runs).key, family.pruned(free, Control()).key)
    return [run for run, keep in zip(runs, kept, strict=True) if keep]
