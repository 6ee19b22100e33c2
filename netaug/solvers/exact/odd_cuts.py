"""Odd-cut constraints (Fiorini, Groß, Könemann and Sanità, arXiv 1702.05567)."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse

from netaug.arrays import Floats, Ints, Mask, ranges
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.pool import Prices
from netaug.solvers.wtap.tree import Tree


@dataclass(frozen=True)
class OddCuts:
    """Node sets that an odd number t of tree edges leave. `member` has a row per node.

    A link crosses those edges an odd number of times just when it leaves the set. So the links
    leaving it plus the coverage of those edges is even, and being at least t, at least t + 1.
    """

    tree: Tree
    member: Any

    @classmethod
    def of(cls, tree: Tree, sets: list[Ints]) -> "OddCuts":
        nodes = np.concatenate([np.empty(0, dtype=np.int64), *sets])
        first = np.cumsum([0, *map(len, sets)])
        member = sparse.csc_array((np.ones(len(nodes)), nodes, first), shape=(len(tree), len(sets)))
        return cls(tree, member.tocsr())

    @classmethod
    def bordered_by(cls, tree: Tree, borders: list[Ints]) -> "OddCuts":
        """Make the cuts that these sets of tree edges leave, each by its smaller side."""
        sets = []
        for edges in borders:
            # A node is inside if it lies in an odd number of these edges' subtrees.
            turns = np.sort(np.concatenate([edges, tree.stop[edges]]))
            if 2 * (turns[1::2] - turns[::2]).sum() > len(tree):
                turns = np.concatenate([[0], turns, [len(tree)]])
            sets.append(ranges(turns[::2], turns[1::2]))
        return cls.of(tree, sets)

    def borders(self) -> list[Ints]:
        """Return the tree edges that leave each set."""
        by_cut = self.on_edges.tocsr()
        return [by_cut.indices[start:stop] for start, stop in pairwise(by_cut.indptr)]

    def __len__(self) -> int:
        return int(self.member.shape[1])

    def __getitem__(self, which: Mask) -> "OddCuts":
        return OddCuts(self.tree, self.member[:, np.flatnonzero(which)])

    def __add__(self, other: "OddCuts") -> "OddCuts":
        return OddCuts(self.tree, sparse.hstack([self.member, other.member], format="csr"))

    @cached_property
    def least(self) -> Floats:
        return np.asarray(self.on_edges.sum(axis=1) + 1)

    @cached_property
    def on_edges(self) -> Any:
        return abs(self.member - self.member[self.tree.parent]).T

    def on_links(self, links: Links) -> Any:
        return abs(self.member[links.u] - self.member[links.v]).T

    def prices(self, edge_duals: Floats, row_duals: Floats) -> Prices:
        tree = self.tree
        from_root = tree.root_sums(edge_duals + self.on_edges.T @ row_duals)
        if not row_duals.any():
            return Prices(lambda u, v: tree.path_sums(from_root, u, v))
        binding, weight = self[row_duals > 0], row_duals[row_duals > 0]
        at_node = binding.member @ weight

        def ceiling(u: Ints, v: Ints) -> Floats:
            """As if the link left every set that holds one of its ends."""
            return np.where(u == v, 0, tree.path_sums(from_root, u, v) + at_node[u] + at_node[v])

        def exact(links: Links) -> Floats:
            leaving: Floats = weight @ binding.on_links(links)
            return tree.path_sums(from_root, links.u, links.v) + leaving

        return Prices(ceiling, exact)
