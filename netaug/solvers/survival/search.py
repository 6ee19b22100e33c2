"""The cheapest links that keep a demand connected through cuts and other failures."""

from dataclasses import dataclass, replace

import numpy as np

from netaug.arrays import Ints
from netaug.solvers.connectivity.problem import Augmentation
from netaug.solvers.connectivity.reach import first_plan, reach, seed_links
from netaug.solvers.control import Control
from netaug.solvers.covering.problem import Problem
from netaug.solvers.covering.rows import Loss
from netaug.solvers.covering.search import cover
from netaug.solvers.cuts.classes import classes
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.pool import Pool
from netaug.solvers.survival.demand import Demand
from netaug.solvers.survival.family import Survival
from netaug.solvers.survival.hazards import Finder, GroupLoss, SiteLoss
from netaug.solvers.survival.repair import Repairer

EXPLAINING_SECONDS = 1.0


@dataclass(frozen=True)
class Threats:
    """The failures to survive: those `listed`, and those that `find` gives for a set of cables."""

    listed: list[Loss]
    find: Finder | None = None


@dataclass(frozen=True)
class SurvivalProblem:
    """`built` holds the spans and the forced links. The `demand` needs `k` paths.

    `depth` is the most links between two sites that a plan could need.
    """

    built: Links
    pool: Pool
    demand: Demand
    k: int
    threats: Threats
    depth: int


def survive(
    problem: SurvivalProblem, control: Control, *, prove: bool
) -> tuple[Augmentation, dict[int, Loss]]:
    """Return the links and, by key, a failure that the plan would not survive without that link."""
    built, pool, k = problem.built, problem.pool, problem.k
    node_of = np.arange(len(problem.demand.group))
    graph = Graph(len(node_of), built.u, built.v)
    seeds, _ = reach(graph, k, pool, node_of, seed_links(graph, k, pool, node_of))
    paths = _paths_within_reach(problem.demand, graph.plus(seeds.u, seeds.v), k)
    first = seeds[np.isin(seeds.key, first_plan(graph, k, seeds))]
    repairer = Repairer(built, first, paths, seeds, pool)
    family, fatal = _family_within_reach(problem, paths, repairer)

    best = cover(
        Problem(family, node_of, pool), repairer.plan, repairer.seeds, control, prove=prove
    )
    explaining = Control(interrupted=control.interrupted).for_part(
        seconds=max(EXPLAINING_SECONDS, control.seconds_left)
    )
    needs = family.needs(pool.links(best.keys), explaining, dropping=False)
    reasons = {key: need for key, need in needs if isinstance(need, Loss)}
    record = {"cuts": "failures", "failures": len(family.losses | family.found), **best.record}
    return Augmentation(replace(best, record=record), _classes(paths[k], fatal)), reasons


def _family_within_reach(
    problem: SurvivalProblem, paths: dict[int, Demand], repairer: Repairer
) -> tuple[Survival, dict[Loss, Ints]]:
    """Repair the first plan against every failure, which shows how much any plan can do.

    Returns the cuts that a plan must then meet, and the parts left by each loss that none survives.
    """
    listed, find = problem.threats.listed, problem.threats.find
    connected, unlisted = paths[min(paths)], paths[problem.k]
    fatal, _ = repairer.repair(listed, connected)
    # Where some dig must part two sites, they are held together only through the listed losses.
    broken = find is not None
    while find and broken:
        for loss, part in fatal.items():
            if not isinstance(loss.hazard, SiteLoss | GroupLoss):
                unlisted = unlisted.within(part)
        more, broken = repairer.repair(find(Links.join(problem.built, repairer.plan)), unlisted)
        fatal |= more
    losses = dict.fromkeys(listed, connected)
    if late := [loss for loss in fatal if loss not in losses]:
        fatal |= repairer.repair(late, connected)[0]
    losses |= {loss: connected.within(part) for loss, part in fatal.items()}
    return Survival(problem.built, problem.k, paths, losses, unlisted, find, problem.depth), fatal


def _paths_within_reach(wanted: Demand, utmost: Graph, k: int) -> dict[int, Demand]:
    """The demand for `k` paths, then for each lower number that joins more sites."""
    demands = {k: (last := wanted.within(classes(utmost, k)))}
    for paths in range(k - 1, 0, -1):
        if len(last.size) == len(wanted.size):
            break
        if len((demand := wanted.within(classes(utmost, paths))).size) < len(last.size):
            demands[paths] = last = demand
    return demands


def _classes(thin: Demand, fatal: dict[Loss, Ints]) -> Ints:
    """Label the sites alike where the plan keeps them connected through every failure."""
    for part in fatal.values():
        thin = thin.within(part)
    return thin.group
