"""A pool with some of its links withheld, which are known only when they come up."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from netaug.arrays import Floats, Ints, Mask
from netaug.solvers.control import Control
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.pool import Cuts, Pool, Priced, Prices, Tariff, count_by_listing


@dataclass(frozen=True)
class Screened:
    """`admits` sees links with their own sites and costs."""

    pool: Pool
    admits: Callable[[Links], Mask]

    def links(self, keys: Ints) -> Links:
        return self.pool.links(keys)

    def seeds(self, neighbours: int = 5) -> Links:
        seeds = self.pool.seeds(neighbours)
        return seeds[self.admits(seeds)]

    def price(self, prices: Prices, *, below: float, most: int, control: Control) -> Priced:
        def exact(links: Links) -> Floats:
            paid = prices.exact(links) if prices.exact else prices.ceiling(links.u, links.v)
            return np.where(self.admits(self.pool.links(links.key)), paid, -math.inf)

        screening = replace(prices, exact=exact)
        return self.pool.price(screening, below=below, most=most, control=control)

    def count_across(self, cuts: Cuts) -> Ints:
        return count_by_listing(self, cuts)

    def dearest(self) -> float:
        return self.pool.dearest()

    def cost_step(self) -> float:
        return self.pool.cost_step()

    def repriced(self, tariff: Tariff) -> "Screened":
        own = self.pool.links
        return Screened(self.pool.repriced(tariff), lambda links: self.admits(own(links.key)))


def within(pool: Pool, piece_of: Ints) -> Pool:
    """Return the pool of the links that stay inside one piece."""
    if not piece_of.any():
        return pool
    return Screened(pool, lambda links: piece_of[links.u] == piece_of[links.v])
