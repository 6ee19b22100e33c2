"""What the engine asks of a family of cuts, and the problem that it solves."""

from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from netaug.arrays import Floats, Ints, least_per_group
from netaug.solvers.control import Control
from netaug.solvers.covering.rows import Row
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.pool import Pool, Priced, Prices


class Family(Protocol):
    """The cuts that a plan must meet. Adding a link never breaks a plan."""

    @property
    def nodes(self) -> int: ...

    @property
    def depth(self) -> int:
        """The most links that any one cut lacks."""

    def first_rows(self) -> list[Row]:
        """A few rows to start from."""

    def violated(self, links: Links, x: Floats, control: Control) -> list[Row] | None:
        """Some rows that these shares of the links break, if any do. None if time ran out."""

    def tight(self, links: Links, x: Floats, control: Control) -> list[Row]:
        """Some rows that these shares meet with nothing to spare. They only help the bound."""

    def pruned(self, plan: Links, control: Control) -> Links:
        """The plan less the links it can spare, dearest first, as far as the time allows."""

    def given(self, built: Links) -> "tuple[Family, Ints]":
        """What is left to do once these links are built, and the new node of each node."""


@dataclass(frozen=True)
class Problem:
    """`node_of` gives the family's node for each site of the pool. Links here end at nodes.

    `spent` has the keys of candidates that the family counts as built, so no longer on offer.
    """

    family: Family
    node_of: Ints
    pool: Pool
    spent: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))

    def price(self, prices: Prices, *, below: float, most: int, control: Control) -> Priced:
        prices = replace(prices, ends=self.node_of)
        priced = self.pool.price(prices, below=below, most=most + len(self.spent), control=control)
        offered = ~np.isin(priced.links.key, self.spent)
        return Priced(priced.links[offered], priced.reduced[offered], priced.horizon)

    def undominated(self, links: Links) -> Links:
        """Keep the cheapest few links between each two nodes, since no plan needs more."""
        links = links.distinct().without_loops()
        return links[np.sort(least_per_group(links.pair_codes(), links.cost, self.family.depth))]

    @property
    def most_links(self) -> int:
        """No plan that can spare no link has more (Nagamochi and Ibaraki, 1992)."""
        return self.family.depth * (self.family.nodes - 1)
