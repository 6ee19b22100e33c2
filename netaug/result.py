"""What planning, auditing and verifying give back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from netaug.arrays import Floats
from netaug.network import Network, Notice
from netaug.target import Target

Status = Literal["optimal", "feasible", "partial"]
Pair = tuple[str, str]


@dataclass(frozen=True, kw_only=True)
class Link:
    """A link to build. It runs straight unless it has a `geometry`.

    `order` is its place in the build order, from 1. `running_cost` and `exposure_left` hold once
    it and the links before it are built. `protects` lists the bridges on the way between its
    ends, and `protects_count` counts them. A link that `joins` connects two pieces. For one that
    does neither, `thin_cut` lists a smallest set of spans whose cut separates its ends today.
    """

    source: str
    target: str
    cost: float
    length_km: float | None = None
    source_name: str = ""
    target_name: str = ""
    order: int = 0
    running_cost: float = 0.0
    exposure_removed: float | None = None
    exposure_left: float | None = None
    joins: bool = False
    protects_count: int = 0
    protects: tuple[Pair, ...] = field(default=(), repr=False)
    thin_cut: tuple[Pair, ...] = field(default=(), repr=False)
    geometry: Floats | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True, kw_only=True, slots=True)
class Bridge:
    """A span whose cut splits the network today. `target` is on its lighter side.

    That side has `sites_cut_off` sites, which weigh `weight_cut_off`. `protected_by` is the
    `order` of the first link after which it is no bridge.
    """

    source: str
    target: str
    source_name: str
    target_name: str
    length_km: float | None
    sites_cut_off: int
    weight_cut_off: float
    exposure: float
    protected_by: int | None = None


@dataclass(frozen=True, kw_only=True)
class Exposure:
    """The sum over bridges of length in km times the weight on the lighter side.

    `weight` names the attribute that sites are weighed by. Without one, each weighs 1.
    """

    before: float
    after: float
    weight: str | None = None


@dataclass(frozen=True, kw_only=True)
class Connectivity:
    """The fewest cuts that split the network, counted no higher than the target's k."""

    before: int
    after: int


@dataclass(frozen=True, kw_only=True)
class Unprotected:
    """Two sites that too few cuts still separate, and why no candidate helps."""

    source: str
    target: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class Counts:
    """The size and state of a network."""

    sites: int
    spans: int
    pieces: int
    bridges: int


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The result of `netaug.plan`.

    No choice of candidates protects as much for less than `lower_bound`. `links` are in build
    order, and `bridges` are today's, the most exposed first. `counts` describes the network
    today, and `counts_after` with the links built. `method` holds the solver's name and its own
    record of the run.
    """

    status: Status
    cost: float
    cost_unit: str
    lower_bound: float
    links: tuple[Link, ...] = field(repr=False)
    unprotected: tuple[Unprotected, ...] = field(repr=False)
    notices: tuple[Notice, ...] = field(repr=False)
    method: Mapping[str, object] = field(repr=False)
    target: Target
    counts: Counts
    counts_after: Counts = field(repr=False)
    connectivity: Connectivity = field(repr=False)
    exposure: Exposure = field(repr=False)
    bridges: tuple[Bridge, ...] = field(repr=False)
    name: str = ""
    network: Network | None = field(default=None, compare=False, repr=False)

    @property
    def gap(self) -> float:
        """The largest share of the cost that a better plan could save."""
        return (self.cost - self.lower_bound) / self.cost if self.cost else 0.0


@dataclass(frozen=True, kw_only=True, slots=True)
class CutSite:
    """A site whose loss splits the network, and how much it parts from the largest remainder."""

    id: str
    name: str
    sites_cut_off: int
    weight_cut_off: float


@dataclass(frozen=True, kw_only=True)
class Audit:
    """The result of `netaug.audit`.

    `connectivity` is the fewest cuts that split the network. `pieces` holds the site ids of each
    piece. It, `bridges` and `cut_sites` have the largest first.
    """

    name: str
    counts: Counts
    connectivity: int
    exposure: float
    weight: str | None
    pieces: tuple[tuple[str, ...], ...] = field(repr=False)
    bridges: tuple[Bridge, ...] = field(repr=False)
    cut_sites: tuple[CutSite, ...] = field(repr=False)
    notices: tuple[Notice, ...] = field(repr=False)
    network: Network = field(compare=False, repr=False)


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """The result of `netaug.verify`. `open_cuts` are the weak points that the links leave."""

    target: Target
    links: tuple[Pair, ...] = field(repr=False)
    open_cuts: tuple[Unprotected, ...]
    notices: tuple[Notice, ...] = field(repr=False)

    @property
    def met(self) -> bool:
        return not self.open_cuts

    def __bool__(self) -> bool:
        """Otherwise `if verify(...)` would pass every plan."""
        return self.met


Result = Plan | Audit
