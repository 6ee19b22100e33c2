"""How much of a demand is kept where the candidates cannot meet it all.

Any two of its sites get as many paths as the candidates allow, up to k. And a single cut may part
them only if it still would with every candidate built.
"""

import numpy as np

from netaug.solvers.cuts.classes import classes
from netaug.solvers.cuts.forest import Forest
from netaug.solvers.cuts.graph import Graph, renumbered
from netaug.solvers.survival.demand import Demand


def paths_within_reach(wanted: Demand, utmost: Graph, k: int) -> dict[int, Demand]:
    """Return the demand for `k` paths, then for each lower number that joins more sites.

    `utmost` must be as well connected as all the candidates would make the graph.
    """
    demands = {k: (last := wanted.within(classes(utmost, k)))}
    for paths in range(k - 1, 0, -1):
        if len(last.size) == len(wanted.size):
            break
        if len((demand := wanted.within(classes(utmost, paths))).size) < len(last.size):
            demands[paths] = last = demand
    if k > 1 and 1 in demands:
        demands[2] = _up_to_each_bridge(demands[1], utmost)
    return dict(sorted(demands.items(), reverse=True))


def _up_to_each_bridge(connected: Demand, utmost: Graph) -> Demand:
    """Ask two paths of the sites, and of the ends of each bridge that must stay between them."""
    forest = Forest.of(utmost.nodes, np.column_stack([utmost.u, utmost.v]))
    group = connected.group.copy()
    for sites in connected.sets:
        sides = forest.sides(np.bincount(sites, minlength=utmost.nodes).astype(float))
        rows = forest.row_of[forest.bridges & (np.minimum(*sides) > 0)]
        ends = np.concatenate([utmost.u[rows], utmost.v[rows]])
        group[np.isin(group, group[ends])] = group[sites[0]]
    return Demand(renumbered(group)).within(forest.node_of)
