"""Ids and names for junctions, by which a person can find them on the map."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from netaug.arrays import Floats, Ints
from netaug.model.geodesy import WGS84
from netaug.model.network import Site
from netaug_adapters.fibre.cables import Cable
from netaug_adapters.fibre.drawing import Drawing
from netaug_adapters.fibre.ids import UniqueIds, coordinates
from netaug_adapters.fibre.tolerance import Tolerance

_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
_LANDMARK_METRES = 50_000


def junction_sites(
    points: Floats,
    sites: Sequence[Site],
    ends: Ints,
    cables: Sequence[Cable],
    drawing: Drawing,
    tolerance: Tolerance,
) -> list[Site]:
    """A site per row of `points`. Each span has a cable and a row of `ends`, sites first."""
    count, ids = len(sites), UniqueIds([site.id for site in sites])
    degrees = np.bincount(ends.ravel(), minlength=count + len(points))[count:].tolist()
    labels = {} if sites else _end_labels(ends, cables)
    landmarks = _landmarks(points, sites, drawing, tolerance)
    streets: dict[int, list[str]] = defaultdict(list)
    for pair, cable in zip(ends.tolist(), cables, strict=True):
        for node in pair if cable.name else ():
            name = cable.name if len(cable.name) <= 32 else cable.name[:29].rstrip() + "..."
            if len(streets[node]) < 2 and name not in streets[node]:
                streets[node].append(name)
    junctions = []
    for number, (x, y) in enumerate(points.tolist()):
        place = coordinates(x, y, geographic=drawing.geographic)
        kind = "End" if degrees[number] == 1 else "Junction"
        if label := labels.get(count + number):
            place = name = label
        elif landmarks[number]:
            name = f"{kind} {landmarks[number]}"
        elif names := streets.get(count + number):
            name = f"{kind} of {' / '.join(names)} at {place}"
        else:
            name = f"{kind} at {place}"
        junctions.append(Site(ids.claim(place), name=name, position=(x, y), inferred=not label))
    return junctions


def _landmarks(
    points: Floats, sites: Sequence[Site], drawing: Drawing, tolerance: Tolerance
) -> list[str]:
    """Per point, the way from the nearest site with a name of its own, if one is near."""
    uses = Counter(site.label for site in sites)
    named = [site for site in sites if site.position and site.name and uses[site.name] == 1]
    if not named or not len(points) or not drawing.geographic:
        return [""] * len(points)
    positions = np.array([site.position for site in named])
    nearest = KDTree(drawing.space(positions)).query(drawing.space(points))[1]
    bearings, _, gaps = WGS84.inv(*positions[nearest].T.tolist(), *points.T.tolist())
    return [
        f"{tolerance.spelled(gap)} {_COMPASS[round(bearing / 45) % 8]} of {named[site].name}"
        if gap <= _LANDMARK_METRES
        else ""
        for site, bearing, gap in zip(nearest.tolist(), bearings, gaps, strict=True)
    ]


def _end_labels(ends: Ints, cables: Sequence[Cable]) -> dict[int, str]:
    """On a map with no sites, the from/to word that belongs to one node and no other."""
    first: dict[int, int] = {}
    last: dict[int, int] = {}
    for (a, b), cable in zip(ends.tolist(), cables, strict=True):
        if cable.source and cable.target and cable.source != cable.target:
            first.setdefault(id(cable), a)
            last[id(cable)] = b
    whole = {id(cable): cable for cable in cables if id(cable) in first}
    # A word belongs where all the cables that use it meet.
    homes: dict[str, set[int]] = {}
    for key, cable in whole.items():
        for word in (cable.source, cable.target):
            homes[word] = homes.get(word, {first[key], last[key]}) & {first[key], last[key]}
    for key, cable in whole.items():
        source, target = homes[cable.source], homes[cable.target]
        if len(source) == len(target) == 2:
            homes[cable.source], homes[cable.target] = {first[key]}, {last[key]}
        elif {len(source), len(target)} == {1, 2}:
            settled, unsettled = sorted((source, target), key=len)
            unsettled -= settled
    words: dict[int, list[str]] = defaultdict(list)
    for word, home in homes.items():
        if len(home) == 1:
            words[min(home)].append(word)
    return {node: found[0] for node, found in words.items() if len(found) == 1}
