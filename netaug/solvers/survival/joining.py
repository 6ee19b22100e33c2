"""A demand for one path, with nothing to survive, as a Steiner tree problem."""

import numpy as np

from netaug.solvers.control import Control
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.pool import Pool
from netaug.solvers.steiner.listing import join_terminals
from netaug.solvers.survival.demand import Demand
from netaug.solvers.wtap.instance import Cover


def is_steiner_tree(demand: Demand, utmost: Graph) -> bool:
    """Tell whether there are groups to join, no two of which could share a link."""
    piece = utmost.pieces()
    return len({piece[sites[0]] for sites in demand.sets}) == len(demand.sets) > 0


def steiner_tree(
    demand: Demand, graph: Graph, pool: Pool, seeds: Links, control: Control, *, prove: bool
) -> tuple[Cover, bool]:
    """As `join_terminals`, with a node for each piece of the graph."""
    # The groups' trees cannot meet, so with one root between them they are one tree.
    roots = np.array([sites[0] for sites in demand.sets])
    node_of = graph.plus(roots[1:], roots[:-1]).pieces()
    terminal = np.bincount(node_of, demand.has_partner) > 0
    return join_terminals(pool, node_of, terminal, seeds.mapped(node_of), control, prove=prove)
