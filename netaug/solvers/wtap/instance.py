"""A tree to cover with links from a pool, and what a solver gives back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from netaug.arrays import Ints, Mask
from netaug.solvers.control import Control
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.listed import Listed
from netaug.solvers.pools.pool import Pool, Priced, Prices
from netaug.solvers.wtap.tree import Tree


@dataclass(frozen=True)
class Instance:
    """`node_of` gives the tree node of each site of the pool. A node may hold none or many.

    The ends of all links that an instance takes or gives are tree nodes.
    """

    tree: Tree
    node_of: Ints
    pool: Pool

    @classmethod
    def listing(cls, tree: Tree, links: Links) -> "Instance":
        """An instance of just these links. Its keys are their positions in `links`."""
        return cls(tree, np.arange(len(tree)), Listed(links.u, links.v, links.cost))

    def links(self, keys: Ints) -> Links:
        return self.pool.links(keys).mapped(self.node_of)

    def seeds(self, neighbours: int = 5) -> Links:
        return self.pool.seeds(neighbours).mapped(self.node_of).without_loops().cheapest_per_pair()

    def price(self, prices: Prices, *, below: float, most: int, control: Control) -> Priced:
        prices = replace(prices, ends=self.node_of, hub=self.tree.median)
        return self.pool.price(prices, below=below, most=most, control=control)

    def keeping(self, edges: Mask) -> "Instance":
        """The problem of covering only these edges."""
        tree, new = self.tree.keeping(edges)
        return Instance(tree, new[self.node_of], self.pool)

    def rerooted(self, root: int) -> "Instance":
        tree, new = self.tree.rerooted(root)
        return Instance(tree, new[self.node_of], self.pool)

    def balanced(self) -> "Instance":
        return self.rerooted(self.tree.centroid)

    def uncovered(self, links: Links) -> Mask:
        return self.tree.edges & (self.tree.coverage(links.u, links.v) < 1)

    def coverable(self) -> Mask:
        return self.pool.count_across(self) > 0

    def sites_inside(self, sites: Mask) -> Ints:
        return self.tree.subtree_sums(np.bincount(self.node_of[sites], minlength=len(self.tree)))

    def pairs_across(self, u: Ints, v: Ints) -> Ints:
        return self.tree.coverage(self.node_of[u], self.node_of[v]).astype(np.int64)


@dataclass(frozen=True)
class Cover:
    """The keys of links that cover the tree, a proved bound, and the solver's notes on the run."""

    keys: Ints
    cost: float
    lower_bound: float
    record: Mapping[str, object] = field(default_factory=dict)


# Every edge of the instance can be covered. However short the time, the result covers them all.
Solver = Callable[[Instance, Control], Cover]
