"""Candidates given one by one."""

from dataclasses import dataclass, replace

import numpy as np

from netaug.arrays import Floats, Ints
from netaug.solvers.control import Control
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.pool import Cuts, Priced, Prices, Tariff


@dataclass(frozen=True)
class Listed:
    """A pool in which a link's key is its row."""

    u: Ints
    v: Ints
    cost: Floats

    @property
    def rows(self) -> Links:
        return Links(np.arange(len(self.cost)), self.u, self.v, self.cost)

    def links(self, keys: Ints) -> Links:
        return Links(keys, self.u[keys], self.v[keys], self.cost[keys])

    def seeds(self, neighbours: int = 5) -> Links:
        rows = self.rows
        return rows[rows.best_per_end(rows.cost, neighbours)]

    def price(self, prices: Prices, *, below: float, most: int, control: Control) -> Priced:
        return Priced(*prices.under(self.rows, below), below).trimmed(most)

    def count_across(self, cuts: Cuts) -> Ints:
        return cuts.pairs_across(self.u, self.v)

    def dearest(self) -> float:
        return float(self.cost.max(initial=0))

    def cost_step(self) -> float:
        dearest = self.dearest()
        if np.all((self.cost == dearest) | (self.cost == 0)):
            return dearest
        if dearest < 2**53 and np.all(self.cost == np.floor(self.cost)):
            return float(np.gcd.reduce(self.cost.astype(np.int64)))
        return 0.0

    def repriced(self, tariff: Tariff) -> "Listed":
        return replace(self, cost=tariff(self.cost))


class Keyed(Listed):
    """Some links of another pool, under their keys there, which must rise."""

    def __init__(self, links: Links) -> None:
        super().__init__(links.u, links.v, links.cost)
        self._key = links.key

    @property
    def rows(self) -> Links:
        return Links(self._key, self.u, self.v, self.cost)

    def links(self, keys: Ints) -> Links:
        return self.rows[np.searchsorted(self._key, keys)]

    def repriced(self, tariff: Tariff) -> "Keyed":
        return Keyed(replace(self.rows, cost=tariff(self.cost)))
