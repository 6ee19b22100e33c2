"""Any graph to any connectivity, by the covering engine."""

from dataclasses import replace

import numpy as np

from netaug.arrays import Ints
from netaug.solvers.connectivity.reach import first_plan, reach, seed_links
from netaug.solvers.connectivity.thin_cuts import ThinCuts
from netaug.solvers.control import Control
from netaug.solvers.covering.problem import Problem
from netaug.solvers.covering.search import cover
from netaug.solvers.cuts.bridges import bridge_tree
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.exact.search import solve_exact
from netaug.solvers.pools.pool import Pool
from netaug.solvers.wtap.instance import Cover, Instance
from netaug.solvers.wtap.reductions import solve_reduced

LARGE_GRAPH = 1000  # nodes
BRIDGES_GAP, BRIDGES_TIME = 0.05, 0.1


def cover_thin_cuts(
    graph: Graph,
    k: int,
    depth: int,
    pool: Pool,
    node_of: Ints,
    control: Control,
    *,
    prove: bool,
) -> tuple[Cover, Ints]:
    """Give each cut `k` edges and links, or else every candidate that crosses it.

    No cut lacks more than `depth`. Also returns which nodes then have `k` paths between them.
    """
    bound = _cost_of_mending_bridges(graph, pool, node_of, control) if prove else 0.0
    seeds, group = reach(graph, k, pool, node_of, seed_links(graph, k, pool, node_of))
    across = group[seeds.u] != group[seeds.v]
    forced, seeds = seeds[across], seeds[~across]
    graph, bound = graph.plus(forced.u, forced.v), bound - forced.total
    problem = Problem(ThinCuts(graph, k, group, depth), node_of, pool, forced.key)
    plan = seeds[np.isin(seeds.key, first_plan(graph, k, seeds))]
    best = cover(
        problem, plan, seeds, control.after_spending(forced.total), prove=prove, bound=bound
    )
    return replace(
        best,
        keys=np.concatenate([forced.key, best.keys]),
        cost=forced.total + best.cost,
        lower_bound=forced.total + best.lower_bound,
    ), group


def _cost_of_mending_bridges(graph: Graph, pool: Pool, node_of: Ints, control: Control) -> float:
    """Return a bound that is ready long before the engine's first, where the graph is large."""
    if graph.nodes < LARGE_GRAPH or graph.pieces().any():
        return 0.0
    bridges = bridge_tree(graph.nodes, np.column_stack([graph.u, graph.v]))
    instance = Instance(bridges.tree, bridges.node_of[node_of], pool)
    part = control.for_part(gap=BRIDGES_GAP, seconds=BRIDGES_TIME * control.seconds_left)
    return solve_reduced(instance, solve_exact, part).lower_bound
