"""A network as it stands today."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np

from netaug.arrays import Floats, Ints, Mask
from netaug.errors import InputError
from netaug.network.draft import Draft, interpret
from netaug.network.fields import Columns
from netaug.network.graphs import draft_of_networkx
from netaug.network.parts import Notice, Site, Span
from netaug.network.rules import apply_rules


@dataclass(frozen=True)
class Network:
    """Sites and the built spans between them. Every span counts, parallel ones too.

    Coordinates are WGS 84 degrees if `geographic`, else plain x/y. `crs` is the system that the
    input was in, and `files` are the files it came from.
    """

    sites: tuple[Site, ...] = field(repr=False)
    spans: tuple[Span, ...] = field(repr=False)
    _: KW_ONLY
    name: str = ""
    geographic: bool = True
    crs: str | None = None
    notices: tuple[Notice, ...] = field(default=(), repr=False)
    files: tuple[Path, ...] = field(default=(), compare=False, repr=False)

    def __post_init__(self) -> None:
        if len(self._index) < len(self.sites):
            [(repeated, _)] = Counter(site.id for site in self.sites).most_common(1)
            raise InputError(f"Several sites have the id {repeated!r}. Give each its own.")
        for span in self.spans:
            for end in (span.source, span.target):
                if end not in self._index:
                    raise InputError(
                        f"The span {span.source!r} - {span.target!r} ends at {end!r}, which is "
                        "not a site. Add the site or remove the span."
                    )
        for site in self.sites:
            _check_position(site, self.geographic)

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        *,
        crs: str | None = None,
        include_planned: bool = False,
        columns: Mapping[str, str] | None = None,
    ) -> Self:
        """Read any networkx graph by the rules that `netaug.read` applies to a graph file.

        A site's id is `str(node)`. In a directed graph, A->B and B->A are one span.
        """
        named = Columns(columns or {})
        draft = interpret(draft_of_networkx(graph), named, crs)
        named.check_all_found()
        return cls._from_draft(apply_rules(draft, named, include_planned=include_planned))

    @classmethod
    def from_geodataframe(
        cls,
        *frames: Any,
        snap: float | None = None,
        crs: str | None = None,
        include_planned: bool = False,
        columns: Mapping[str, str] | None = None,
    ) -> Self:
        """Read frames of lines and points, or plain tables, as `netaug.read` reads layers."""
        from netaug_adapters.readers import draft_of_frames

        named = Columns(columns or {})
        return cls._from_draft(
            draft_of_frames(frames, named, snap=snap, crs=crs, include_planned=include_planned)
        )

    @classmethod
    def _from_draft(cls, draft: Draft, files: tuple[Path, ...] = ()) -> Self:
        return cls(
            tuple(draft.sites),
            tuple(draft.spans),
            name=draft.name,
            geographic=draft.geographic,
            crs=draft.crs,
            notices=draft.notices,
            files=files,
        )

    def site(self, id: str) -> Site:
        return self.sites[self._index[id]]

    # Array views for netaug's own use. Sites and spans are numbered by their place in the tuples.

    @cached_property
    def _index(self) -> dict[str, int]:
        return {site.id: number for number, site in enumerate(self.sites)}

    @cached_property
    def _ends(self) -> Ints:
        """A row (source, target) per span."""
        index = self._index
        ends = [(index[span.source], index[span.target]) for span in self.spans]
        return np.array(ends, dtype=np.int64).reshape(-1, 2)

    @cached_property
    def _positions(self) -> Floats:
        """A row per site, NaN where it has no position."""
        rows = [site.position or (math.nan, math.nan) for site in self.sites]
        return np.array(rows, dtype=float).reshape(-1, 2)

    @cached_property
    def _located(self) -> Mask:
        return ~np.isnan(self._positions[:, 0])


def _check_position(site: Site, geographic: bool) -> None:
    if site.position is None:
        return
    x, y = site.position
    if not (math.isfinite(x) and math.isfinite(y)):
        raise InputError(
            f"Site {site.label!r} is at ({x}, {y}). Give it a finite position or none."
        )
    if geographic and (abs(y) > 90 or abs(x) > 360):
        raise InputError(
            f"Site {site.label!r} has longitude {x:g} and latitude {y:g}, which is not on Earth. "
            "Swap the two, or name their coordinate system with --crs."
        )
