"""The `fast` method: the exact up-link cover over all candidates, less its redundant links."""

import numpy as np

from netaug.arrays import Floats, Ints
from netaug.candidates.links import Links
from netaug.candidates.pool import Prices
from netaug.control import TOLERANCE, Control
from netaug.wtap.instance import Cover, Instance
from netaug.wtap.redundancy import drop_redundant
from netaug.wtap.starting import opposite_leaves, starting_links
from netaug.wtap.tree import Tree
from netaug.wtap.uplinks import cover_by_up_links


def solve_fast(instance: Instance, control: Control) -> Cover:
    """A cover within twice the optimum, and optimal on a path (Proposition 4)."""
    return search_up_links(instance, control)[0]


def search_up_links(instance: Instance, control: Control) -> tuple[Cover, Ints]:
    """The `fast` cover, and the keys of all the links that were weighed for it."""
    if (fewest := opposite_leaves(instance)) is not None:
        return Cover(fewest.key, fewest.total, fewest.total), fewest.key
    is_path = len(instance.tree.leaves) == 2
    if is_path:  # rooted at an end, all its links are up-links
        instance = instance.rerooted(int(instance.tree.leaves[0]))
    tree, links = instance.tree, starting_links(instance)
    bound, best = 0.0, links
    while True:
        cover = cover_by_up_links(tree, links)
        best = min(drop_redundant(tree, cover.links), best, key=lambda chosen: chosen.total)
        control.report(best.total, bound)
        prices = _up_link_prices(tree, cover.duals * (1 - TOLERANCE / 10))
        found = instance.price(prices, below=0, most=10 * len(tree) + 1000, control=control)
        fresh = ~np.isin(found.links.key, links.key)
        if found.horizon == 0:
            # A link is at most two up-links, so half these duals suit the cut LP.
            paid = float(cover.duals.sum() * (1 - TOLERANCE / 10) + found.reduced.sum() * 2)
            bound = max(bound, paid if is_path else paid / 2)
        if not fresh.any() or control.expired:
            return Cover(best.key, best.total, bound), links.key
        new = found.links[fresh]
        links = Links.join(links, new[new.best_per_end(found.reduced[fresh], 3)])


def _up_link_prices(tree: Tree, duals: Floats) -> Prices:
    above = tree.root_sums(duals)
    return Prices(lambda u, v: np.maximum(above[u], above[v]) - above[tree.lca(u, v)])
