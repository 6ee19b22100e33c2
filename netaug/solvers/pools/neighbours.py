"""Pairs of points that lie near each other."""

import numpy as np

from netaug.arrays import Floats, Ints

# Up to here, comparing all pairs is quicker than importing scipy.spatial.
FEW_POINTS = 200


def near_pairs(points: Floats, neighbours: int) -> tuple[Ints, Ints]:
    """Each point with its nearest neighbours. Pairs may repeat."""
    count = min(neighbours + 1, len(points))
    if len(points) <= FEW_POINTS:
        apart = np.linalg.norm(points[:, None] - points, axis=2)
        nearest = np.argsort(apart, axis=1, kind="stable")[:, :count]
    else:
        from scipy.spatial import KDTree

        # A k-d tree cannot split points at one spot, and would compare them all.
        nearest = KDTree(_shaken(points)).query(points, count)[1]
    return np.repeat(np.arange(len(points)), count), nearest.ravel()


def gap_pairs(points: Floats) -> tuple[Ints, Ints]:
    """Pairs across the gaps between clusters, which nearest neighbours miss.

    They are the Delaunay edges of the points, seen along the axis on which they spread least.
    """
    if len(points) <= FEW_POINTS:
        return np.empty(0, dtype=np.int64), np.empty(0, dtype=np.int64)
    from scipy.spatial import Delaunay, QhullError

    centred = points - points.mean(axis=0)
    flat = centred @ np.linalg.eigh(centred.T @ centred)[1][:, -2:]
    try:
        corners = Delaunay(_shaken(flat)).simplices.astype(np.int64)
    except QhullError:  # these pairs only speed the search up
        corners = np.empty((0, 3), dtype=np.int64)
    return corners.ravel(), np.roll(corners, 1, axis=1).ravel()


def _shaken(points: Floats) -> Floats:
    extent = float(np.ptp(points, axis=0).max()) or 1.0
    return points + np.random.default_rng(0).normal(0, 1e-7 * extent, points.shape)
