"""The cheapest links that keep a demand connected through cuts and other failures."""

from dataclasses import dataclass, replace

import numpy as np

from netaug.arrays import Ints
from netaug.solvers.connectivity.problem import Augmentation
from netaug.solvers.connectivity.reach import first_plan, reach, seed_links
from netaug.solvers.connectivity.tree_start import cover_block_tree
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
from netaug.solvers.survival.hazards import Finder, GroupLoss, SiteLoss, lost_site
from netaug.solvers.survival.joining import is_steiner_tree, steiner_tree
from netaug.solvers.survival.partial import paths_within_reach
from netaug.solvers.survival.repair import Repairer

EXPLAINING_SECONDS = 1.0


@dataclass(frozen=True)
class Threats:
    """The failures to survive: those `listed`, and those that `find` gives for a set of cables."""

    listed: list[Loss]
    find: Finder | None = None

    def __bool__(self) -> bool:
        return bool(self.listed or self.find)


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
    paths = paths_within_reach(problem.demand, graph.plus(seeds.u, seeds.v), k)
    if k == 1 and not problem.threats and is_steiner_tree(paths[1], graph.plus(seeds.u, seeds.v)):
        tree, complete = steiner_tree(paths[1], graph, pool, seeds, control, prove=prove)
        if complete:
            return Augmentation(tree, paths[1].group), {}
        start, bound = pool.links(tree.keys), 0.0
    else:
        start, bound = _start_from_tree(problem, graph, control)
    seeds = Links.join(seeds, start).distinct()
    repairer = Repairer(built, _with_paths(start, graph, paths, seeds), paths, seeds, pool)
    family, fatal = _family_within_reach(problem, paths, repairer)
    # Short of a whole repair, a link from a chosen site's branch may lead to no other chosen site.
    if fatal and len(problem.demand.size) > 1:
        bound = 0.0

    covering = Problem(family, node_of, pool)
    best = cover(covering, repairer.plan, repairer.seeds, control, prove=prove, bound=bound)
    explaining = Control(interrupted=control.interrupted).for_part(
        seconds=max(EXPLAINING_SECONDS, control.seconds_left)
    )
    needs = family.needs(pool.links(best.keys), explaining, dropping=False)
    reasons = {key: need for key, need in needs if isinstance(need, Loss)}
    record = {"cuts": "failures", "failures": len(family.losses | family.found), **best.record}
    return Augmentation(replace(best, record=record), _classes(paths[k], fatal)), reasons


def _start_from_tree(
    problem: SurvivalProblem, graph: Graph, control: Control
) -> tuple[Links, float]:
    """Return the links that mend the bridges and cut sites of a connected graph, and a bound."""
    demand = problem.demand
    if graph.pieces().any() or len(demand.sets) != 1:
        return Links.join(), 0.0
    failing = np.zeros(graph.nodes, dtype=bool)
    failing[[site for site in map(lost_site, problem.threats.listed) if site is not None]] = True
    tree = cover_block_tree(
        graph, problem.pool, demand.has_partner, failing, control, bridges=problem.k > 1
    )
    return problem.pool.links(tree.keys), tree.lower_bound


def _with_paths(plan: Links, graph: Graph, paths: dict[int, Demand], seeds: Links) -> Links:
    """Add seeds to the plan, unless it gives each demand its paths already."""
    graph = graph.plus(plan.u, plan.v)
    if all(demand.is_met_by(classes(graph, k), None) for k, demand in paths.items()):
        return plan
    spare = seeds[~np.isin(seeds.key, plan.key)]
    return Links.join(plan, spare[np.isin(spare.key, first_plan(graph, max(paths), spare))])


def _family_within_reach(
    problem: SurvivalProblem, paths: dict[int, Demand], repairer: Repairer
) -> tuple[Survival, dict[Loss, Ints]]:
    """Repair the first plan against every failure, which shows how much any plan can do.

    Returns the cuts that a plan must then meet, and the parts left by each loss that none survives.
    """
    listed, find = problem.threats.listed, problem.threats.find
    connected = problem.demand.within(paths[min(paths)].group)
    unlisted = problem.demand.within(paths[problem.k].group)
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


def _classes(thin: Demand, fatal: dict[Loss, Ints]) -> Ints:
    """Label the sites alike where the plan keeps them connected through every failure."""
    for part in fatal.values():
        thin = thin.within(part)
    return thin.group
