"""What weights on rows pay for each link, and the lower bound that they prove."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netaug.arrays import Floats, Ints
from netaug.candidates.links import Links
from netaug.candidates.pool import Priced, Prices
from netaug.control import Control
from netaug.covering.problem import Problem
from netaug.covering.rows import Row, Side, Table, leaving, membership, nodes_in
from netaug.wtap.tree import Tree


@dataclass(frozen=True)
class Payments:
    """A positive weight on each of the table's rows."""

    table: Table
    weight: Floats

    @classmethod
    def of(cls, rows: list[Row], weight: Floats, nodes: int) -> "Payments":
        paying = np.flatnonzero(weight > 0)
        return cls(Table([rows[at] for at in paying.tolist()], nodes), weight[paying])

    @property
    def value(self) -> float:
        return float(self.weight @ self.table.least)

    def reduced_costs(self, links: Links) -> Floats:
        withheld: Floats = self.weight @ self.table.exemptions(links)
        return self._prices.reduced_costs(links) + withheld

    def price(self, problem: Problem, *, below: float, most: int, control: Control) -> Priced:
        """As `Pool.price`, except that exempt links may come with a higher reduced cost."""
        found = problem.price(self._prices, below=below, most=most, control=control)
        withheld = self.weight @ self.table.exemptions(found.links)
        return Priced(found.links, found.reduced + withheld, found.horizon)

    def bound(self, problem: Problem, found: Priced) -> float:
        """A plan costs at least the weights' value plus its links' reduced costs."""
        if found.horizon == -math.inf:
            return 0.0
        unlisted = problem.most_links * min(found.horizon, 0)
        return max(0.0, self.value + float(np.minimum(found.reduced, 0).sum()) + unlisted)

    @cached_property
    def _prices(self) -> Prices:
        """Most sides nest, and form a tree whose path sums take constant time."""
        sides, nodes = self.table.sides, self.table.nodes
        on_side = self.weight @ self.table.shares
        nested, tree, node_of, edge_of = _nested(sides, nodes)
        from_root = tree.root_sums(np.bincount(edge_of, on_side[nested], len(tree)).astype(float))
        rest = np.setdiff1d(np.arange(len(sides)), nested)
        member, on_rest = membership([sides[at] for at in rest.tolist()], nodes), on_side[rest]

        def paid(u: Ints, v: Ints) -> Floats:
            along = tree.path_sums(from_root, node_of[u], node_of[v])
            return along + leaving(member, u, v) @ on_rest if len(rest) else along

        return Prices(paid)


def _nested(sides: list[Side], nodes: int) -> tuple[Ints, Tree, Ints, Ints]:
    """Sides of which no two overlap in part, their tree, and where nodes and those sides lie."""
    innermost = np.zeros(nodes, dtype=np.int64)
    chosen: list[int] = []
    parent: list[int] = []
    for at in sorted(range(len(sides)), key=lambda at: -len(sides[at])):
        inside = nodes_in(sides[at])
        around = innermost[inside]
        if len(inside) == 1 or (around == around[0]).all():
            chosen.append(at)
            parent.append(around[0])
            innermost[inside] = len(chosen)
    child = np.arange(1, len(chosen) + 1)
    tree, number = Tree.spanning(len(chosen) + 1, child, np.array(parent, dtype=np.int64))
    return np.array(chosen, dtype=np.int64), tree, number[innermost], number[1:]
