"""Spans and candidates as the lines that a dig can cut."""

from typing import Any

import numpy as np
import shapely

from netaug.arrays import Floats
from netaug.candidates.catalogue import Catalogue
from netaug.model.network import Network
from netaug.model.plane import Plane
from netaug.model.polylines import line_of
from netaug.model.target import END_SHARE, END_WIDTHS
from netaug.solvers.pools.links import Links
from netaug.solvers.survival.corridors import CorridorLoss


def corridor_hazard(network: Network, catalogue: Catalogue, width: float) -> CorridorLoss:
    plane = Plane.under(network, "`corridor`")

    def line_for(key: int, u: int, v: int) -> Floats:
        if key < -len(network.spans):  # A tie between hubs lies in no ground.
            return np.empty((0, 2))
        route = network.spans[-1 - key].geometry if key < 0 else catalogue.geometry(key)
        return line_of(network, u, v, route)

    def exposed(cables: Links) -> list[Any]:
        rows = np.column_stack([cables.key, cables.u, cables.v]).tolist()
        points, line = plane.lines([line_for(*row) for row in rows])
        lines = np.split(points, np.searchsorted(line, np.arange(1, len(cables))))
        return [_without_ends(points, width) for points in lines]

    return CorridorLoss(width, exposed)


def _without_ends(points: Floats, width: float) -> Any:
    """Return the middle of the line, or None if it is unknown or all ends."""
    along = np.append(0, np.cumsum(np.hypot(*(points[1:] - points[:-1]).T)))
    least, most = (widths * width for widths in END_WIDTHS)
    start = max(least, min(most, END_SHARE * along[-1]))
    stop = along[-1] - start
    if stop <= start:
        return None
    marks = np.concatenate([[start], along[(along > start) & (along < stop)], [stop]])
    return shapely.linestrings(*(np.interp(marks, along, axis) for axis in points.T))
