"""A plan: the links to build, their cost, and how close to the cheapest that is proved to be."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from netaug.arrays import Floats
from netaug.network import Network, Notice
from netaug.target import Target

Status = Literal["optimal", "feasible", "partial"]


@dataclass(frozen=True, kw_only=True)
class Link:
    """A link to build. It runs straight unless it has a `geometry`."""

    source: str
    target: str
    cost: float
    length_km: float | None = None
    source_name: str = ""
    target_name: str = ""
    geometry: Floats | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True, kw_only=True)
class Unprotected:
    """Two sites that too few cuts still separate, and why no candidate helps."""

    source: str
    target: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class Counts:
    """The size and state of the network before the plan."""

    sites: int
    spans: int
    pieces: int
    bridges: int


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The result of `netaug.plan`.

    No choice of candidates protects as much for less than `lower_bound`. `method` holds the
    solver's name and its own record of the run.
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
    network: Network | None = field(default=None, compare=False, repr=False)

    @property
    def gap(self) -> float:
        """The largest share of the cost that a better plan could save."""
        return (self.cost - self.lower_bound) / self.cost if self.cost else 0.0
