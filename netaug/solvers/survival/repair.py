"""A first plan, and with it how much of the demand the candidates can meet at all."""

import math

import numpy as np

from netaug.arrays import Floats, Ints, Mask
from netaug.solvers.control import Control
from netaug.solvers.covering.rows import Loss, taken_by
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.pool import Pool, Prices, unpaid
from netaug.solvers.survival.damage import Damage, each_taken
from netaug.solvers.survival.demand import Demand
from netaug.solvers.survival.hazards import lost_site


class Repairer:
    """Adds to `plan` until each loss it is given is survived as far as any plan survives it.

    The plan must give `paths` from the start. No time limit applies: a plan is owed.
    """

    def __init__(
        self, built: Links, plan: Links, paths: dict[int, Demand], seeds: Links, pool: Pool
    ) -> None:
        self.plan, self.seeds = plan, seeds
        self._built, self._paths, self._pool = built, paths, pool
        self._sites = len(paths[max(paths)].group)

    def repair(self, losses: list[Loss], demand: Demand) -> tuple[dict[Loss, Ints], bool]:
        """The parts that are left by each loss that no plan survives, and whether any was open."""
        cables = Links.join(self._built, self.plan)
        damage, fatal, any_open = Damage(cables, np.ones(len(cables)), self._paths), {}, False
        for loss, taken in zip(losses, each_taken(losses, cables), strict=True):
            if damage.open_sides(taken.tolist(), lost_site(loss), demand):
                any_open = True
                if (part := self._rejoin(loss, demand)) is not None:
                    fatal[loss] = part
        return fatal, any_open

    def _rejoin(self, loss: Loss, demand: Demand) -> Ints | None:
        cables, lost = Links.join(self._built, self.plan), lost_site(loss)
        cables = cables[~_takes(loss, cables)]
        part = Graph(self._sites, cables.u, cables.v).pieces()
        if demand.is_met_by(part, lost):
            return None
        spare = self.seeds[part[self.seeds.u] != part[self.seeds.v]]
        spare = spare[~_takes(loss, spare)]
        while True:
            joined = Graph(self._sites, part[spare.u], part[spare.v]).pieces()[part]
            if (met := demand.is_met_by(joined, lost)) or not len(
                new := self._across(joined, loss)
            ):
                break
            spare, self.seeds = Links.join(spare, new), Links.join(self.seeds, new).distinct()
        spare = spare[np.argsort(spare.cost, kind="stable")]
        spare = spare[Graph(self._sites, part[spare.u], part[spare.v]).first_forest()]
        needed = np.zeros(self._sites, dtype=bool)
        needed[part[demand.size[demand.group] > 1]] = True
        self.plan = Links.join(self.plan, spare[_without_dead_ends(spare.mapped(part), needed)])
        return None if met else joined

    def _across(self, part: Ints, loss: Loss) -> Links:
        """The cheapest few links out of each part that survive the loss."""

        def unless_taken(links: Links) -> Floats:
            return np.where(_takes(loss, self._pool.links(links.key)), -math.inf, 0.0)

        if (lost := lost_site(loss)) is not None:
            # No link to it survives. In the largest part, most of them are never looked at.
            part = np.where(np.arange(len(part)) == lost, np.bincount(part).argmax(), part)
        prices = Prices(unpaid, unless_taken, ends=part)
        most = 4 * self._sites + 200
        # Looking at a link may take its route, so the cheap ones are tried first.
        for below in (*self._pool.dearest() * 2.0 ** np.arange(-8, 0), math.inf):
            survivors = self._pool.price(prices, below=below, most=most, control=Control()).links
            if len(survivors):
                break
        return self._pool.links(survivors.key[survivors.best_per_end(survivors.cost, 4)])


def _takes(loss: Loss, links: Links) -> Mask:
    return np.asarray(taken_by([loss], links).toarray()[0], dtype=bool)


def _without_dead_ends(forest: Links, needed: Mask) -> Mask:
    kept = np.ones(len(forest), dtype=bool)
    while True:
        degree = np.bincount(np.append(forest.u[kept], forest.v[kept]), minlength=len(needed))
        dead = (degree == 1) & ~needed
        if not dead.any():
            return kept
        kept &= ~(dead[forest.u] | dead[forest.v])
