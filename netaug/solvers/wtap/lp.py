"""The cut LP with three non-zeros a link, over links that are priced rather than listed."""

from dataclasses import dataclass
from typing import Any, Generic

import numpy as np
from scipy import sparse

from netaug.arrays import Floats, Ints, Mask
from netaug.solvers.control import Control
from netaug.solvers.highs import Program, cost_scale
from netaug.solvers.pools.links import Links
from netaug.solvers.wtap.duals import Duals, RowsT
from netaug.solvers.wtap.instance import Instance
from netaug.solvers.wtap.tree import Tree

ZERO = 1e-7  # HiGHS's feasibility tolerance: smaller values are noise


@dataclass(frozen=True)
class Fractional:
    """Links, perhaps shadows, and the share `x` of each that is taken."""

    links: Links
    x: Floats

    def __getitem__(self, which: Ints | Mask) -> "Fractional":
        return Fractional(self.links[which], self.x[which])

    @property
    def cost(self) -> float:
        return float(self.links.cost @ self.x)

    def coverage(self, tree: Tree) -> Floats:
        return tree.coverage(self.links.u, self.links.v, self.x)


@dataclass(frozen=True)
class Optimum(Generic[RowsT]):
    """An optimum over the LP's links. `bound` holds over all links of the pool."""

    support: Fractional
    duals: Duals[RowsT]
    bound: float


class TreeLP(Generic[RowsT]):
    """Minimise cost @ x with the coverage y of every edge at least 1, and further `rows`.

    A row per node defines y: y[v] = y(children of v) + x(links ending at v) - 2 x(links whose
    lowest common ancestor is v). Path rows would grow with the tree's depth; these do not.
    The columns are y and then x. HiGHS sees costs times `scale`. Root the tree at its
    centroid: a pivot touches a whole subtree, so a lopsided root can be ten times slower.
    """

    def __init__(
        self, tree: Tree, links: Links, rows: RowsT, scale: float, *, brief: bool = False
    ) -> None:
        self.tree, self.scale = tree, scale
        self.links = Links.join()
        self.rows = rows[np.zeros(len(rows), dtype=bool)]
        self.program = Program(brief=brief, presolve="off", simplex_dual_edge_weight_strategy=1)
        edge = np.arange(1, len(tree))
        self.program.add_rows(sparse.csr_array((len(edge), 0)), 0, 0)
        balance = self._by_node([(edge, -1), (tree.parent[edge], 1)])
        self.program.add_columns(np.zeros(len(edge)), balance, lower=1)
        self.add_links(links)
        self.add_rows(rows)

    @classmethod
    def around(cls, tree: Tree, cover: Links, seeds: Links, rows: RowsT) -> "TreeLP[RowsT]":
        """Start from a cover, and those of the seeds that could be in a cheaper one."""
        links = Links.join(cover, seeds[seeds.cost <= cover.total]).cheapest_per_pair()
        return cls(tree, links, rows, cost_scale(cover.total, len(cover)))

    def add_links(self, links: Links) -> None:
        top = self.tree.lca(links.u, links.v)
        matrix = self._by_node([(links.u, 1), (links.v, 1), (top, -2)])
        if len(self.rows):
            matrix = sparse.vstack([matrix, self.rows.on_links(links)])
        # With an upper bound, though it never binds, a new column leaves the basis dual feasible.
        self.program.add_columns(links.cost * self.scale, matrix, upper=2)
        self.links = Links.join(self.links, links)

    def add_rows(self, rows: RowsT) -> None:
        if len(rows):
            matrix = sparse.hstack([rows.on_edges[:, 1:], rows.on_links(self.links)])
            self.program.add_rows(matrix, rows.least)
            self.rows = self.rows + rows

    def solve(self, control: Control) -> Optimum[RowsT] | None:
        """Solve over the links so far, which proves no bound. None if time ran out."""
        relaxed = self.program.solve_relaxed(control)
        if relaxed is None:
            return None
        edges = len(self.tree) - 1
        x = relaxed.values[edges:]
        from_root = np.concatenate([[0], relaxed.duals[:edges]]) / self.scale
        of_rows = np.maximum(relaxed.duals[edges:], 0) / self.scale
        of_edges = from_root - from_root[self.tree.parent] - self.rows.on_edges.T @ of_rows
        duals = Duals(np.maximum(of_edges, 0), self.rows, of_rows)
        return Optimum(Fractional(self.links, x)[x > ZERO], duals, 0.0)

    def add_underpriced(
        self, instance: Instance, optimum: Optimum[RowsT], control: Control
    ) -> tuple[float, int]:
        """Add the links that would most improve the optimum. Returns its bound and their number."""
        priced = optimum.duals.underpriced(instance, control)
        new = priced.best_new(self.links).cheapest_per_pair()
        if len(new):
            self.add_links(new)
        return optimum.duals.bound(priced), len(new)

    def solve_priced(self, instance: Instance, control: Control) -> Optimum[RowsT] | None:
        """Solve over all links of the pool. None if time ran out."""
        while optimum := self.solve(control):
            bound, added = self.add_underpriced(instance, optimum, control)
            if not added:
                return Optimum(optimum.support, optimum.duals, bound) if bound else None
        return None

    def _by_node(self, entries: list[tuple[Ints, int]]) -> Any:
        """Columns with the given value in the row of the given node. The root has no row."""
        count = len(entries[0][0])
        node = np.concatenate([nodes for nodes, _ in entries])
        value = np.repeat([float(value) for _, value in entries], count)
        column = np.tile(np.arange(count), len(entries))
        real = node > 0
        shape = (len(self.tree) - 1, count)
        return sparse.csc_array((value[real], (node[real] - 1, column[real])), shape=shape)
