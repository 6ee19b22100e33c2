"""The rounding for equal costs (Lemma 19), which gives 5/3 in place of delta."""

import numpy as np

from netaug.arrays import Ints, Mask, least_per_group
from netaug.solvers.bundle.cross_rounding import cross_links
from netaug.solvers.bundle.pair import Pair
from netaug.solvers.pools.links import Links
from netaug.solvers.wtap.lp import Fractional


def round_equal_costs(pair: Pair) -> Links:
    """A cover by at most 2 z(in-links) + 3/2 z(cross-links) links."""
    pair = _in_links_split(pair)
    chosen = []
    while len(pair.tree) > 1:
        taken = pair.z.links[_next_step(pair)]
        chosen.append(taken)
        pair = pair.keeping(pair.tree.coverage(taken.u, taken.v) < 1)
    return Links.join(*chosen)


def _in_links_split(pair: Pair) -> Pair:
    """Each in-link replaced by its two up-links."""
    cross = cross_links(pair)
    inside, x = pair.z.links[~cross], pair.z.x[~cross]
    top = pair.tree.lca(inside.u, inside.v)
    halves = [Links(inside.key, end, top, inside.cost) for end in (inside.u, inside.v)]
    y = Fractional(
        Links.join(pair.z.links[cross], *halves), np.concatenate([pair.z.x[cross], x, x])
    )
    return Pair(pair.tree, y[y.links.u != y.links.v], pair.whole, pair.node_of)


def _next_step(pair: Pair) -> Ints:
    """The links that the first step to apply takes, for as many leaves as it applies to."""
    tree, links, cross = pair.tree, pair.z.links, cross_links(pair)
    is_leaf = tree.edges & (tree.degree == 1)
    bottom, top = np.maximum(links.u, links.v), np.minimum(links.u, links.v)

    # I: a leaf that only up-links cover takes the one that reaches highest.
    only_up = is_leaf.copy()
    only_up[bottom[cross]] = only_up[top[cross]] = False
    if only_up.any():
        ups = np.flatnonzero(only_up[bottom])
        return ups[least_per_group(bottom[ups], top[ups].astype(float))]

    # II: a link between two leaves.
    between = np.flatnonzero(is_leaf[bottom] & is_leaf[top])
    if len(between):
        return _disjoint(links, between[np.argsort(-pair.z.x[between], kind="stable")], is_leaf)

    # III: a cross-link for every leaf.
    leaf = np.where(is_leaf[bottom], bottom, top)
    at_leaf = np.flatnonzero(cross & is_leaf[leaf])
    return at_leaf[least_per_group(leaf[at_leaf], -pair.z.x[at_leaf])]


def _disjoint(links: Links, order: Ints, free: Mask) -> Ints:
    taken = []
    for link in order:
        if free[links.u[link]] and free[links.v[link]]:
            free[links.u[link]] = free[links.v[link]] = False
            taken.append(link)
    return np.array(taken)
