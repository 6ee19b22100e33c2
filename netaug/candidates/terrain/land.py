"""The roads and the obstacles that new links must reckon with, and what to say about them."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely

from netaug.arrays import Floats, Mask
from netaug.candidates.terrain.obstacles import Obstacles
from netaug.candidates.terrain.roads import Roads, roads_of
from netaug.model.network import Network
from netaug.model.notices import Notice, notice
from netaug.model.plane import Plane
from netaug.model.polylines import span_lines
from netaug.model.rules import Rules

FAR_KM = 0.5  # a site further than this from the routes is worth a notice
# A detour of up to this many times the length is taken to keep out of a span's corridor.
CORRIDOR_DISLIKE = 20.0
_SHARED_ROADS = (
    "A routed link may take the same road as a span that it protects, or as another link, where "
    "one dig cuts both. --corridor rules that out."
)
_MARKS = np.linspace(0.1, 0.9, 5)  # where along a road its nearness to spans is tried


@dataclass(frozen=True)
class Land:
    """`enclosed` is by site: whether it lies in an obstacle.

    `passable` is by edge of the roads. So is `dislike`, which only a corridor brings.
    """

    obstacles: Obstacles | None
    enclosed: Mask
    roads: Roads | None
    passable: Mask
    dislike: Floats | None
    notices: tuple[Notice, ...]

    @classmethod
    def of(cls, network: Network, rules: Rules, corridor: float | None) -> Self:
        obstacles = None if rules.avoid is None else Obstacles(rules.avoid, network)
        located = network.arrays.located
        enclosed = np.zeros(len(located), dtype=bool)
        if obstacles:
            spots = network.arrays.positions[located]
            enclosed[located] = obstacles.block_straight(spots, spots)
        notices = _enclosed(network, enclosed)
        if rules.routes is None:
            return cls(obstacles, enclosed, None, np.zeros(0, dtype=bool), None, notices)
        roads = roads_of(rules.routes, network)
        passable = np.ones(len(roads.length), dtype=bool)
        if obstacles:
            passable = ~obstacles.block_straight(*roads.positions[[roads.graph.u, roads.graph.v]])
        dislike = None if corridor is None else _dislike(roads, network, corridor)
        if corridor is None:
            notices += (Notice("shared-roads", _SHARED_ROADS),)
        notices += _off_road(network, roads)
        return cls(obstacles, enclosed, roads, passable, dislike, notices)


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


def _enclosed(network: Network, enclosed: Mask) -> tuple[Notice, ...]:
    names = [network.sites[site].label for site in np.flatnonzero(enclosed)]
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
