"""What the topology is built from: features, and the lines that draw them."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from netaug.arrays import Floats, Ints
from netaug.model.doubts import Doubt
from netaug_adapters.fibre.polylines import Polylines


class Cable(NamedTuple):
    """One feature of a map. `source` and `target` are as it spells them, and may be empty."""

    id: str
    name: str
    source: str
    target: str
    attributes: Mapping[str, object]
    doubts: tuple[Doubt, ...] = ()

    @property
    def label(self) -> str:
        ends = f"{self.source} - {self.target}" if self.source and self.target else ""
        return self.name or ends or f"feature {self.id}"


@dataclass(frozen=True)
class Cables:
    """`owner` gives each line's cable, in rising order. A cable may have several lines."""

    cables: Sequence[Cable]
    lines: Polylines
    owner: Ints

    def label(self, line: int) -> str:
        """With the id, where the name does not tell which line is meant."""
        cable = self.cables[int(self.owner[line])]
        return (
            cable.label
            if self._uses[cable.name] == 1 or not cable.name
            else f"{cable.name} [{cable.id}]"
        )

    @cached_property
    def _uses(self) -> Counter[str]:
        return Counter(cable.name for cable in self.cables)


def stitched(drawn: Cables, *, geographic: bool) -> Cables:
    """Make one line of those cut at the antimeridian, and of a declared span's unbroken parts."""
    partner = _partners(drawn, geographic)
    if not partner:
        return drawn
    lines, kept = drawn.lines.each(), np.ones(len(drawn.lines), dtype=bool)
    for first in sorted({end // 2 for end in partner}):
        entry = next((end for end in (2 * first, 2 * first + 1) if end not in partner), None)
        if entry is None or not kept[first]:
            continue
        run: list[Floats] = [lines[first][:: -1 if entry % 2 else 1]]
        while (entry := partner.pop(entry ^ 1, None)) is not None:
            del partner[entry]
            run.append(lines[entry // 2][:: -1 if entry % 2 else 1][1:])
            kept[entry // 2] = False
        lines[first] = np.concatenate(run)
    return replace(drawn, lines=Polylines.of(lines).take(kept), owner=drawn.owner[kept])


def _partners(drawn: Cables, geographic: bool) -> dict[int, int]:
    """For each end that just continues in another line, that line's end."""
    ends, owner = drawn.lines.ends, np.repeat(drawn.owner, 2)
    on_seam = (np.abs(np.abs(ends[:, 0]) - 180) < 1e-6) & geographic
    multipart = np.bincount(drawn.owner)[owner] > 1
    meeting: dict[tuple[float, float, int], list[int]] = defaultdict(list)
    for end in np.flatnonzero(on_seam | multipart).tolist():
        (x, y), cable = ends[end].tolist(), drawn.cables[owner[end]]
        if on_seam[end]:
            meeting[180, round(y, 6), owner[end] if multipart[end] else -1].append(end)
        elif cable.source and cable.target:
            meeting[x, y, owner[end]].append(end)
    partner = {}
    for (_, _, shared_owner), found in meeting.items():
        if len(found) != 2 or found[0] // 2 == found[1] // 2:
            continue
        a, b = (drawn.cables[owner[end]] for end in found)
        opposite = ends[found[0], 0] * ends[found[1], 0] < 0
        if shared_owner >= 0 or (opposite and (a.source, a.target) == (b.source, b.target)):
            partner[found[0]], partner[found[1]] = found[1], found[0]
    return partner
