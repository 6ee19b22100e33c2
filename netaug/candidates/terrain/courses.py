"""The course and length of each possible link, under the rules of the ground."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from netaug.arrays import Floats, Ints
from netaug.candidates.terrain.obstacles import Obstacles
from netaug.candidates.terrain.roads import Roads, roads_of
from netaug.candidates.terrain.routing import Router
from netaug.errors import InputError
from netaug.model import geodesy
from netaug.model.network import Network
from netaug.model.notices import Notice, notice
from netaug.model.plane import Plane
from netaug.model.polylines import lengths, line_of, packed, span_lines
from netaug.model.rules import Rules

MOST_PAIRS = 5_000_000
FAR_KM = 0.5  # a site further than this from the routes is worth a notice
# A detour of up to this many times the length is taken to keep out of a span's corridor.
CORRIDOR_DISLIKE = 20.0
_SHARED_ROADS = (
    "A routed link may take the same road as a span that it protects, or as another link, where "
    "one dig cuts both. --corridor rules that out."
)
_MARKS = np.linspace(0.1, 0.9, 5)  # where along a road its nearness to spans is tried


@dataclass(frozen=True)
class Courses:
    """Each course is for the `pair` of that number. `router` is -1 where none laid it."""

    pair: Ints
    length: Floats
    router: Ints
    routers: Sequence[Router]
    notices: tuple[Notice, ...]


def pairs_within(network: Network, max_length: float | None) -> Ints:
    """A row for each pair of located sites that may be close enough, the lower number first."""
    from scipy.spatial import KDTree

    sites = np.flatnonzero(network.arrays.located)
    tree = KDTree(geodesy.cartesian(network.arrays.positions[sites], geographic=network.geographic))
    reach = np.inf if max_length is None else max_length * (1 + 1e-9)
    if (count := (tree.count_neighbors(tree, reach) - len(sites)) // 2) > MOST_PAIRS:
        raise InputError(
            f"`routes`, `avoid` and `max_length` look at each pair of sites, and {count:,} are "
            f"more than the limit of {MOST_PAIRS:,}. Give a shorter `max_length`, or `candidates`."
        )
    pairs = sites[tree.query_pairs(reach, output_type="ndarray")]
    return np.asarray(pairs[np.lexsort(pairs.T[::-1])])


def courses_of(
    network: Network, ends: Ints, drawn: dict[int, Floats], rules: Rules, corridor: float | None
) -> Courses:
    """The courses that obey the rules. `drawn` has the pairs that came with a route of their own.

    With routes and a corridor, a pair has a second course if that keeps clearer of the spans.
    """
    obstacles = None if rules.avoid is None else Obstacles(rules.avoid, network)
    own, free = np.array(list(drawn), np.int64), np.setdiff1d(np.arange(len(ends)), list(drawn))
    length = lengths(network, ends[own, 0], ends[own, 1], list(drawn.values()))
    notices: tuple[Notice, ...] = ()
    if obstacles:
        lines = [line_of(network, ends[row, 0], ends[row, 1], drawn[row]) for row in drawn]
        length[obstacles.block(*packed(lines))] = np.inf
        notices += _enclosed(network, obstacles)
    batches, routers, (u, v) = [(own, length, -1)], [], ends[free].T
    if rules.routes is None:
        start, end = network.arrays.positions[u], network.arrays.positions[v]
        length = geodesy.distances(start, end, geographic=network.geographic)
        if obstacles:
            length[obstacles.block_straight(start, end)] = np.inf
        batches.append((free, length, -1))
    else:
        roads = roads_of(rules.routes, network)
        passable = np.ones(len(roads.length), dtype=bool)
        if obstacles:
            passable = ~obstacles.block_straight(*roads.positions[[roads.graph.u, roads.graph.v]])
        routers.append(Router(roads, passable))
        batches.append((free, routers[0].sums(u, v, roads.length), 0))
        if corridor is not None:
            dislike = _dislike(roads, network, corridor)
            routers.append(Router(roads, passable, dislike))
            direct, wary = (one.sums(u, v, roads.length * dislike) for one in routers)
            length = routers[1].sums(u, v, roads.length)
            batches.append((free, np.where(wary < direct * (1 - 1e-9), length, np.inf), 1))
        else:
            notices += (Notice("shared-roads", _SHARED_ROADS),)
        notices += _off_road(network, roads)
    pair, length = (np.concatenate([part[at] for part in batches]) for at in (0, 1))
    router = np.concatenate([np.full(len(part[0]), part[2]) for part in batches])
    fit = np.isfinite(length) & (length <= (rules.max_length or np.inf))
    return Courses(pair[fit], length[fit], router[fit], routers, notices)


def _dislike(roads: Roads, network: Network, corridor: float) -> Floats:
    plane = Plane.under(network, "`corridor`")
    points, line = plane.lines([line for line in span_lines(network) if len(line)])
    flat = plane.points(np.nan_to_num(roads.positions))
    edges = shapely.linestrings(np.stack([flat[roads.graph.u], flat[roads.graph.v]], axis=1))
    share = np.zeros(len(edges))
    if len(points):
        spans = shapely.linestrings(points, indices=line)
        near = np.unique(shapely.STRtree(edges).query(spans, "dwithin", corridor)[1])
        marks = shapely.line_interpolate_point(edges[near, None], _MARKS, normalized=True)
        inside = np.unique(shapely.STRtree(marks.ravel()).query(spans, "dwithin", corridor)[1])
        # An edge that only crosses a span may have no mark in its corridor.
        crossing = corridor / np.maximum(shapely.length(edges[near]), corridor)
        sampled = np.bincount(inside // len(_MARKS), minlength=len(near)) / len(_MARKS)
        share[near] = np.maximum(sampled, crossing)
    return 1 + (CORRIDOR_DISLIKE - 1) * share


def _enclosed(network: Network, obstacles: Obstacles) -> tuple[Notice, ...]:
    sites = np.flatnonzero(network.arrays.located)
    spots = network.arrays.positions[sites]
    names = [network.sites[site].label for site in sites[obstacles.block_straight(spots, spots)]]
    return notice("enclosed-sites", "No new link can reach {} inside --avoid", "site", names)


def _off_road(network: Network, roads: Roads) -> tuple[Notice, ...]:
    sites, order = network.sites, np.argsort(-roads.drop, kind="stable")
    far = [
        f"{sites[site].label}, {roads.drop[site]:,.1f} km"
        for site in order[roads.drop[order] > FAR_KM]
        if network.geographic
    ]
    piece = roads.graph.pieces()[: len(sites)]
    apart = network.arrays.located & (piece != np.bincount(piece[network.arrays.located]).argmax())
    return (
        *notice(
            "off-route-sites",
            f"Found {{}} over {FAR_KM:g} km from the routes",
            "site",
            far,
            "A link runs straight for that stretch, and pays for it.",
        ),
        *notice(
            "separate-routes",
            "Found {} on routes that do not connect to the rest",
            "site",
            [sites[site].label for site in np.flatnonzero(apart)],
            "No link can run between the two. Mend the layer if they should.",
        ),
    )
