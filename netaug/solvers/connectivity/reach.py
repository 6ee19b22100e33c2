"""How far the candidates can raise a graph, and a first plan that goes that far."""

import math

import numpy as np

from netaug.arrays import Ints
from netaug.solvers.control import Control
from netaug.solvers.cuts.classes import classes
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.pools.all_pairs import AllPairs
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.pool import Pool, Prices, unpaid

GREEDY_ROUNDS = 12


def seed_links(graph: Graph, k: int, pool: Pool, node_of: Ints) -> Links:
    """Cheap links at each node. Where all cost the same, far ones do more than near ones."""
    near = pool.seeds(k + 4)
    if isinstance(pool, AllPairs) and pool.cost_step():
        sites = np.flatnonzero(pool.usable)
        sites = sites[np.unique(node_of[sites], return_index=True)[1]]
        lacking = sites[graph.degrees()[node_of[sites]] < k]
        random = np.random.default_rng(0)
        rings = [random.permutation(some) for some in (sites, *[lacking] * (k + 1))]
        far = pool.between(np.concatenate(rings), np.concatenate([np.roll(r, 1) for r in rings]))
        near = Links.join(far, near) if len(sites) < 50 else far
    return near.distinct().mapped(node_of).without_loops()


def reach(graph: Graph, k: int, pool: Pool, node_of: Ints, links: Links) -> tuple[Links, Ints]:
    """Add to the links until every other candidate would join nodes that have `k` paths already.

    Returns them, and those classes of nodes. No time limit applies: a plan is owed.
    """
    group: Ints = np.arange(graph.nodes)
    most = 4 * graph.nodes + 2000
    while True:
        whole = graph.plus(links.u, links.v).contracted(group)
        group = classes(whole, k)[group]
        if not group.any():
            return links, group
        known = int((group[links.u] != group[links.v]).sum())
        between = Prices(unpaid, ends=group[node_of])
        crossing = pool.price(between, below=math.inf, most=known + most, control=Control()).links
        crossing = crossing[~np.isin(crossing.key, links.key)]
        if not len(crossing):
            return links, group
        new = pool.links(crossing.key[crossing.best_per_end(crossing.cost, 4 * k)])
        links = Links.join(links, new.mapped(node_of))


def first_plan(graph: Graph, k: int, links: Links) -> Ints:
    """The keys of some of the links that do all that they all do.

    Each node takes the cheapest links that it lacks, the nodes with k paths between them merge,
    and so on while that shrinks the graph well.
    """
    taken = []
    for _ in range(GREEDY_ROUNDS):
        links = links.without_loops()
        lacking, end = k - graph.degrees(), np.concatenate([links.u, links.v])
        serves_both = (lacking[links.u] > 0) & (lacking[links.v] > 0)
        order = np.lexsort((np.tile(links.cost / (1 + serves_both), 2), end))
        rank = np.arange(len(end)) - np.searchsorted(end[order], end[order])
        chosen = np.zeros(len(links), dtype=bool)
        chosen[order[rank < lacking[end[order]]] % max(len(links), 1)] = True
        if not chosen.any():
            break
        taken.append(links[chosen])
        graph = graph.plus(taken[-1].u, taken[-1].v)
        node_of, before = classes(graph, k), graph.nodes
        graph, links = graph.contracted(node_of), links[~chosen].mapped(node_of)
        if graph.nodes > max(0.9 * before, 500):
            break
    return Links.join(*taken, sparse_subset(graph, k, links)).key


def sparse_subset(graph: Graph, k: int, links: Links) -> Links:
    """The links of `k` cheapest spanning forests, one after another, in which edges are free.

    They cross each cut k times, or as often as all the links do (Nagamochi and Ibaraki, 1992).
    """
    links = links[np.argsort(links.cost, kind="stable")]
    whole = graph.plus(links.u, links.v)
    left: Ints = np.flatnonzero(whole.u != whole.v)
    for _ in range(k):
        left = left[~Graph(whole.nodes, whole.u[left], whole.v[left]).first_forest()]
    taken = np.ones(len(whole.u), dtype=bool)
    taken[left] = False
    return links[taken[len(graph.u) :]]
