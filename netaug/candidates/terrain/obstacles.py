"""Polygons that no new link may touch."""

from typing import Any

import numpy as np
import shapely

from netaug.arrays import Floats, Ints, Mask
from netaug.model.network import Network
from netaug.model.polylines import degrees, on_globe
from netaug.model.shapes import POLYGONS, simple_parts

BLOCK = 20_000  # straight lines handled at once


class Obstacles:
    def __init__(self, given: Any, network: Network) -> None:
        self._geographic = network.geographic
        areas = shapely.make_valid(simple_parts(given, POLYGONS, network, "`avoid`"))
        # A line that crosses the antimeridian runs on past 180, and must meet the areas there.
        turns = (0, -360, 360) if network.geographic else (0,)
        copies = [shapely.transform(areas, lambda xy, t=turn: np.add(xy, (t, 0))) for turn in turns]
        self._areas = np.concatenate(copies)

    def block_straight(self, start: Floats, end: Floats) -> Mask:
        blocked = np.zeros(len(start), dtype=bool)
        for at in range(0, len(start), BLOCK):
            points = np.stack([start[at : at + BLOCK], end[at : at + BLOCK]], axis=1)
            line = np.repeat(np.arange(len(points)), 2)
            blocked[at : at + BLOCK] = self.block(points.reshape(-1, 2), line)
        return blocked

    def block(self, points: Floats, line: Ints) -> Mask:
        """Tell which of these packed lines, of two points or more, touch an area."""
        if not len(points):
            return np.zeros(0, dtype=bool)
        if self._geographic:
            space, line = on_globe(points, line)
            points = degrees(space)
            first = points[np.searchsorted(line, line), 0]
            points[:, 0] -= 360 * np.round((points[:, 0] - first) / 360)
        lines = shapely.linestrings(points, indices=line)
        blocked = np.zeros(len(lines), dtype=bool)
        blocked[shapely.STRtree(lines).query(self._areas, "intersects")[1]] = True
        return blocked
