"""From a pool of candidates to a Steiner tree. Most pairs are ruled out without being listed."""

import numpy as np

from netaug.arrays import Ints, Mask
from netaug.solvers.control import Control
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.pool import Pool, Prices
from netaug.solvers.steiner.graph import SteinerGraph
from netaug.solvers.steiner.reductions import without_dead_ends
from netaug.solvers.steiner.regions import Regions
from netaug.solvers.steiner.search import cheapest_tree
from netaug.solvers.wtap.instance import Cover

MOST_LISTED = 200_000  # links; an ascent over more takes too long
PER_NODE = 12  # the links that a node keeps where there are more than that
PRICING_ROUNDS = 4
UNPROVED_TIME = 0.5  # of what is left


def join_terminals(
    pool: Pool, node_of: Ints, terminal: Mask, seeds: Links, control: Control, *, prove: bool
) -> tuple[Cover, bool]:
    """Return the links that join the terminals, and whether every useful link was weighed.

    If not, there is no bound and time is left for another method. `node_of` is by site of the
    pool. The `seeds` end at nodes, and must join all the nodes that the pool can.
    """
    links, complete = _useful_links(pool, node_of, terminal, seeds, control)
    if not complete:
        control = control.for_part(seconds=UNPROVED_TIME * control.seconds_left)
    graph = SteinerGraph.of(links, terminal)
    best = cheapest_tree(graph, control, step=pool.cost_step(), prove=prove and complete)
    plan = _lean(best.links, terminal)
    bound = min(best.bound, plan.total) if complete else 0.0
    return Cover(plan.key, plan.total, bound, {"cuts": "steiner"}), complete


def _useful_links(
    pool: Pool, node_of: Ints, terminal: Mask, seeds: Links, control: Control
) -> tuple[Links, bool]:
    """Return the links that no detour can replace, or some of them if there are too many."""
    piece = Graph(len(terminal), seeds.u, seeds.v).pieces()
    reached = piece == piece[terminal.argmax()]
    links, place = seeds[reached[seeds.u]], np.cumsum(reached) - 1
    for _ in range(PRICING_ROUNDS):
        graph = SteinerGraph.of(links, terminal)
        regions = Regions.around(graph, graph.terminals, graph.edges.cost)
        detours = links[graph.holds(regions.detour_edges())]
        # Sites out of reach have links only to each other, so as one end they have none.
        ends = np.where(reached, place, 0)[node_of]
        priced = pool.price(
            Prices(regions.detour, ends=ends), below=0, most=MOST_LISTED, control=control
        )
        shorter = pool.links(priced.links.key).mapped(node_of)
        if priced.horizon == 0:
            return Links.join(detours, shorter).distinct(), True
        links = Links.join(
            links, shorter[shorter.best_per_end(priced.reduced, PER_NODE)]
        ).distinct()
        if control.expired:
            break
    return links, False


def _lean(plan: Links, terminal: Mask) -> Links:
    """Drop the free links that the tree has no use for."""
    plan = plan[np.argsort(plan.cost, kind="stable")]
    graph = SteinerGraph.of(plan[Graph(len(terminal), plan.u, plan.v).first_forest()], terminal)
    return graph.links_of(without_dead_ends(graph, np.ones(len(graph.edges), dtype=bool)))
