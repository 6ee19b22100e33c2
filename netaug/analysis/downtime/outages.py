"""From the cables' burdens to independent outages, some of which take several cables."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from netaug.analysis.downtime.system import SharedOutage, System
from netaug.arrays import Floats
from netaug.model.hubs import hub_numbers, merged
from netaug.model.network import Network
from netaug.model.results import Link
from netaug.model.risk_groups import groups_of
from netaug.model.target import Target

# Cables, and the burden of the cuts that take them all.
Shared = dict[tuple[int, ...], float]

# No cable is out for good, which keeps logarithms finite.
_HEAVIEST_BURDEN = 1e9


class Outages:
    """The outages of a network as its links are built. Cables are the spans, then the links."""

    def __init__(
        self, network: Network, links: Sequence[Link], target: Target, burden: Floats
    ) -> None:
        self.node_of = merged(len(network.sites), hub_numbers(network, target.hubs))
        new = network.arrays.numbered((link.source, link.target) for link in links)
        self._ends = self.node_of[np.concatenate([network.arrays.ends, new])]
        self._spans, self._burden = len(network.spans), burden
        self._groups: list[tuple[str, ...]] = []
        if target.risk_groups is not None:
            self._groups = [groups_of(span, target.risk_groups) for span in network.spans]
            self._groups += [link.risk_groups for link in links]
        self._stretches = []
        if target.corridor is not None:
            # Imported here, since it needs shapely.
            from netaug.analysis.downtime.trenches import shared_stretches

            self._stretches = shared_stretches(network, links, target.corridor)

    def with_links(self, count: int) -> System:
        """Return the system once the first `count` links are built."""
        cables = self._spans + count
        own = self._burden[:cables].copy()
        shared = self._in_corridors(own)
        for members, burden in self._in_groups(own):
            shared[members] += burden
        outages = tuple(
            SharedOutage(members, float(_share_down(np.array(burden))))
            for members, burden in shared.items()
            if burden > 0
        )
        return System(int(self.node_of.max()) + 1, self._ends[:cables], _share_down(own), outages)

    def _in_corridors(self, own: Floats) -> Shared:
        """Move the burden of each shared stretch out of `own`. A trench is dug up as one cable."""
        shared: Shared = defaultdict(float)
        for stretch in self._stretches:
            members = tuple(cable for cable in stretch.cables if cable < len(own))
            if stretch.cable in members and len(members) > 1:
                burden = self._burden[stretch.cable] * stretch.share
                own[stretch.cable] -= burden
                shared[members] += burden / len(members)
        return shared

    def _in_groups(self, own: Floats) -> list[tuple[tuple[int, ...], float]]:
        """Move the burden of grouped cables out of `own`. A cut on any takes one of its groups."""
        members = defaultdict(list)
        for cable, names in enumerate(self._groups[: len(own)]):
            for name in names:
                members[name].append(cable)
        groups = [tuple(cables) for cables in members.values() if len(cables) > 1]
        grouped = np.array([cable for cables in groups for cable in cables], dtype=np.int64)
        per_group = own / np.maximum(np.bincount(grouped, minlength=len(own)), 1)
        own[grouped] = 0.0
        return [(cables, float(per_group[list(cables)].sum())) for cables in groups]


def _share_down(burden: Floats) -> Floats:
    burden = np.clip(burden, 0, _HEAVIEST_BURDEN)
    return np.asarray(burden / (1 + burden))
