"""What a network is made of, and the links that could be added to it."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field

from netaug.arrays import Floats


@dataclass(frozen=True, slots=True)
class Notice:
    """A decision or repair the planner should know of. `details` lists every case."""

    code: str
    message: str
    details: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Site:
    """A place where spans end. `position` is (longitude, latitude), or plain (x, y)."""

    id: str
    _: KW_ONLY
    name: str = ""
    position: tuple[float, float] | None = None
    attributes: Mapping[str, object] = field(default_factory=dict, compare=False, repr=False)

    @property
    def label(self) -> str:
        return self.name or self.id


@dataclass(frozen=True, slots=True)
class Span:
    """An existing cable. `geometry` has a row per point, from source to target."""

    source: str
    target: str
    _: KW_ONLY
    id: str | None = None
    geometry: Floats | None = field(default=None, compare=False, repr=False)
    attributes: Mapping[str, object] = field(default_factory=dict, compare=False, repr=False)
    # The attributes of records that were left out as copies of this one. They may name risks.
    _copies: tuple[Mapping[str, object], ...] = field(default=(), compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Candidate:
    """A link that could be built, between sites given by id or by a unique name.

    Without a cost it is priced by its length. `origin` says where it was read, for messages.
    """

    source: str
    target: str
    cost: float | None = None
    _: KW_ONLY
    geometry: Floats | None = field(default=None, compare=False, repr=False)
    attributes: Mapping[str, object] = field(default_factory=dict, compare=False, repr=False)
    origin: str = field(default="", compare=False, repr=False)
