"""The cheapest ways between points across the terrain, taking no notice of other cables."""

import numpy as np

from netaug.arrays import Floats, Ints
from netaug.candidates.ground.terrain import Terrain

BLOCK = 4000  # pairs at once


class OpenCountry:
    """A way is straight, or runs from portal to portal. Points are worked on as they come up."""

    def __init__(self, terrain: Terrain, points: Floats) -> None:
        self._terrain, self._points = terrain, points
        self._lifted = terrain.chart.lifted(points)
        self._portals = terrain.portals
        shape = len(points), len(self._portals)
        # By point and portal: the straight hop, and the cheapest way by any portals.
        self._hop, self._way = np.empty(shape, np.float32), np.empty(shape, np.float32)
        self._known = np.zeros(len(points), dtype=bool)

    def metres(self, u: Ints, v: Ints) -> Floats:
        """Return the weighted length of each way, or infinity if there is none."""
        metres = self._direct(u, v)
        straight = self._terrain.chart.metres(self._lifted[u], self._lifted[v])
        hindered = np.flatnonzero((metres > straight * (1 + 1e-9)) & bool(len(self._portals)))
        self._learn(np.union1d(u[hindered], v[hindered]))
        for at in range(0, len(hindered), BLOCK):
            rows = hindered[at : at + BLOCK]
            round_about = (self._way[u[rows]] + self._hop[v[rows]]).min(axis=1)
            metres[rows] = np.minimum(metres[rows], round_about)
        return metres

    def guide(self, u: int, v: int) -> Floats:
        """Return the points of the way between two points."""
        pair = np.array([u]), np.array([v])
        if self.metres(*pair)[0] >= self._direct(*pair)[0]:
            return self._points[[u, v]]
        between, before = self._between_portals
        last = int((self._way[u] + self._hop[v]).argmin())
        first = int((self._hop[u] + between[:, last]).argmin())
        portals = [last]
        while portals[-1] != first:
            portals.append(int(before[first, portals[-1]]))
        return np.vstack([self._points[u], self._portals[portals[::-1]], self._points[v]])

    def _direct(self, u: Ints, v: Ints) -> Floats:
        return self._terrain.weighted_metres(self._points[u], self._points[v], (True, True))

    def _learn(self, points: Ints) -> None:
        new, count = points[~self._known[points]], len(self._portals)
        for block in np.array_split(new, 1 + len(new) * count // 100_000) if len(new) else ():
            start = np.repeat(self._points[block], count, axis=0)
            end = np.tile(self._portals, (len(block), 1))
            hops = self._terrain.weighted_metres(start, end, (True, False))
            self._hop[block] = hops.reshape(len(block), count)
            for point in block.tolist():
                self._way[point] = (self._hop[point][:, None] + self._between_portals[0]).min(
                    axis=0
                )
        self._known[new] = True

    @property
    def _between_portals(self) -> tuple[Floats, Ints]:
        return self._terrain.between_portals
