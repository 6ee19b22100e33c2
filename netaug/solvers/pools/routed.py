"""A pool whose links cost more than their straight lines, by how much being found on demand."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from netaug.arrays import Floats, Ints
from netaug.solvers.control import Control
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.pool import Cuts, Pool, Priced, Prices, Tariff, count_by_listing


@dataclass(frozen=True)
class Routed:
    """`cost_of` gives the true costs of links between sites, infinite where there is no route.

    No true cost is under that in the `straight` pool, so its pricing passes over no link.
    """

    straight: Pool
    cost_of: Callable[[Ints, Ints], Floats]

    def links(self, keys: Ints) -> Links:
        return self._routed(self.straight.links(keys))

    def seeds(self, neighbours: int = 5) -> Links:
        seeds = self._routed(self.straight.seeds(neighbours))
        return seeds[np.isfinite(seeds.cost)]

    def price(self, prices: Prices, *, below: float, most: int, control: Control) -> Priced:
        def paid_less_detour(links: Links) -> Floats:
            paid = prices.exact(links) if prices.exact else prices.ceiling(links.u, links.v)
            hopeful = links.cost - paid < below
            paid[hopeful] -= self.links(links.key[hopeful]).cost - links.cost[hopeful]
            return paid

        charged = replace(prices, exact=paid_less_detour)
        priced = self.straight.price(charged, below=below, most=most, control=control)
        return replace(priced, links=replace(priced.links, cost=self.links(priced.links.key).cost))

    def count_across(self, cuts: Cuts) -> Ints:
        return count_by_listing(self, cuts)

    def dearest(self) -> float:
        return math.inf

    def cost_step(self) -> float:
        return 0.0

    def repriced(self, tariff: Tariff) -> "Routed":
        return Routed(self.straight.repriced(tariff), lambda u, v: tariff(self.cost_of(u, v)))

    def _routed(self, links: Links) -> Links:
        return replace(links, cost=np.maximum(links.cost, self.cost_of(links.u, links.v)))
