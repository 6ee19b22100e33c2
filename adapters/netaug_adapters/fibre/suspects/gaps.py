"""Places that may be meant to meet: a dead end or a town near a cable, and twin sites."""

import math
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from netaug.arrays import Ints, Mask
from netaug_adapters.fibre.nearness import Contacts, LineIndex
from netaug_adapters.fibre.suspects.plant import Plant
from netaug_adapters.fibre.suspects.suspect import NO_CHANGE, Edit, Place, Suspect, id_of

_GAP_IN_TOLERANCES = 40
_TWINS_IN_TOLERANCES = 5
# Where the spans have no route there is no tolerance, and twins are this many metres apart at most.
_TWIN_METRES = 250
_MOST_TWINS = 4
# A dead end is near the cable that it hangs from too. A gap is much shorter than the way round.
_DETOUR = 4


def twin_sites(plant: Plant) -> Iterator[Suspect]:
    """Named sites so near each other that they may be one, and with no span between them."""
    network, sites = plant.network, plant.network.sites
    named = [n for n, site in enumerate(sites) if site.position and not site.inferred]
    if len(named) < 2:
        return
    space = plant.drawing.space(network.arrays.positions[named])
    # Imported here, since it takes a tenth of a second that a small plan need not spend.
    from scipy.spatial import KDTree

    apart, nearest = KDTree(space).query(space, _MOST_TWINS, distance_upper_bound=_twin_gap(plant))
    pairs = {}
    for row, column in np.argwhere(np.isfinite(apart)).tolist():
        first, second = sorted((named[row], named[nearest[row, column]]))
        if first != second:
            pairs[first, second] = float(apart[row, column])
    for (first, second), gap in sorted(pairs.items(), key=lambda item: item[1]):
        change = plant.joining(first, [second])
        if change == NO_CHANGE or any(other == second for other, _ in plant.neighbours[first]):
            continue
        a, b = sites[first], sites[second]
        yield Suspect(
            id_of("twin sites", a.id, b.id),
            "twin sites",
            f"{a.label} and {b.label} are {plant.tolerance.spelled(gap)} apart",
            "make them one site",
            change if plant.neighbours[second] else "connects a lone site",
            gap,
            network.arrays.positions[[first, second]],
            Edit(joins=((first, second),)),
        )


def _twin_gap(plant: Plant) -> float:
    if plant.tolerance.given:
        return _TWINS_IN_TOLERANCES * plant.tolerance.snap
    return _TWIN_METRES if plant.network.geographic else plant.tolerance.snap


def gaps(plant: Plant) -> Iterator[Suspect]:
    """Each dead end or lone site near a cable, and each piece's nearest approach to another."""
    if not len(plant.span_of_line):
        return
    located, reach = plant.network.arrays.located, _GAP_IN_TOLERANCES * plant.tolerance.snap
    is_end = np.array([len(others) <= 1 for others in plant.neighbours])
    is_apart = plant.piece != np.bincount(plant.piece).argmax()
    sites = np.flatnonzero(located & (is_end | is_apart))
    line_piece = plant.piece[plant.ends[plant.span_of_line, 0]]

    def wanted(point: Ints, line: Ints) -> Mask:
        return np.asarray(is_end[sites[point]] | (plant.piece[sites[point]] != line_piece[line]))

    near = LineIndex(plant.drawing, reach).near(plant.network.arrays.positions[sites], wanted)
    near = near._replace(point=sites[near.point])
    settled: set[int] = set()
    joined_pieces: set[frozenset[int]] = set()
    for gap, site, place in _contacts(plant, near, reach):
        if site in settled:
            continue
        pieces = frozenset(plant.piece[[site, plant.ends[place.span, 0]]].tolist())
        if not is_end[site] and pieces in joined_pieces:
            continue
        other = _site_at(plant, place)
        settled.update([site] if other is None else [site, other])
        joined_pieces.add(pieces)
        both_named = other is not None and not any(
            plant.network.sites[n].inferred for n in (site, other)
        )
        if not (both_named and gap <= _twin_gap(plant)):
            yield _gap(plant, site, place, gap, link=both_named)


def _contacts(plant: Plant, near: Contacts, reach: float) -> list[tuple[float, int, Place]]:
    """Each gap, site and place on another span that cable joins only the long way round, if at all.

    The narrowest come first.
    """
    near = near.where(np.argsort(near.point, kind="stable"))
    spans = plant.span_of_line[near.line]
    columns = (near.point, spans, plant.ends[spans], near.along, near.gap)
    rows = zip(*(column.tolist() for column in columns), strict=True)
    contacts = []
    for site, own_rows in groupby(rows, key=lambda row: row[0]):
        ways = plant.ways_from(site, _DETOUR * reach)
        for _, span, (source, target), along, gap in own_rows:
            by_source = ways.get(source, math.inf) + along
            by_target = ways.get(target, math.inf) + plant.length(span) - along
            if site not in (source, target) and min(by_source, by_target) > _DETOUR * gap:
                contacts.append((gap, site, Place(span, along)))
    return sorted(contacts)


def _site_at(plant: Plant, place: Place) -> int | None:
    """The site at the span's end, if the place is within the tolerance of it."""
    to_ends = [place.along, plant.length(place.span) - place.along]
    side = int(np.argmin(to_ends))
    return int(plant.ends[place.span, side]) if to_ends[side] <= plant.tolerance.snap else None


def _gap(plant: Plant, site: int, place: Place, gap: float, *, link: bool) -> Suspect:
    """Two named sites are not made one across a wide gap. They get a `link`."""
    own, other = plant.network.sites[site], _site_at(plant, place)
    kind = "gap" if own.inferred or other is not None else "town beside cable"
    if other is None:
        what, ends = f"the cable {plant.label(place.span)}", plant.ends[place.span].tolist()
        repair, edit = "join it to the cable there", Edit(joins=((site, place),))
    else:
        what, ends = plant.network.sites[other].label, [other]
        repair = "add a span between them" if link else "join them"
        edit = Edit(link=(site, other)) if link else Edit(joins=((site, other),))
    foot = plant.at(place.span, np.array([place.along]))
    return Suspect(
        id_of(kind, own.id, plant.marks(place.span)),
        kind,
        f"{own.label} is {plant.tolerance.spelled(gap)} from {what}",
        repair,
        plant.joining(site, ends),
        gap,
        np.vstack([plant.network.arrays.positions[[site]], foot]),
        edit,
    )
