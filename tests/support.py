"""Small seeded instances, and answers worked out without netaug's solvers."""

import itertools
import math

import networkx as nx
import numpy as np
from scipy.optimize import LinearConstraint, linprog, milp

from netaug import Costs, Network, Site, Span
from netaug.candidates.catalogue import generate
from netaug.solvers.cuts.bridges import bridge_tree
from netaug.solvers.pools.listed import Listed
from netaug.solvers.wtap.instance import Instance
from netaug.solvers.wtap.lp import Fractional
from netaug.solvers.wtap.tree import Tree


def make_network(spans, positions=None, *, geographic=False):
    """Sites are named as in `spans` and `positions`, by `str`."""
    positions = positions or {}
    names = dict.fromkeys([*positions, *itertools.chain.from_iterable(spans)])
    return Network(
        tuple(Site(str(name), position=positions.get(name)) for name in names),
        tuple(Span(str(u), str(v)) for u, v in spans),
        geographic=geographic,
    )


def built_graph(network, plan):
    graph = nx.MultiGraph()
    graph.add_nodes_from(site.id for site in network.sites)
    graph.add_edges_from((edge.source, edge.target) for edge in (*network.spans, *plan.links))
    return graph


def tree_of(edges):
    """The tree with these edges, and the node that each of their ends became."""
    u, v = np.array(edges).T
    return Tree.spanning(len(edges) + 1, u, v)


def random_tree(random, nodes):
    reach = random.choice([2, 4, nodes])  # from stringy to bushy
    return tree_of([(v, random.integers(max(0, v - reach), v)) for v in range(1, nodes)])[0]


def listed_instance(edges, links):
    tree, node_of = tree_of(edges)
    u, v, cost = zip(*links, strict=True)
    return Instance(tree, node_of, Listed(np.array(u), np.array(v), np.array(cost, dtype=float)))


def random_instance(random, nodes, links, costs=lambda random, count: random.uniform(1, 4, count)):
    """Its sites are its tree's nodes. Half the links join leaves, which makes LPs fractional."""
    tree = random_tree(random, nodes)
    pairs = [
        random.choice(tree.leaves if number % 2 else nodes, 2, replace=False)
        for number in range(links)
    ]
    covered = set().union(*(path_of(tree, *pair) for pair in pairs))
    pairs += [(edge, tree.parent[edge]) for edge in range(1, nodes) if edge not in covered]
    u, v = np.array(pairs).T
    return Instance(tree, np.arange(nodes), Listed(u, v, costs(random, len(u))))


def all_links(instance):
    return instance.pool.rows.mapped(instance.node_of)


def path_of(tree, u, v):
    edges = set()
    while u != v:
        u, v = max(u, v), min(u, v)
        edges.add(int(u))
        u = tree.parent[u]
    return edges


def covered_edges(tree, links):
    return set().union(*(path_of(tree, u, v) for u, v in zip(links.u, links.v, strict=True)))


def covers(tree, links):
    return covered_edges(tree, links) == set(range(1, len(tree)))


def cover_matrix(tree, links):
    """A row per tree edge from 1 on, and a column per link."""
    matrix = np.zeros((len(tree), len(links)))
    for column, (u, v) in enumerate(zip(links.u, links.v, strict=True)):
        matrix[list(path_of(tree, u, v)), column] = 1
    return matrix[1:]


def cheapest_set_cover(wanted, sets, costs):
    """By trying every way to cover the least element that is still wanted."""
    known = {frozenset(): 0.0}

    def cheapest(left):
        if left not in known:
            options = zip(sets, costs, strict=True)
            known[left] = min(
                (cost + cheapest(left - one) for one, cost in options if min(left) in one),
                default=math.inf,
            )
        return known[left]

    return cheapest(frozenset(wanted))


def brute_force(tree, links, edges=None):
    """The least cost of covering these edges, or all."""
    paths = [path_of(tree, u, v) for u, v in zip(links.u, links.v, strict=True)]
    return cheapest_set_cover(range(1, len(tree)) if edges is None else edges, paths, links.cost)


def cut_lp(tree, links, cost=None):
    """By scipy, with a row per edge."""
    ones = np.ones(len(tree) - 1)
    return linprog(links.cost if cost is None else cost, -cover_matrix(tree, links), -ones)


def fractional_cover(random, tree, links, mixed=3):
    """The cut LP's optimum, averaged with `mixed` - 1 optima for other costs."""
    costs = [links.cost, *random.uniform(1, 2, (mixed - 1, len(links)))]
    x = np.mean([cut_lp(tree, links, cost).x for cost in costs], axis=0)
    return Fractional(links, x)[x > 1e-9]


def integer_optimum(tree, links):
    """By one integer program over all links, for instances beyond brute force."""
    rows = LinearConstraint(cover_matrix(tree, links), 1)
    whole = np.ones(len(links))
    return milp(links.cost, constraints=rows, integrality=whole, options={"mip_rel_gap": 0}).fun


def all_pairs_instance(network):
    """The instance of a connected network, and all its links."""
    bridges = bridge_tree(len(network.sites), network.arrays.ends)
    pool = generate(network, Costs(), allow_parallel=False).pool
    every = pool.between(*np.triu_indices(len(network.sites), 1))
    return Instance(bridges.tree, bridges.node_of, pool), every.mapped(bridges.node_of)


def odd_instance(random, nodes, costs=lambda random, count: random.uniform(1, 1.3, count)):
    """Leaves linked in triangles at much the same cost, on which the cut LP falls short."""
    base = random_instance(random, nodes, nodes // 2)
    leaves = random.permutation(base.tree.leaves)
    corners = np.resize(leaves, (-(-len(leaves) // 3), 3))
    u = np.concatenate([base.pool.u, corners.ravel()])
    v = np.concatenate([base.pool.v, np.roll(corners, 1, axis=1).ravel()])
    u, v = u[u != v], v[u != v]
    return Instance(base.tree, base.node_of, Listed(u, v, costs(random, len(u))))
