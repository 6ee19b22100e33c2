"""The paper's pairs (T, z): a part of the tree with a fractional cover of it."""

from dataclasses import dataclass

import numpy as np

from netaug.arrays import Floats, Ints, Mask
from netaug.solvers.pools.links import Links
from netaug.solvers.wtap.lp import Fractional
from netaug.solvers.wtap.tree import Tree
from netaug.solvers.wtap.uplinks import cover_by_up_links


@dataclass(frozen=True)
class Pair:
    """`node_of` gives the node here that each node of the `whole` tree became.

    Contracting the rest of the tree moves a link's ends to the nearest nodes of this part, which
    makes it a shadow at the link's own cost. So shadows never need to be listed.
    """

    tree: Tree
    z: Fractional
    whole: Tree
    node_of: Ints

    @classmethod
    def of(cls, tree: Tree, x: Fractional) -> "Pair":
        return cls(tree, x, tree, np.arange(len(tree)))

    def keeping(self, edges: Mask) -> "Pair":
        return self._moved(*self.tree.keeping(edges))

    def rerooted(self, root: int) -> "Pair":
        return self._moved(*self.tree.rerooted(root))

    def using(self, links: Mask) -> "Pair":
        return Pair(self.tree, self.z[links], self.whole, self.node_of)

    def own(self, links: Links) -> Links:
        """These links of z, whichever shadows of them they are, with their ends in this tree."""
        return self.z.links[np.isin(self.z.links.key, links.key)]

    def left_by(self, links: Links) -> Mask:
        """The edges that these links of z do not cover."""
        taken = self.own(links)
        return self.tree.coverage(taken.u, taken.v) < 1

    def round_by_up_links(self, edges: Mask) -> Links:
        """Cover these edges for at most twice any fractional cover of them by z's links."""
        part = self.keeping(edges)
        return cover_by_up_links(part.tree, part.z.links).links

    def in_whole(self, edges: Mask) -> Mask:
        """The same edges, as edges of the whole tree."""
        one_end, other_end = self.node_of, self.node_of[self.whole.parent]
        return np.asarray((one_end != other_end) & edges[np.maximum(one_end, other_end)])

    def cost_within_sides(self) -> tuple[Floats, Floats]:
        """By edge, the cost of z on links wholly below it, and on links wholly above it."""
        tree, links, cost = self.tree, self.z.links, self.z.links.cost * self.z.x
        at_top = np.bincount(tree.lca(links.u, links.v), cost, len(tree)).astype(float)
        below = tree.subtree_sums(at_top)
        return below, cost.sum() - below - tree.coverage(links.u, links.v, cost)

    def _moved(self, tree: Tree, new: Ints) -> "Pair":
        links = self.z.links.mapped(new)
        z = Fractional(links, self.z.x)[links.u != links.v]
        return Pair(tree, z, self.whole, new[self.node_of])
