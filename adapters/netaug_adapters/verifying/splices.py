"""The splices of a plan or an export. In a map they are wherever a link's line ends on a cable."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from netaug.arrays import Floats
from netaug.errors import InputError
from netaug.model import geodesy
from netaug.model.network import Network, Site
from netaug.model.polylines import degrees, span_lines
from netaug.model.splices import Splice, densified, nearest_place, site_at
from netaug_adapters.verifying.ends import line_in, reach_km
from netaug_adapters.verifying.rows import Proposal, Row

_SPLICE_ID = re.compile(r"splice-\d+-(?:span-(?P<span>\d+)|joint)")
# Ends this many km apart are one splice, and spans this near each other are told apart by its id.
_SAME_KM = 0.01


def splices_of(proposal: Proposal, network: Network, snap: float | None) -> list[Splice]:
    splices = list(proposal.splices)
    known = {*network.arrays.index, *(splice.id for splice in splices)}
    finder = _Finder(network, snap)
    for row in proposal.rows:
        unknown = [end for end in (0, 1) if _SPLICE_ID.fullmatch(row.ids[end])]
        unknown = [end for end in unknown if row.ids[end] not in known]
        line = line_in(row, network)
        if line is None and unknown:
            raise InputError(
                f"{row.place}: it ends at a splice, whose place this file does not hold. "
                "Verify the plan file or a map."
            )
        if line is None or not (row.parts or unknown):
            continue
        for end, tip in enumerate(_tips(row, line, network, splices)):
            id, name = (row.ids[end], row.names[end]) if end in unknown else ("", "")
            splice = finder.splice_at(tip, line, splices, id)
            if splice is not None:
                id = id or next(
                    new for n in itertools.count(1) if (new := f"splice-new-{n}") not in known
                )
                splices.append(replace(splice, id=id, name=name))
                known.add(id)
    return splices


def joints_of(proposal: Proposal, network: Network) -> list[Site]:
    """Return a site for each splice at which the rows meet each other, off the network.

    It lies where the first line that names it ends. In a table it has no position.
    """
    placed = {splice.id: splice for splice in proposal.splices if splice.span is None}
    joints: dict[str, Site] = {}
    for row in proposal.rows:
        for end, id in enumerate(row.ids):
            named = _SPLICE_ID.fullmatch(id)
            if id in joints or id in network.arrays.index:
                continue
            if id in placed:
                joints[id] = site_at(placed[id])
            elif named and not named["span"]:
                site = site_at(Splice(id=id, name=row.names[end], position=(0, 0)))
                joints[id] = replace(site, position=_tip(row, end, network, joints))
    return list(joints.values())


def _tip(
    row: Row, end: int, network: Network, joints: dict[str, Site]
) -> tuple[float, float] | None:
    """Return one end of the row's line, which may have been turned round."""
    if (line := line_in(row, network)) is None:
        return None
    tips, other = line[[0, -1]], row.ids[1 - end]
    site = network.site(other) if other in network.arrays.index else joints.get(other)
    if site and site.position:
        end = int(np.linalg.norm(tips - site.position, axis=1).argmax())
    return float(tips[end, 0]), float(tips[end, 1])


def _tips(row: Row, line: Floats, network: Network, splices: Sequence[Splice]) -> Floats:
    """Return the line's two ends in the order of the row's, in case it was turned round."""
    position_of = {splice.id: splice.position for splice in splices}
    tips, miss = line[[0, -1]], np.zeros(2)
    for end, id in enumerate(row.ids):
        position = network.site(id).position if id in network.arrays.index else position_of.get(id)
        if position is not None:
            miss += _km(tips[[end, 1 - end]], np.array(position))
    return tips[::-1] if miss[1] < miss[0] else tips


class _Finder:
    def __init__(self, network: Network, snap: float | None) -> None:
        self._network, self._snap = network, snap
        self._lines = {
            span: densified(line) for span, line in enumerate(span_lines(network)) if len(line)
        }
        self._sites = network.arrays.positions[network.arrays.located]
        points = [geodesy.cartesian(line, geographic=True) for line in self._lines.values()]
        self._low, self._high = (
            np.array([extreme(own, axis=0) for own in points]).reshape(-1, 3)
            for extreme in (np.min, np.max)
        )

    def splice_at(
        self, tip: Floats, line: Floats, made: Sequence[Splice], id: str
    ) -> Splice | None:
        """Return the splice that a line's end asks for. None if it is at a site, or nowhere."""
        named = _SPLICE_ID.fullmatch(id)
        if named and not named["span"]:
            return Splice(id="", position=(float(tip[0]), float(tip[1])))
        reach = reach_km(line, self._network, self._snap)
        places = self._places(tip, reach)
        if not places:
            return None
        span = min(places, key=places.__getitem__)
        least = places[span][0]
        hinted = int(named["span"]) - 1 if named else -1
        if hinted in places and places[hinted][0] <= least + _SAME_KM:
            span = hinted
        others = np.vstack([self._sites, *(splice.position for splice in made)])
        if not named and _km(others, tip).min() <= min(reach, 2 * least + 5 * _SAME_KM):
            return None
        step, share = divmod(places[span][1], 1)
        points = geodesy.cartesian(self._lines[span][int(step) : int(step) + 2], geographic=True)
        x, y = degrees((points[0] + share * (points[-1] - points[0]))[None])[0].tolist()
        cable = self._network.spans[span]
        return Splice(id="", position=(x, y), span=(cable.source, cable.target), span_id=cable.id)

    def _places(self, tip: Floats, reach: float) -> dict[int, tuple[float, float]]:
        """Return, for each span within reach, how far it is and where on it that is."""
        point = geodesy.cartesian(tip[None], geographic=True)
        room = reach + _SAME_KM
        near = ((self._low - room <= point) & (point <= self._high + room)).all(axis=1)
        places = {
            span: nearest_place(self._lines[span], tip)
            for span in itertools.compress(self._lines, near)
        }
        return {span: place for span, place in places.items() if place[0] <= room}


def _km(positions: Floats, position: Floats) -> Floats:
    return geodesy.distances(positions, np.tile(position, (len(positions), 1)), geographic=True)
