"""From a pool of candidates to a Steiner tree. Most pairs are ruled out without being listed."""

import numpy as np

from netaug.arrays import Ints, Mask
from netaug.solvers.control import Control
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.pool import Pool, Prices
from netaug.solvers.steiner.graph import SteinerGraph
from netaug.solvers.steiner.pricing import priced_bound
from netaug.solvers.steiner.regions import Regions
from netaug.solvers.steiner.search import cheapest_tree
from netaug.solvers.steiner.trees import lean
from netaug.solvers.wtap.instance import Cover

MOST_LISTED = 200_000  # links; an ascent over more takes too long
PER_NODE = 12  # the links that a node keeps where there are more than that
LISTING_ROUNDS = 2
UNPROVED_TIME, PRICING_TIME = 0.8, 0.75  # of what is left


def join_terminals(
    pool: Pool, node_of: Ints, terminal: Mask, seeds: Links, control: Control, *, prove: bool
) -> tuple[Cover, bool]:
    """Return the links that join the terminals, and whether every useful link was weighed.

    If not, time is left for another method. `node_of` is by site of the pool. The `seeds` end at
    nodes, and must join all the nodes that the pool can.
    """
    piece = Graph(len(terminal), seeds.u, seeds.v).pieces()
    reached = piece == piece[terminal.argmax()]
    # Nodes out of reach have links only to each other, so as one node they have none.
    place = np.where(reached, np.cumsum(reached) - 1, 0)
    node_of, terminal = place[node_of], terminal[reached]
    seeds = seeds.mapped(place).without_loops()
    links, complete = _useful_links(pool, node_of, terminal, seeds, control)
    if not complete:
        control = control.for_part(gap=control.gap, seconds=UNPROVED_TIME * control.seconds_left)
        pricing = control.for_part(seconds=PRICING_TIME * control.seconds_left)
        links, bound = priced_bound(pool, node_of, terminal, links, pricing)
    graph = SteinerGraph.of(links, terminal)
    best = cheapest_tree(graph, control, step=pool.cost_step(), prove=prove and complete)
    plan = lean(best.links, terminal)
    bound = min(best.bound if complete else bound, plan.total)
    return Cover(plan.key, plan.total, bound, {"cuts": "steiner"}), complete


def _useful_links(
    pool: Pool, node_of: Ints, terminal: Mask, links: Links, control: Control
) -> tuple[Links, bool]:
    """Return the links that no detour can replace, or some of them if there are too many."""
    for _ in range(LISTING_ROUNDS):
        graph = SteinerGraph.of(links, terminal)
        regions = Regions.around(graph, graph.terminals, graph.edges.cost)
        prices = Prices(regions.detour, ends=node_of)
        priced = pool.price(prices, below=0, most=MOST_LISTED, control=control)
        if priced.horizon == 0:
            detours = graph.links_of(regions.detour_edges())
            return Links.join(detours, priced.links).distinct(), True
        if control.expired:
            break
        shorter = priced.links[priced.links.best_per_end(priced.reduced, PER_NODE)]
        links = Links.join(links, shorter).distinct()
    return links, False
