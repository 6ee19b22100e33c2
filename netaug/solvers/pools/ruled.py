"""Every pair of some sites as a candidate, as far as rules of the ground allow, never listed."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from netaug.arrays import Floats, Ints, Mask, components, ranges
from netaug.solvers.control import Control
from netaug.solvers.pools.all_pairs import AllPairs
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.listed import Keyed
from netaug.solvers.pools.pool import Cuts, Pool, Priced, Prices, Tariff, unpaid

# The length of a link between each two sites: infinite for none, and never under the straight line.
Course = Callable[[Ints, Ints], Floats]
T = TypeVar("T")

SMALL_ZONE = 100  # sites; listing its pairs is quicker than a k-d tree of its own
STAGES = 4.0 ** np.arange(-4, 0)  # shares of the longest link


@dataclass(frozen=True)
class Ruled:
    """The `pairs` along each of the `courses`, where that is no longer than `longest` or `blocked`.

    Links are priced by their straight lines, and only the hopeful ones are measured. `zone` is by
    site, and no course leads from one zone to another. A link's key is that of its pair, plus the
    number of its course times the square of the number of sites.
    """

    pairs: AllPairs
    courses: tuple[Course, ...]
    zone: Ints
    longest: float
    blocked: Callable[[Ints, Ints], Mask] = lambda u, v: np.zeros(len(u), dtype=bool)

    def parts_of(self, keys: Ints) -> tuple[Ints, Ints, Ints]:
        """Return the course and the two sites of each key."""
        course, pair = np.divmod(keys, len(self.zone) ** 2)
        return course, *np.divmod(pair, len(self.zone))

    def links(self, keys: Ints) -> Links:
        course, u, v = self.parts_of(keys)
        length = np.empty(len(keys))
        for number, length_of in enumerate(self.courses):
            if (own := course == number).any():
                length[own] = length_of(u[own], v[own])
        return Links(keys, u, v, self._cost(length))

    def between(self, u: Ints, v: Ints) -> Links:
        """Return the candidates among these pairs of sites, each once."""
        usable = self.pairs.usable[u] & self.pairs.usable[v]
        return self._along_each_course(self.pairs.between(u[usable], v[usable]))

    def seeds(self, neighbours: int = 5) -> Links:
        if neighbours not in self._seeds:
            near = Links.join(*(pool.seeds(neighbours) for pool in self._straight))
            self._seeds[neighbours] = self._along_each_course(near)
        return self._seeds[neighbours]

    def price(self, prices: Prices, *, below: float, most: int, control: Control) -> Priced:
        # With no horizon to start from, long links would be measured only to be dropped.
        for stage in self._cost(self.longest * STAGES) if below == math.inf else ():
            priced = self._price(prices, float(stage), most, control)
            if priced.horizon < stage:
                return priced
        return self._price(prices, below, most, control)

    def count_across(self, cuts: Cuts) -> Ints:
        return cuts.pairs_across(self._spanning.u, self._spanning.v)

    def dearest(self) -> float:
        return float(self._cost(np.array([self.longest]))[0])

    def cost_step(self) -> float:
        dearest = self.dearest()
        return dearest if self._cost(np.zeros(1))[0] == dearest else 0.0

    def repriced(self, tariff: Tariff) -> "Ruled":
        return replace(self, pairs=self.pairs.repriced(tariff))

    def barring(self, pairs: Ints) -> "Ruled":
        """Return the pool with the pairs in these rows barred, in place of those that were."""
        return replace(self, pairs=replace(self.pairs, barred=pairs))

    def among(self, sites: Ints) -> tuple["Ruled", Callable[[Ints], Ints]]:
        """Return the pool of these rising sites, numbered anew, and the way back from its keys."""
        whole, count = self.pairs, len(self.zone)
        barred = np.searchsorted(sites, whole.barred[np.isin(whole.barred, sites).all(axis=1)])
        pairs = replace(
            whole, positions=whole.positions[sites], usable=whole.usable[sites], barred=barred
        )

        def renumbered(of_pairs: Callable[[Ints, Ints], T]) -> Callable[[Ints, Ints], T]:
            return lambda u, v: of_pairs(sites[u], sites[v])

        def whole_keys(keys: Ints) -> Ints:
            course, u, v = own.parts_of(keys)
            return (course * count + sites[u]) * count + sites[v]

        courses = tuple(renumbered(course) for course in self.courses)
        own = Ruled(pairs, courses, self.zone[sites], self.longest, renumbered(self.blocked))
        return own, whole_keys

    def _cost(self, length: Floats) -> Floats:
        cost = self.pairs.tariff(np.minimum(length, self.longest))
        return np.where(length <= self.longest, cost, np.inf)

    def _along_each_course(self, pairs: Links) -> Links:
        keys = pairs.key[self.zone[pairs.u] == self.zone[pairs.v]]
        links = self.links(np.add.outer(self._first_keys, keys).ravel())
        return links[np.isfinite(links.cost) & ~self.blocked(links.u, links.v)]

    def _price(self, prices: Prices, below: float, most: int, control: Control) -> Priced:
        best = Priced(Links.join(), np.empty(0), below)
        for first_key in self._first_keys.tolist():
            charged = replace(prices, exact=partial(self._paid, prices, first_key, below))
            for straight in self._straight:
                new = straight.price(charged, below=best.horizon, most=most, control=control)
                keys = new.links.key + first_key
                new_links = replace(new.links, key=keys, cost=self.links(keys).cost)
                links, reduced = Links.join(best.links, new_links), np.r_[best.reduced, new.reduced]
                if new.horizon == -math.inf:
                    return Priced(links, reduced, new.horizon)
                kept = reduced <= new.horizon
                best = Priced(links[kept], reduced[kept], new.horizon).trimmed(most)
        return best

    def _paid(self, prices: Prices, first_key: int, below: float, straight: Links) -> Floats:
        """Return the payments under which straight links have their courses' reduced costs."""
        keys = straight.key + first_key
        links = replace(straight, key=keys, cost=self.links(keys).cost)
        reduced = links.cost - prices.ceiling(links.u, links.v)
        if prices.exact and (hopeful := reduced < below).any():
            reduced[hopeful] = prices.reduced_costs(links[hopeful])
        # Asked last, since it takes longest. The ends of the links may be mapped.
        rows = np.flatnonzero(reduced < below)
        reduced[rows[self.blocked(*self.parts_of(keys[rows])[1:])]] = np.inf
        return np.where(reduced < below, straight.cost - reduced, -np.inf)

    @cached_property
    def _first_keys(self) -> Ints:
        return np.arange(len(self.courses)) * len(self.zone) ** 2

    @cached_property
    def _straight(self) -> list[Pool]:
        """The pairs within each zone, at the cost of their straight lines."""
        # Rounding may leave a course a hair under its straight line.
        pairs = replace(self.pairs, tariff=lambda length: self._cost(length * (1 - 1e-13)))
        sites = np.flatnonzero(pairs.usable)
        zones, size = np.unique(self.zone[sites], return_counts=True)
        large = zones[size > SMALL_ZONE]
        pools: list[Pool] = [replace(pairs, usable=pairs.usable & (self.zone == z)) for z in large]
        sites = sites[~np.isin(self.zone[sites], large)]
        sites = sites[np.argsort(self.zone[sites], kind="stable")]
        start = np.arange(len(sites)) + 1
        stop = np.searchsorted(self.zone[sites], self.zone[sites], side="right")
        few = pairs.between(np.repeat(sites, stop - start), sites[ranges(start, stop)])
        return [*pools, Keyed(few[np.isfinite(few.cost)])]

    @cached_property
    def _spanning(self) -> Links:
        """Links that join whatever the pool can, and so cross each cut that any link does."""
        links, sites = self.seeds(), len(self.zone)
        while True:
            piece = components(sites, links.u, links.v)
            apart, most = Prices(unpaid, ends=piece), 4 * int(piece.max()) + 100
            more = self.price(apart, below=math.inf, most=most, control=Control()).links
            if not len(more):
                return links
            links = Links.join(links, self.links(more.key))

    @cached_property
    def _seeds(self) -> dict[int, Links]:
        return {}
