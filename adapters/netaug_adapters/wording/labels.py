"""Names by which a person can find each site. Ids and names in the data stay as they are."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

import numpy as np

from netaug.arrays import Floats
from netaug.model.geodesy import WGS84, cartesian
from netaug.model.network import Network, NetworkArrays, Site
from netaug_adapters.wording.gazetteer import towns_around
from netaug_adapters.wording.placeholders import stand_in
from netaug_adapters.wording.span_ends import names_from_spans

# Nobody reads the names of a larger network, and making them would slow its plan.
MOST_LABELLED = 20_000
_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
# A site of the network is the better landmark, unless a town is this many times nearer.
_OWN_ADVANTAGE = 2.0
_FARTHEST_METRES = 300_000


@dataclass(frozen=True)
class Labels:
    """`by_id` has the sites whose own name will not do.

    `by_name` has them under each word that can mean no other: an id, or a name that is unique.
    """

    by_id: dict[str, str] = field(default_factory=dict)
    by_name: dict[str, str] = field(default_factory=dict)
    uses_towns: bool = False


_KNOWN: WeakKeyDictionary[NetworkArrays, Labels] = WeakKeyDictionary()


def labels_of(network: Network | None) -> Labels:
    """Label the sites that have no name, a placeholder, or a name that another has too."""
    if network is None or len(network.sites) > MOST_LABELLED:
        return Labels()
    if network.arrays not in _KNOWN:
        _KNOWN[network.arrays] = _label(network)
    return _KNOWN[network.arrays]


def _label(network: Network) -> Labels:
    uses = Counter(site.label for site in network.sites)
    word_of = {site.id: stand_in(site.label) for site in network.sites}
    unclear = [site for site in network.sites if word_of[site.id] or uses[site.label] > 1]
    if not unclear:
        return Labels()
    labels = {
        id: name
        for id, name in names_from_spans(network).items()
        if word_of[id] and name not in uses and name not in word_of and not stand_in(name)
    }
    unclear = [site for site in unclear if site.id not in labels]
    unnamed = {site.id for site in unclear}
    landmarks = [s for s in network.sites if s.position and s.id not in unnamed and not s.inferred]
    located = [site for site in unclear if site.position and network.geographic]
    places = _places(located, landmarks, [labels.get(site.id, site.label) for site in landmarks])
    for site, place in zip(located, places, strict=True):
        word = word_of[site.id]
        keeps_own = word is None or word[-1].isdigit()
        labels[site.id] = f"{word or site.label} ({place})" if keeps_own else f"{word} {place}"
    for site in unclear:
        if site.id not in labels and uses[site.label] > 1:
            labels[site.id] = f"{site.label} ({site.id})"
    labels = _told_apart(labels)
    by_name = {
        s.label: labels[s.id] for s in network.sites if s.id in labels and uses[s.label] == 1
    }
    by_name |= {id: label for id, label in labels.items() if id not in uses}
    return Labels(labels, by_name, bool(located))


def _places(sites: Sequence[Site], landmarks: Sequence[Site], names: list[str]) -> list[str]:
    """Say where each site is, from the nearest landmark or town."""
    if not sites:
        return []
    positions = np.array([site.position for site in sites])
    own = np.array([site.position for site in landmarks]).reshape(-1, 2)
    from_own, from_town = _ways(positions, names, own), _ways(positions, *towns_around(positions))
    places = []
    for (x, y), (own_metres, own_way), (town_metres, town_way) in zip(
        positions.tolist(), from_own, from_town, strict=True
    ):
        if min(own_metres, town_metres) > _FARTHEST_METRES:
            places.append(f"at {abs(y):.3f}{'NS'[y < 0]} {abs(x):.3f}{'EW'[x < 0]}")
        else:
            places.append(own_way if own_metres <= _OWN_ADVANTAGE * town_metres else town_way)
    return places


def _ways(positions: Floats, names: list[str], marks: Floats) -> list[tuple[float, str]]:
    """Return, by position, the metres from the nearest mark, and the way from it in words."""
    if not names:
        return [(np.inf, "")] * len(positions)
    from scipy.spatial import KDTree

    search = KDTree(cartesian(marks, geographic=True))
    nearest = search.query(cartesian(positions, geographic=True))[1]
    bearings, _, distances = WGS84.inv(*marks[nearest].T.tolist(), *positions.T.tolist())
    return [
        (metres, f"{_way(metres, bearing)} {names[mark]}")
        for mark, bearing, metres in zip(nearest.tolist(), bearings, distances, strict=True)
    ]


def _way(metres: float, bearing: float) -> str:
    if metres < 50:
        return "at"
    digits = 1 if metres < 9950 else 0
    distance = f"{round(metres, -1):.0f} m" if metres < 995 else f"{metres / 1000:.{digits}f} km"
    return f"{distance} {_COMPASS[round(bearing / 45) % 8]} of"


def _told_apart(labels: dict[str, str]) -> dict[str, str]:
    """Number the labels that are alike."""
    uses, seen, distinct = Counter(labels.values()), Counter[str](), {}
    for id, label in labels.items():
        seen[label] += 1
        distinct[id] = label if uses[label] == 1 else f"{label} #{seen[label]}"
    return distinct
