"""Any graph to any connectivity, by the covering engine."""

from dataclasses import replace

import numpy as np

from netaug.arrays import Ints
from netaug.candidates.pool import Pool
from netaug.connectivity.reach import first_plan, reach, seed_links
from netaug.connectivity.thin_cuts import ThinCuts
from netaug.control import Control
from netaug.covering.problem import Problem
from netaug.covering.search import cover
from netaug.cuts.graph import Graph
from netaug.wtap.instance import Cover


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
    found = cover(problem, plan, seeds, control.after_spending(forced.total), prove=prove)
    return replace(
        found,
        keys=np.concatenate([forced.key, found.keys]),
        cost=forced.total + found.cost,
        lower_bound=forced.total + found.lower_bound,
    ), group
