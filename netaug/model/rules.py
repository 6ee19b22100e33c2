"""Where a new link may run, and which links are settled beforehand."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from netaug.errors import InputError


@dataclass(frozen=True, kw_only=True, eq=False)
class Rules:
    """New links follow the lines of `routes`, cross no polygon of `avoid`, and are no longer than
    `max_length` km. Those in `force` are built and those in `forbid` are not. With
    `share_trenches`, a plan for `k=1` pays once for each stretch of the `routes` that it digs.

    `routes` and `avoid` hold shapely geometries in the network's coordinates, as `read_shapes`
    gives them, or are GeoDataFrames. A link is a pair of sites, by id or by name.
    """

    routes: Any = field(default=None, repr=False)
    avoid: Any = field(default=None, repr=False)
    max_length: float | None = None
    force: Iterable[tuple[object, object] | str] = ()
    forbid: Iterable[tuple[object, object] | str] = ()
    share_trenches: bool = False

    def __post_init__(self) -> None:
        length = self.max_length
        if length is not None and not (isinstance(length, Real) and 0 < length < math.inf):
            raise InputError(f"`max_length` is {length!r}. It must be more than 0 km.")
        if not isinstance(self.share_trenches, bool):
            raise InputError(f"`share_trenches` is {self.share_trenches!r}. Use True or False.")
        for name in ("routes", "avoid"):
            if isinstance(given := getattr(self, name), Iterator):
                object.__setattr__(self, name, tuple(given))
        for name in ("force", "forbid"):
            given = getattr(self, name)
            object.__setattr__(self, name, (given,) if isinstance(given, str) else tuple(given))

    @property
    def on_the_ground(self) -> bool:
        """Whether each link's course must be looked at."""
        return any(rule is not None for rule in (self.routes, self.avoid, self.max_length))
