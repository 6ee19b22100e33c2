"""Dual solutions of a tree's LP, and the lower bounds that they prove."""

from dataclasses import dataclass
from typing import Any, Generic, Protocol, Self, TypeVar

import numpy as np

from netaug.arrays import Floats, Mask
from netaug.candidates.links import Links
from netaug.candidates.pool import Priced, Prices
from netaug.control import TOLERANCE, Control
from netaug.wtap.instance import Instance


class Rows(Protocol):
    """Constraints that every cover meets, beyond covering each edge.

    Each is on_links @ x + on_edges @ y >= least, with y the coverage of the tree's edges.
    """

    def __len__(self) -> int: ...

    def __getitem__(self, which: Mask) -> Self: ...

    def __add__(self, other: Self) -> Self: ...

    @property
    def least(self) -> Floats: ...

    @property
    def on_edges(self) -> Any:
        """Sparse, with a column per tree node."""

    def on_links(self, links: Links) -> Any:
        """Sparse, with a column per link."""

    def prices(self, edge_duals: Floats, row_duals: Floats) -> Prices: ...


RowsT = TypeVar("RowsT", bound=Rows)


@dataclass(frozen=True)
class Duals(Generic[RowsT]):
    """A weight of 0 or more on each tree edge and on each of the rows."""

    of_edges: Floats
    rows: RowsT
    of_rows: Floats

    @property
    def value(self) -> float:
        return float(self.of_edges[1:].sum() + self.of_rows @ self.rows.least)

    def prices(self) -> Prices:
        return self.rows.prices(self.of_edges, self.of_rows)

    def underpriced(self, instance: Instance, control: Control) -> Priced:
        """The links that these duals would pay more for than they cost, beyond rounding error."""
        nodes = len(instance.tree)
        noise = TOLERANCE / 10 * self.value / nodes
        return instance.price(self.prices(), below=-noise, most=10 * nodes + 1000, control=control)

    def bound(self, underpriced: Priced) -> float:
        """A lower bound on all covers, whether or not the duals are feasible.

        A cover costs at least the duals' value plus its links' reduced costs, and a cheapest one
        needs no more links than the tree has edges.
        """
        if underpriced.horizon == -np.inf:
            return 0.0
        most = len(self.of_edges) - 1
        worst = np.sort(underpriced.reduced)[:most]
        unlisted = (most - len(worst)) * underpriced.horizon
        return max(0.0, float(self.value + worst.sum() + unlisted))
