"""The links that obey the rules of the ground, where there are too many pairs to list."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from netaug.arrays import Floats, Ints
from netaug.candidates.terrain.junctions import Junctions
from netaug.candidates.terrain.land import Land
from netaug.candidates.terrain.obstacles import Obstacles
from netaug.model import geodesy
from netaug.solvers.pools.all_pairs import AllPairs
from netaug.solvers.pools.ruled import Course, Ruled

TIE = 1e-11  # a weight this small only chooses between ways that are otherwise equal


def unlisted(
    pairs: AllPairs, land: Land, max_length: float | None
) -> tuple[Ruled, Callable[[int], Floats | None]]:
    """Return the pool, and the route of each of its keys, which is None for a straight line."""
    pairs, limit = replace(pairs, usable=pairs.usable & ~land.enclosed), max_length or np.inf
    if land.roads is None:
        return _straight(pairs, land.obstacles, limit), lambda key: None

    dislikes = [None] if land.dislike is None else [1 + TIE * land.dislike, land.dislike + TIE]
    routers = [Junctions(land.roads, land.passable, dislike) for dislike in dislikes]
    direct = routers[0]
    courses = (direct.lengths, *(_detours(direct, wary) for wary in routers[1:]))
    pool = Ruled(pairs, courses, direct.zone, min(routers[-1].longest(), limit))

    def route_of(key: int) -> Floats:
        course, u, v = pool.parts_of(np.array([key]))
        apart = geodesy.distances(*pairs.positions[[u, v]], geographic=pairs.geographic)
        return routers[int(course[0])].route(int(u[0]), int(v[0]), float(apart[0]))

    return pool, route_of


def _straight(pairs: AllPairs, obstacles: Obstacles | None, limit: float) -> Ruled:
    spots, zone = pairs.positions, np.zeros(len(pairs.usable), dtype=np.int64)

    def lengths(u: Ints, v: Ints) -> Floats:
        return geodesy.distances(spots[u], spots[v], geographic=pairs.geographic)

    longest = min(limit, replace(pairs, tariff=lambda length: length).dearest() * (1 + 1e-9))
    if obstacles is None or not pairs.usable.any():
        return Ruled(pairs, (lengths,), zone, longest)
    zone[pairs.usable] = obstacles.zones(spots[pairs.usable])
    return Ruled(
        pairs, (lengths,), zone, longest, lambda u, v: obstacles.block_straight(spots[u], spots[v])
    )


def _detours(direct: Junctions, wary: Junctions) -> Course:
    """Return the course that keeps clear of the spans, for the pairs whose direct one does not."""

    def lengths(u: Ints, v: Ints) -> Floats:
        length = wary.lengths(u, v)
        return np.where(length > direct.lengths(u, v) * (1 + 1e-9), length, np.inf)

    return lengths
