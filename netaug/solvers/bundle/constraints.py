"""Bundle constraints: the links that meet an edge set B cost at least OPT(B)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from netaug.arrays import Floats, Ints, Mask
from netaug.solvers.control import Control
from netaug.solvers.exact.search import solve_exact
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.pool import Prices
from netaug.solvers.wtap.instance import Cover, Instance
from netaug.solvers.wtap.lp import Fractional
from netaug.solvers.wtap.tree import Tree

VIOLATION = 1e-6


@dataclass(frozen=True)
class BundleRows:
    """`part[i]` gives each node's part once bundle i is cut out: a link meets it if they differ.

    A link counts with its cost capped at OPT(B). That implies the paper's constraint, and keeps
    a sliver of one dear link from meeting many bundles. Rows are divided by OPT(B).
    """

    tree: Tree
    part: tuple[Ints, ...] = ()
    optimum: tuple[float, ...] = ()

    @classmethod
    def of(cls, tree: Tree, edges: Mask, optimum: float) -> "BundleRows":
        return cls(tree, (tree.keeping(edges)[1].astype(np.int32),), (optimum,))

    def __len__(self) -> int:
        return len(self.part)

    def __getitem__(self, which: Mask) -> "BundleRows":
        rows = np.flatnonzero(which).tolist()
        return BundleRows(
            self.tree, tuple(self.part[i] for i in rows), tuple(self.optimum[i] for i in rows)
        )

    def __add__(self, other: "BundleRows") -> "BundleRows":
        return BundleRows(self.tree, self.part + other.part, self.optimum + other.optimum)

    @property
    def least(self) -> Floats:
        return np.ones(len(self))

    @property
    def on_edges(self) -> Any:
        return sparse.csr_array((len(self), len(self.tree)))

    def on_links(self, links: Links) -> Any:
        meeting = [np.flatnonzero(part[links.u] != part[links.v]) for part in self.part]
        link = np.concatenate([links.key[:0], *meeting])
        row = np.repeat(np.arange(len(self)), [len(columns) for columns in meeting])
        share = np.minimum(links.cost[link] / np.array(self.optimum)[row], 1)
        return sparse.csr_array((share, (row, link)), shape=(len(self), len(links)))

    def prices(self, edge_duals: Floats, row_duals: Floats) -> Prices:
        tree, from_root = self.tree, self.tree.root_sums(edge_duals)
        binding, weight = self[row_duals > 0], row_duals[row_duals > 0]

        def ceiling(u: Ints, v: Ints) -> Floats:
            """As if the link cost OPT(B) or more."""
            paid = tree.path_sums(from_root, u, v)
            for part, dual in zip(binding.part, weight, strict=True):
                paid[part[u] != part[v]] += dual
            return paid

        def exact(links: Links) -> Floats:
            meeting: Floats = weight @ binding.on_links(links)
            return tree.path_sums(from_root, links.u, links.v) + meeting

        return Prices(ceiling, exact if len(binding) else None)


class Bundles:
    """Works out OPT(B) once for each edge set asked about, and finds the violated ones."""

    def __init__(self, instance: Instance, control: Control) -> None:
        self.instance, self.control = instance, control.for_part()
        self._solved: dict[bytes, Cover] = {}
        self._unchecked: list[Ints] = []

    def cheapest_cover(self, edges: Mask) -> Cover:
        """OPT(B), exact unless time runs out. B's constraint is checked by the next `violated`."""
        listed = np.flatnonzero(edges)
        if listed.tobytes() not in self._solved:
            self._solved[listed.tobytes()] = solve_exact(self.instance.keeping(edges), self.control)
        self._unchecked.append(listed)
        return self._solved[listed.tobytes()]

    def violated(self, x: Fractional) -> BundleRows:
        tree = self.instance.tree
        rows = BundleRows(tree)
        for name, listed in {edges.tobytes(): edges for edges in self._unchecked}.items():
            optimum = self._solved[name].lower_bound
            if optimum > 0:
                row = BundleRows.of(tree, np.isin(np.arange(len(tree)), listed), optimum)
                if (row.on_links(x.links) @ x.x)[0] < 1 - VIOLATION:
                    rows += row
        self._unchecked.clear()
        return rows
