"""The cheapest listed edges that join chosen nodes, as far as any edges do."""

import numpy as np

from netaug.arrays import Mask
from netaug.solvers.control import Control
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.pools.links import Links
from netaug.solvers.steiner.graph import SteinerGraph
from netaug.solvers.steiner.search import cheapest_tree
from netaug.solvers.steiner.trees import lean
from netaug.solvers.wtap.instance import Cover


def cheapest_forest(
    built: Graph, edges: Links, chosen: Mask, control: Control, *, prove: bool
) -> Cover:
    """Return the keys of the edges to add to those that are `built`. `chosen` is by node."""
    piece = built.plus(edges.u, edges.v).pieces()
    pieces, first = np.unique(piece[chosen], return_index=True)
    roots = np.flatnonzero(chosen)[first]
    # The pieces' trees cannot meet, so with one root between them they are one tree.
    node_of = built.plus(roots[1:], roots[:-1]).pieces()
    terminal = np.bincount(node_of, chosen) > 0
    if terminal.sum() < 2:
        return Cover(edges.key[:0], 0.0, 0.0)
    graph = SteinerGraph.of(edges[np.isin(piece[edges.u], pieces)].mapped(node_of), terminal)
    best = cheapest_tree(graph, control, step=0.0, prove=prove)
    plan = lean(best.links, terminal)
    return Cover(plan.key, plan.total, min(best.bound, plan.total), {"cuts": "steiner"})
