"""A network drawn on its plane, in metres, with the stretches of cable that a dig can cut."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely

from netaug.arrays import Floats, Mask
from netaug.model import geodesy
from netaug.model.flat_line import Polyline
from netaug.model.network import Network
from netaug.model.plane import Plane
from netaug.model.polylines import STEP_KM, degrees, span_lines
from netaug.model.target import END_SHARE, END_WIDTHS

EARTH_METRES = 6_371_000.0
# The verifier measures the sheltered stretch on its own plane, so a little less is relied on.
SHELTER_SHARE = 0.98


class End(NamedTuple):
    """Where a link ends: at a `site`, or so far `along` a `span`. A joint of links has neither."""

    x: float
    y: float
    site: int = -1
    span: int = -1
    along: float = 0.0

    @property
    def point(self) -> Floats:
        return np.array([self.x, self.y])


class Chart:
    """`sheltered` is by site. Cables must meet at such a site, so no dig counts just outside it.

    A dig is a disc `width` across. `lines` is by span, and None where an end has no position.
    """

    def __init__(self, network: Network, sheltered: Mask, width: float) -> None:
        self.network, self.sheltered, self.width = network, sheltered, width
        self.plane = Plane.under(network, "`buildable`")
        self.sites = self.plane.points(network.arrays.positions)
        self.lines = [self.flat(line) if len(line) else None for line in span_lines(network)]

    def flat(self, route: Floats) -> Polyline:
        return Polyline(self.plane.lines([route])[0])

    def route(self, points: Floats) -> Floats:
        """Return a line of the plane in degrees, in steps short enough to mean the same line."""
        line = shapely.linestrings(points)
        if line.length > 0:
            points = shapely.get_coordinates(line.segmentize(900 * STEP_KM))
        return self.positions(points)

    def positions(self, points: Floats) -> Floats:
        return degrees(self.lifted(points) / 1000)

    def lifted(self, points: Floats) -> Floats:
        """Return the Earth-centred metres of the ground under points of the plane."""
        assert self.plane.axes is not None
        radii = np.array([geodesy.WGS84.a, geodesy.WGS84.a, geodesy.WGS84.b])
        foot, up = points @ self.plane.axes[:2] / radii, self.plane.axes[2] / radii
        half = foot @ up
        spread = np.maximum(half**2 - (up @ up) * ((foot**2).sum(axis=1) - 1), 0)
        height = (np.sqrt(spread) - half) / (up @ up)
        return np.asarray((foot + height[:, None] * up) * radii)

    def metres(self, start: Floats, end: Floats) -> Floats:
        """Return the distances over the ground between rows of lifted points."""
        chord = np.linalg.norm(start - end, axis=-1)
        return np.asarray(2 * EARTH_METRES * np.arcsin(chord / (2 * EARTH_METRES)))

    def site_end(self, site: int) -> End:
        x, y = self.sites[site].tolist()
        return End(x, y, site=site)

    def splice_ends(self, span: int, along: Floats) -> list[End]:
        line = self.lines[span]
        assert line is not None
        places = zip(line.at(along).tolist(), along.tolist(), strict=True)
        return [End(x, y, span=span, along=mark) for (x, y), mark in places]

    def shelters(self, site: int) -> bool:
        return site >= 0 and bool(self.sheltered[site])

    def shelter(self, length: float) -> float:
        """Return how far a cable of this length is sheltered from a site that it ends at."""
        least, most = (widths * self.width for widths in END_WIDTHS)
        return SHELTER_SHARE * max(least, min(most, END_SHARE * length))

    def exposed(self, line: Polyline, source: int, target: int) -> tuple[float, float]:
        """Return the stretch of a line that a dig can cut. Its ends are sites, or -1."""
        first, last = self.shelters(source), self.shelters(target)
        shelter = self.shelter(line.length)
        if first != last:
            shelter = min(shelter, max(line.length - self.width, 0))
        return shelter * first, line.length - shelter * last

    def sheltered_ends(self, line: Polyline, source: int, target: int) -> list[tuple[int, Any]]:
        """Return the rest of the line: each site that shelters some of it, with that stretch."""
        start, stop = self.exposed(line, source, target)
        # A little more, so that it is never less than the verifier measures.
        ends = (
            (source, line.between(0, start / SHELTER_SHARE**2)),
            (
                target,
                line.between(line.length - (line.length - stop) / SHELTER_SHARE**2, line.length),
            ),
        )
        return [(site, stretch) for site, stretch in ends if stretch is not None]

    @cached_property
    def sheltered_spans(self) -> list[tuple[int, int, int, Any]]:
        """The sheltered stretches of the spans: the span, which end, its site, and the line."""
        rows = []
        for span, (source, target) in enumerate(self.network.arrays.ends.tolist()):
            if line := self.lines[span]:
                ends = self.sheltered_ends(line, source, target)
                rows += [(span, int(site != source), site, stretch) for site, stretch in ends]
        return rows

    @cached_property
    def exposed_spans(self) -> Floats:
        """A row per span: where its exposed stretch starts and stops."""
        cables = zip(self.lines, self.network.arrays.ends.tolist(), strict=True)
        rows = [(0.0, 0.0) if line is None else self.exposed(line, *ends) for line, ends in cables]
        return np.array(rows).reshape(-1, 2)

    @cached_property
    def span_index(self) -> Any:
        """A shapely tree of the exposed stretches, by span."""
        cables = zip(self.lines, self.exposed_spans.tolist(), strict=True)
        return shapely.STRtree([line and line.between(*stretch) for line, stretch in cables])

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        drawn = [line.points for line in self.lines if line]
        points = np.concatenate([self.sites[self.network.arrays.located], *drawn])
        return points.min(axis=0), points.max(axis=0)
