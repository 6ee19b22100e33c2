"""A budget as a rate: cover the tree, where any bridge may instead be left open at a price.

That is tree augmentation again, so the exact method's odd cuts serve, which the budget's LP lacks.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from netaug.arrays import Floats, Ints
from netaug.solvers.budget.program import Spending
from netaug.solvers.control import TOLERANCE, Control
from netaug.solvers.exact.search import solve_exact
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.pool import Cuts, Priced, Prices, Tariff, count_by_listing
from netaug.solvers.wtap.instance import Instance
from netaug.solvers.wtap.reductions import solve_coverable

MOST_RATES = 8
FIRST_STEP = 1.03  # between rates, until plans on both sides of the budget are known
RATE_TIME = 0.08  # of what is left
FINEST_GAP = 0.001  # of the exposure; the integer search closes the rest


@dataclass(frozen=True)
class TradeOff:
    """The plan that is best at some rate, whatever it costs, and a bound for the budget."""

    plan: Links
    left: float
    bound: float


def trade_offs(
    spending: Spending, rate: float, left: float, control: Control
) -> Iterator[TradeOff]:
    """Yield plans whose costs close in on the budget, from this `rate` of exposure per cost.

    `left` is about the exposure that a good plan leaves.
    """
    over: TradeOff | None = None
    under: TradeOff | None = None
    step = FIRST_STEP
    for _ in range(MOST_RATES):
        # The cover counts the budget too, so its gap must be finer than the exposure's.
        gap = max(control.gap / 3, FINEST_GAP) * left / (left + rate * spending.budget)
        part = control.for_part(gap=gap, seconds=RATE_TIME * control.seconds_left)
        yield (found := _at_rate(spending, rate, part))
        if any(known and known.plan.total == found.plan.total for known in (over, under)):
            return
        over, under = (over, found) if spending.affords(found.plan) else (found, under)
        if over and under:
            rate = (under.left - over.left) / (over.plan.total - under.plan.total)
        else:
            rate, step = rate * step if over else rate / step, step * step
        if rate <= 0:
            return


def _at_rate(spending: Spending, rate: float, control: Control) -> TradeOff:
    tree = spending.instance.tree
    pool = _WithWaivers(spending.instance, spending.exposure / rate)
    instance = Instance(tree, np.arange(len(tree)), pool)
    cover = solve_coverable(instance, tree.edges, solve_exact, control)
    plan = spending.instance.links(cover.keys[cover.keys >= 0])
    # A plan within the budget, with waivers for what it leaves open, is one such cover.
    bound = rate * (cover.lower_bound * (1 - 2 * TOLERANCE) - spending.budget)
    return TradeOff(plan, spending.left_by(plan), bound)


@dataclass(frozen=True)
class _WithWaivers:
    """An instance's links between tree nodes, and a waiver of `cost[e]` with the key -e by edge."""

    instance: Instance
    cost: Floats

    def links(self, keys: Ints) -> Links:
        waived = keys < 0
        both = Links.join(self.instance.links(keys[~waived]), self._waivers(-keys[waived]))
        return both[np.argsort(np.argsort(waived, kind="stable"))]

    def seeds(self, neighbours: int = 5) -> Links:
        return Links.join(self.instance.seeds(neighbours), self._all_waivers())

    def price(self, prices: Prices, *, below: float, most: int, control: Control) -> Priced:
        node_of = self.instance.node_of
        by_site = replace(prices, ends=node_of if prices.ends is None else prices.ends[node_of])
        real = self.instance.pool.price(by_site, below=below, most=most, control=control)
        waivers, reduced = prices.under(self._all_waivers(), real.horizon)
        reduced = np.concatenate([real.reduced, reduced])
        return Priced(Links.join(real.links, waivers), reduced, real.horizon).trimmed(most)

    def count_across(self, cuts: Cuts) -> Ints:
        return count_by_listing(self, cuts)

    def dearest(self) -> float:
        return max(self.instance.pool.dearest(), float(self.cost.max()))

    def cost_step(self) -> float:
        return 0.0

    def repriced(self, tariff: Tariff) -> "_WithWaivers":
        instance = replace(self.instance, pool=self.instance.pool.repriced(tariff))
        return _WithWaivers(instance, tariff(self.cost))

    def _all_waivers(self) -> Links:
        return self._waivers(np.arange(1, len(self.cost)))

    def _waivers(self, edges: Ints) -> Links:
        return Links(-edges, edges, self.instance.tree.parent[edges], self.cost[edges])
