"""The parts that the loss of any one site leaves, from a single depth-first search."""

from collections import defaultdict

import numpy as np

from netaug.arrays import Ints


class Branches:
    """A site's loss parts the subtrees below it from which no cable leads above it (Tarjan)."""

    def __init__(self, sites: int, ends: Ints) -> None:
        self._near: list[list[int]] = [[] for _ in range(sites)]
        for u, v in ends.tolist():
            self._near[u].append(v)
            self._near[v].append(u)
        self._place = [-1] * sites  # in the order of the search
        self._piece: list[int] = []  # by place, the place of its piece's first site
        self._parted: dict[int, list[slice]] = defaultdict(list)
        for root in range(sites):
            if self._place[root] < 0:
                self._search(root)
        self._place_of, self._piece_at = np.array(self._place), np.array(self._piece)

    def parts_without(self, site: int) -> Ints:
        """Return, by site, a number under the count of sites that only its part has."""
        part = self._piece_at.copy()
        for places in self._parted[site]:
            part[places] = places.start
        part[self._place[site]] = self._place[site]
        return np.asarray(part[self._place_of])

    def _search(self, root: int) -> None:
        place, first = self._place, len(self._piece)
        highest = {root: first}  # the earliest place that a cable from the site's subtree reaches
        place[root] = first
        self._piece.append(first)
        path = [(root, iter(self._near[root]))]
        while path:
            site, others = path[-1]
            other = next(others, None)
            if other is None:
                path.pop()
                if path:
                    above = path[-1][0]
                    highest[above] = min(highest[above], highest[site])
                    if highest[site] >= place[above]:
                        self._parted[above].append(slice(place[site], len(self._piece)))
            elif place[other] >= 0:
                highest[site] = min(highest[site], place[other])
            else:
                highest[other] = place[other] = len(self._piece)
                self._piece.append(first)
                path.append((other, iter(self._near[other])))
