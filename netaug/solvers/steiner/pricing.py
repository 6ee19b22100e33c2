"""A bound over links that are too many to list: ascend on some, and price the others."""

import numpy as np

from netaug.arrays import Floats, Ints, Mask
from netaug.solvers.control import TOLERANCE, Control
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.pool import Pool, Prices
from netaug.solvers.steiner.ascent import Ascent, ascend
from netaug.solvers.steiner.graph import SteinerGraph

ROUNDS = 12
MOST_PRICED = 400_000
PER_NODE = 4  # the links that a node gains in a round
MOST_POTENTIALS = 2_000_000  # terminals times nodes
BLOCK = 1 << 14  # pairs at once


def priced_bound(
    pool: Pool, node_of: Ints, terminal: Mask, links: Links, control: Control
) -> tuple[Links, float]:
    """Return the links with those that the duals call for, and a bound on any tree from the pool.

    The links must join all the nodes. Duals that overpay a link still prove a bound once they are
    scaled down until they do not.
    """
    bound = 0.0
    for _ in range(ROUNDS if terminal.sum() * len(terminal) <= MOST_POTENTIALS else 0):
        graph = SteinerGraph.of(links, terminal)
        ascent = ascend(graph, int(graph.terminals[0]), control)
        prices = _prices(ascent, graph, node_of)
        priced = pool.price(prices, below=0, most=MOST_PRICED, control=control)
        overpaid = priced.links
        if priced.horizon == 0:
            share = overpaid.cost / (overpaid.cost - priced.reduced)
            bound = max(bound, ascent.bound * (1 - TOLERANCE / 10) * share.min(initial=1))
        if control.expired or not len(overpaid):
            break
        worst = overpaid.best_per_end(overpaid.cost / (overpaid.cost - priced.reduced), PER_NODE)
        links = Links.join(links, overpaid[worst]).distinct()
    return links, bound


def _prices(ascent: Ascent, graph: SteinerGraph, node_of: Ints) -> Prices:
    """Pay a link for the sets that it enters, whichever way it is directed. That is a metric."""
    # By node and terminal. A terminal's sets nest, so an arc is paid what this rises along it.
    potential = np.zeros((graph.nodes, len(graph.terminals)))
    for nodes, weight in zip(ascent.sets, np.array(ascent.weights), strict=True):
        potential[nodes, np.searchsorted(graph.terminals, nodes[0])] += weight
    potential *= 1 - TOLERANCE / 10  # keeps rounding error from passing for a gain

    def paid(u: Ints, v: Ints) -> Floats:
        payment = np.empty(len(u))
        for at in range(0, len(u), BLOCK):
            rise = potential[v[at : at + BLOCK]] - potential[u[at : at + BLOCK]]
            payment[at : at + BLOCK] = (abs(rise).sum(axis=1) + abs(rise.sum(axis=1))) / 2
        return payment

    return Prices(paid, ends=node_of)
