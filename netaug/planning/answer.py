"""What a question's solver gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from netaug.arrays import Ints
from netaug.candidates.catalogue import Catalogue
from netaug.model.notices import Notice
from netaug.model.splices import Splice
from netaug.model.target import Target
from netaug.solvers.pools.links import Links


@dataclass(frozen=True, kw_only=True)
class Answer:
    """The chosen candidates, and the target that they were chosen for.

    Sites with one number in `class_of` were proved to meet it. It is None if none is claimed to.
    `lower_bound` is on the `objective`. `needed_for` names, by key, a failure that needs the link.
    Any `splices` are numbered after the sites. `home` has the countries, if they are known.
    """

    catalogue: Catalogue
    links: Links
    lower_bound: float
    target: Target
    class_of: Ints | None
    objective: Literal["cost", "exposure"] = "cost"
    notices: tuple[Notice, ...] = ()
    record: Mapping[str, object] = field(default_factory=dict)
    splices: tuple[Splice, ...] = ()
    home: tuple[str, ...] | None = None
    needed_for: Mapping[int, str] = field(default_factory=dict)
