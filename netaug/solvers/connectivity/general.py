"""Any graph to any connectivity, by the covering engine."""

from dataclasses import replace

import numpy as np

from netaug.arrays import Ints
from netaug.solvers.connectivity.reach import first_plan, reach, seed_links
from netaug.solvers.connectivity.thin_cuts import ThinCuts
from netaug.solvers.control import Control
from netaug.solvers.covering.problem import Problem
from netaug.solvers.covering.search import cover
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.pools.pool import Pool
from netaug.solvers.wtap.instance import Cover


def cover_thin_cuts(
    graph: Graph, k: int, depth: int, pool: Pool, node_of: Ints, control: Control, *, prove: bool
) -> tuple[Cover, Ints]:
    """Give each cut `k` edges and links, or else every candidate that crosses it.

    No cut lacks more than `depth`. Also returns which nodes then have `k` paths between them.
    """
    seeds, group = reach(graph, k, pool, node_of, seed_links(graph, k, pool, node_of))
    across = group[seeds.u] != group[seeds.v]
    forced, seeds = seeds[across], seeds[~across]
    graph = graph.plus(forced.u, forced.v)
    problem = Problem(ThinCuts(graph, k, group, depth), node_of, pool, forced.key)
    plan = seeds[np.isin(seeds.key, first_plan(graph, k, seeds))]
    best = cover(problem, plan, seeds, control.after_spending(forced.total), prove=prove)
    return replace(
        best,
        keys=np.concatenate([forced.key, best.keys]),
        cost=forced.total + best.cost,
        lower_bound=forced.total + best.lower_bound,
    ), group
