"""What is asked of a plan on the ground, and a link as it is laid there."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from netaug.analysis.home import km_astray
from netaug.arrays import Floats, Mask
from netaug.candidates.ground.chart import Chart, End
from netaug.candidates.ground.terrain import Terrain
from netaug.model import geodesy
from netaug.model.buildable import Buildable
from netaug.model.costs import Costs
from netaug.model.flat_line import Polyline
from netaug.model.hubs import demanded
from netaug.model.network import Network
from netaug.model.results import Link
from netaug.model.target import Target


@dataclass(frozen=True, eq=False)
class Run:
    """A new link. It has no `line` until it is laid, and a `quote` only if one was given."""

    source: End
    target: End
    line: Polyline | None = None
    forced: bool = False
    quote: float | None = None
    risk_groups: tuple[str, ...] = ()

    @property
    def splices(self) -> int:
        return (self.source.span >= 0) + (self.target.span >= 0)


@dataclass(frozen=True)
class Job:
    """`target.k` is a number. `span_groups` is by span. `home` is empty where it is unknown."""

    chart: Chart
    terrain: Terrain
    target: Target
    options: Buildable
    costs: Costs
    splice_cost: float
    home: tuple[str, ...]
    span_groups: Sequence[tuple[str, ...]]
    forbidden: Sequence[tuple[int, int]]
    max_metres: float
    is_budgeted: bool
    follows_roads: bool

    @property
    def network(self) -> Network:
        return self.chart.network

    @property
    def per_metre(self) -> float:
        return (1.0 if self.costs.per_km is None else self.costs.per_km) / 1000

    @cached_property
    def wanted(self) -> Mask:
        """By site, whether it must stay connected."""
        return demanded(self.network, self.target)

    def measure(self, runs: Sequence[Run]) -> list[Link]:
        """Return the runs as links with their routes, lengths and costs, but no ends."""
        routes = [self._route(run) for run in runs]
        at_sea, abroad = km_astray(
            routes if self.home else [r[:0] for r in routes], self.home, on_roads=self.follows_roads
        )
        surcharge = (self.options.sea_factor - 1) * at_sea
        surcharge += (self.options.abroad_factor - 1) * abroad
        links = []
        for run, route, extra in zip(runs, routes, surcharge.tolist(), strict=True):
            km = geodesy.line_length(route, geographic=True)
            cable = 1000 * self.per_metre * (km + extra) if run.quote is None else run.quote
            cost = self.costs.fixed + cable + self.splice_cost * run.splices
            link = Link(source="", target="", cost=cost, length_km=km, geometry=route)
            links.append(replace(link, forced=run.forced, risk_groups=run.risk_groups))
        return links

    def _route(self, run: Run) -> Floats:
        assert run.line is not None
        # Only a link's first and last step may be off the roads, so those are left whole.
        route = (self.chart.positions if self.follows_roads else self.chart.route)(run.line.points)
        for row, end in (0, run.source), (-1, run.target):
            if end.site >= 0:
                route[row] = self.network.arrays.positions[end.site]
        return route


@dataclass(frozen=True)
class Laid:
    """The runs to build, and a bound over the links that `scope` puts in words.

    It `is_whole` if they survive every failure.
    """

    runs: list[Run]
    lower_bound: float
    scope: str
    is_whole: bool
    record: Mapping[str, object] = field(default_factory=dict)
