"""A large tree's first cover and bound: solve it in tiles, then mend where those disagree."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from netaug.arrays import Floats, Mask
from netaug.solvers.control import TOLERANCE, Control
from netaug.solvers.exact.odd_cuts import OddCuts
from netaug.solvers.exact.tiles import SolvedTile, Tile, keys_taken, solve_tiles, stitched_duals
from netaug.solvers.pools.all_pairs import AllPairs
from netaug.solvers.pools.links import Links
from netaug.solvers.threads import side_by_side
from netaug.solvers.wtap.best_cover import BestCover
from netaug.solvers.wtap.duals import Duals
from netaug.solvers.wtap.instance import Instance
from netaug.solvers.wtap.redundancy import drop_redundant
from netaug.solvers.wtap.starting import starting_links
from netaug.solvers.wtap.uplinks import cover_by_up_links

LARGE_TREE = 20_000  # nodes; below this the whole LP is as quick
SHORT_EDGE = 0.1  # of the nodes' spread
MOST_PASSES = 8
NEARLY_PAID = 0.05  # a link is tight if the duals pay all but this share of its cost
WORTH_KEEPING = 0.3  # the same share, for the links that the whole LP starts from
SMALL_GAIN = 2e-4  # of the cover's cost; a pass with no more to gain is the last


@dataclass(frozen=True)
class TiledStart:
    """The best cover and bound, and the links and cuts that the whole LP should start from."""

    best: BestCover
    links: Links
    cuts: OddCuts


def suits_tiles(instance: Instance) -> bool:
    """Whether the tree is large, and lies on a map so that most of its paths stay in one tile."""
    tree, pool = instance.tree, instance.pool
    if len(tree) < LARGE_TREE or not isinstance(pool, AllPairs):
        return False
    if pool.cost_step() or len(tree.leaves) == 2:  # `fast` is exact for these
        return False
    points = _points_of_nodes(instance, pool)
    edge_length = np.linalg.norm(points - points[tree.parent], axis=1)
    return bool(np.median(edge_length) <= SHORT_EDGE * points.std(axis=0).max())


def start_by_tiles(instance: Instance, control: Control) -> TiledStart:
    """Stitch the tiles' covers into one, and their duals into a bound over all candidates."""
    tiling = Tiling(instance, control)
    tiles = tiling.solve(tiling.links, instance.tree.edges)
    best = BestCover(instance, tiling.completed(instance.links(keys_taken(tiles))), control)
    control.report(best.value, best.bound)
    # No link serves more than two leaves. With a large fixed cost, this is nearly the optimum.
    best.prove(math.ceil(len(instance.tree.leaves) / 2) * tiling.least_cost)
    duals = stitched_duals(instance.tree, tiles)
    tiling.mend_cover(best, duals)
    duals = tiling.mend_duals(best, duals)
    for _ in range(MOST_PASSES):
        before = best.value
        tiling.mend_cover(best, duals)
        if before - best.value <= SMALL_GAIN * before:
            break
    return TiledStart(best, tiling.paid_within(WORTH_KEEPING, duals), duals.rows)


class Tiling:
    """The `links` that the tiles choose from, which grow as pricing finds more."""

    def __init__(self, instance: Instance, control: Control) -> None:
        assert isinstance(instance.pool, AllPairs)
        self.instance, self.tree, self.control = instance, instance.tree, control
        self.links = starting_links(instance, _seeds(instance, instance.pool))
        self.points = _points_of_nodes(instance, instance.pool)
        self.least_cost = float(instance.pool.tariff(np.zeros(1))[0])
        self.turn = 0

    def solve(self, links: Links, edges: Mask) -> list[SolvedTile]:
        """Solve the LP of these edges alone, with seams unlike those of the last call."""
        self.turn += 1
        tile = Tile.whole(self.tree, links).keeping(edges)
        return solve_tiles(tile, self.points, self.turn, self.control)

    def completed(self, links: Links) -> Links:
        """Return a cover. The edges of tiles that there was no time for get up-links."""
        if (bare := self.instance.uncovered(links)).any():
            rest = Tile.whole(self.tree, self.links).keeping(bare)
            keys = cover_by_up_links(rest.tree, rest.links).links.key
            links = Links.join(links, self.instance.links(keys))
        return drop_redundant(self.tree, links)

    def paid_within(self, share: float, duals: Duals[OddCuts]) -> Links:
        """Return the links for which the duals pay all but this share of the cost."""
        return self.links[duals.prices().reduced_costs(self.links) < share * self.links.cost]

    def mend_cover(self, best: BestCover, duals: Duals[OddCuts]) -> None:
        """Choose again round the links that break complementary slackness."""
        if best.settled:
            return
        cover, paying = best.links, duals.paying_edges()
        twice_covered = (self.tree.coverage(cover.u, cover.v) > 1) & (duals.of_edges > 0) & paying
        freed = self.tree.passes(twice_covered, cover.u, cover.v)
        freed |= duals.prices().reduced_costs(cover) > TOLERANCE * best.value / len(cover)
        rivals = self.paid_within(NEARLY_PAID, duals)
        bare = self.instance.uncovered(cover[~freed])
        rivals = rivals[self.tree.passes(bare & paying, rivals.u, rivals.v)]
        freed |= self.tree.passes(self._crossed_by(rivals) & paying, cover.u, cover.v)
        kept = cover[~freed]
        tiles = self.solve(self.links, self.instance.uncovered(kept))
        best.offer(Links.join(kept, self.instance.links(keys_taken(tiles))))

    def mend_duals(self, best: BestCover, duals: Duals[OddCuts]) -> Duals[OddCuts]:
        """Prove bounds, each time solving again the duals that overpay any link of the pool."""
        for _ in range(MOST_PASSES):
            if best.settled:
                break
            overpaid = duals.underpriced(self.instance, self.control)
            best.prove(duals.bound(overpaid))
            if best.settled or duals.value - best.bound <= SMALL_GAIN * best.value:
                break
            self.links = Links.join(self.links, overpaid.best_new(self.links))
            kept, freed = _without(duals, self._troubled_edges(duals, overpaid.links))
            prices = kept.prices()
            # Lower duals overpay no further link, so the last pricing serves for these too.
            best.prove(kept.bound(replace(overpaid, reduced=prices.reduced_costs(overpaid.links))))
            unpaid = np.maximum(prices.reduced_costs(self.links), 0)
            tiles = self.solve(replace(self.links, cost=unpaid), freed)
            duals = kept + stitched_duals(self.tree, tiles)
        return duals

    def _troubled_edges(self, duals: Duals[OddCuts], overpaid: Links) -> Mask:
        """The edges that pay for these links, and those of the tight links that they pay too."""
        paying = duals.paying_edges()
        troubled = self._crossed_by(overpaid) & paying
        tight = self.paid_within(NEARLY_PAID, duals)
        tight = tight[self.tree.passes(troubled, tight.u, tight.v)]
        troubled |= self._crossed_by(tight) & paying
        troubled[tight.u] = troubled[tight.v] = True
        return troubled & self.tree.edges

    def _crossed_by(self, links: Links) -> Mask:
        return self.tree.coverage(links.u, links.v) > 0


def _without(duals: Duals[OddCuts], edges: Mask) -> tuple[Duals[OddCuts], Mask]:
    """Drop the duals of these edges and of the cuts that hold any. Also returns all edges freed."""
    dropped = duals.rows.on_edges @ edges.astype(float) > 0
    freed = edges | (duals.rows[dropped].on_edges.sum(axis=0) > 0)
    return Duals(duals.of_edges * ~freed, duals.rows[~dropped], duals.of_rows[~dropped]), freed


def _seeds(instance: Instance, pool: AllPairs) -> Links:
    """Return links between near sites, and between near leaves, where most of a cover ends."""
    at_leaves = replace(pool, usable=pool.usable & (instance.tree.degree == 1)[instance.node_of])
    searches: list[Callable[[], Links]] = [pool.nearest, partial(at_leaves.seeds, 2)]
    seeds = Links.join(*side_by_side(lambda search: search(), searches))
    return seeds.distinct().mapped(instance.node_of).without_loops()


def _points_of_nodes(instance: Instance, pool: AllPairs) -> Floats:
    """Place each node at one of its sites. One with none goes with the node numbered before it."""
    site = np.full(len(instance.tree), -1)
    site[instance.node_of[pool.usable]] = np.flatnonzero(pool.usable)
    placed = np.flatnonzero(site >= 0)
    nearest = np.maximum(np.cumsum(site >= 0) - 1, 0)
    return np.asarray(pool.points[site[placed[nearest]]])
