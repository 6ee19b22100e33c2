"""A large tree's LP solved tile by tile, each tile as if the rest were covered already."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from netaug.arrays import Floats, Ints, Mask
from netaug.solvers.control import Control
from netaug.solvers.exact.odd_cuts import OddCuts
from netaug.solvers.exact.separation import violated_odd_cuts
from netaug.solvers.highs import cost_scale
from netaug.solvers.pools.links import Links
from netaug.solvers.threads import side_by_side
from netaug.solvers.wtap.duals import Duals
from netaug.solvers.wtap.lp import Optimum, TreeLP
from netaug.solvers.wtap.redundancy import drop_redundant
from netaug.solvers.wtap.tree import Tree

TILE = 6000  # edges. A pivot costs more in a larger LP, and smaller tiles have more seams.
MOST_GROWTH = 4  # of later turns' tiles
CUT_ROUNDS = 2  # later rounds gain less than the seams lose
LARGEST_CUT = 2000  # nodes of the whole tree; a cut takes memory for each


@dataclass(frozen=True)
class Tile:
    """Some edges of the whole tree, with all others contracted, and the links that cover any.

    By node of `tree`, `edge` is the whole tree's edge above it, and `size` counts its nodes.
    """

    tree: Tree
    links: Links
    edge: Ints
    size: Ints

    @classmethod
    def whole(cls, tree: Tree, links: Links) -> "Tile":
        return cls(tree, links, np.arange(len(tree)), np.ones(len(tree), dtype=np.int64))

    def keeping(self, edges: Mask) -> "Tile":
        tree, new = self.tree.keeping(edges)
        links = self.links.mapped(new).without_loops()
        size = np.bincount(new, self.size).astype(np.int64)
        return Tile(tree, links, self.edge[edges | ~self.tree.edges], size)

    def split(self, points: Floats, most: int) -> Iterator["Tile"]:
        """Halve along the widest axis down to `most` nodes. `points` is by whole tree's edge."""
        if len(self.tree) <= most:
            yield self
            return
        along = max((axis[self.edge[1:]] for axis in points.T), key=np.ptp)
        lower = np.zeros(len(self.tree), dtype=bool)
        lower[1 + np.argpartition(along, len(along) // 2)[: len(along) // 2]] = True
        yield from self.keeping(lower).split(points, most)
        yield from self.keeping(~lower).split(points, most)


@dataclass(frozen=True)
class SolvedTile:
    """An LP's optimum on one tile. It keeps none of the tile's links but those that it takes."""

    edge: Ints
    optimum: Optimum[OddCuts]
    tree: Tree


def solve_tiles(tile: Tile, points: Floats, turn: int, control: Control) -> list[SolvedTile]:
    """Split the tile, and solve the parts that there is time for.

    Each `turn`, from 1, has its seams elsewhere, and fewer of them.
    """
    if len(tile.tree) == 1:
        return []
    axes = points.shape[1]
    rotation = np.linalg.qr(np.random.default_rng(turn).normal(size=(axes, axes)))[0]
    parts = tile.split(points @ rotation, TILE * min(turn, MOST_GROWTH))
    solved = side_by_side(partial(_solve, control=control), parts, until=lambda: control.expired)
    return [each for each in solved if each]


def keys_taken(tiles: list[SolvedTile]) -> Ints:
    """Return the keys of links that cover the tiles, rounded from their optima."""
    keys: list[Ints] = [np.empty(0, dtype=np.int64)]
    for tile in tiles:
        support = tile.optimum.support
        keys.append(drop_redundant(tile.tree, support.links, support.x.round(6)).key)
    return np.concatenate(keys)


def stitched_duals(tree: Tree, tiles: list[SolvedTile]) -> Duals[OddCuts]:
    """Return the tiles' duals as the whole tree's. They may overpay a link that serves two."""
    of_edges = np.zeros(len(tree))
    of_rows: list[Floats] = [np.empty(0)]
    borders: list[Ints] = []
    for tile in tiles:
        duals = tile.optimum.duals
        of_edges[tile.edge[1:]] = duals.of_edges[1:]
        binding = duals.of_rows > 0
        of_rows.append(duals.of_rows[binding])
        borders += [tile.edge[border] for border in duals.rows[binding].borders()]
    return Duals(of_edges, OddCuts.bordered_by(tree, borders), np.concatenate(of_rows))


def _solve(tile: Tile, control: Control) -> SolvedTile | None:
    tree, links = tile.tree, tile.links.cheapest_per_pair()
    typical_cost = float(np.median(links.cost)) or links.total
    scale = cost_scale(typical_cost * len(tree), len(tree))
    lp = TreeLP(tree, links, OddCuts.of(tree, []), scale, brief=True)
    optimum = lp.solve(control)
    if optimum is None:
        return None
    for _ in range(CUT_ROUNDS):
        cuts = violated_odd_cuts(tree, optimum.support, control)
        inside = tile.size @ cuts.member
        cuts = cuts[np.minimum(inside, tile.size.sum() - inside) <= LARGEST_CUT]
        if not len(cuts):
            break
        lp.add_rows(cuts)
        optimum = lp.solve(control) or optimum
    return SolvedTile(tile.edge, optimum, tree)
