"""Small seeded instances, and answers worked out without netaug's solvers."""

import itertools
import math

import networkx as nx
import numpy as np

from netaug import Network, Site, Span
from netaug.candidates.listed import Listed
from netaug.wtap.instance import Instance
from netaug.wtap.tree import Tree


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
