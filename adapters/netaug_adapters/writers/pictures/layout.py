"""Places for sites that have no position."""

import numpy as np
from scipy import sparse, spatial
from scipy.sparse import csgraph, linalg

from netaug.arrays import Floats, Ints

# In span lengths. Links pull less than spans, so that today's network keeps its shape.
_LINK_LENGTH, _PIECE_DISTANCE = 3.0, 3.0
# Up to this many sites every distance is fitted. Beyond, those to a few landmarks are.
_MOST_FITTED, _LANDMARKS = 500, 40
_ROUNDS = 150


def between_neighbours(positions: Floats, ends: Ints) -> Floats:
    """Put each site that is NaN at the mean of its neighbours, if its piece has any position."""
    graph = _graph(len(positions), ends, np.ones(len(ends)))
    known = ~np.isnan(positions[:, 0])
    piece = csgraph.connected_components(graph)[1]
    free = np.flatnonzero(~known & np.isin(piece, piece[known]))
    placed = positions.copy()
    if len(free):
        rows = sparse.csr_array(csgraph.laplacian(graph))[free]
        pull = -rows[:, np.flatnonzero(known)] @ positions[known]
        placed[free] = linalg.splu(rows[:, free].tocsc()).solve(pull)
    return placed


def diagram(sites: int, spans: Ints, links: Ints) -> Floats:
    """A drawing in which distance follows the number of spans between two sites."""
    ends = np.concatenate([spans, links])
    length = np.repeat([1.0, _LINK_LENGTH], [len(spans), len(links)])
    piece = csgraph.connected_components(_graph(sites, ends, length))[1]
    firsts = np.unique(piece, return_index=True)[1]
    hub = firsts[np.bincount(piece).argmax()]
    ties = np.column_stack([firsts, np.full(len(firsts), hub)])
    length = np.append(length, np.full(len(ties), _PIECE_DISTANCE))
    graph = _graph(sites, np.concatenate([ends, ties]), length)
    # Twin leaves would otherwise stay on one spot.
    jitter = np.random.default_rng(0).normal(0, 0.1, (sites, 2))
    if sites > _MOST_FITTED:
        return _spread(_projected(_to_landmarks(graph)) + jitter, spans)
    distance = csgraph.dijkstra(graph)
    return _fitted(_projected(distance) + jitter, distance)


def _graph(sites: int, ends: Ints, length: Floats) -> sparse.csr_array:
    ends, first = np.unique(np.sort(ends, axis=1), axis=0, return_index=True)
    rows = ends[:, 0] != ends[:, 1]
    half = sparse.csr_array((length[first][rows], tuple(ends[rows].T)), shape=(sites, sites))
    return half + half.T


def _to_landmarks(graph: sparse.csr_array) -> Floats:
    """A column for each landmark, which is the site farthest from those before it."""
    columns = [csgraph.dijkstra(graph, indices=0)]
    while len(columns) < _LANDMARKS:
        columns.append(csgraph.dijkstra(graph, indices=np.min(columns, axis=0).argmax()))
    return np.column_stack(columns)


def _projected(distance: Floats) -> Floats:
    """Classical scaling: the two main axes of the squared distances."""
    centred = distance**2 - (distance**2).mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    axes, strength, _ = np.linalg.svd(centred, full_matrices=False)
    points = np.zeros((len(distance), 2))
    points[:, : len(strength[:2])] = axes[:, :2] * np.sqrt(strength[:2])
    return np.asarray(points * distance.max() / (np.ptp(points[:, 0]) or 1))


def _fitted(points: Floats, distance: Floats) -> Floats:
    """Stress majorisation, in which near pairs count most."""
    weight = np.divide(1, distance**2, out=np.zeros_like(distance), where=distance > 0)
    inverse = np.linalg.pinv(np.diag(weight.sum(axis=1)) - weight, hermitian=True)
    for _ in range(_ROUNDS):
        push = weight * distance / np.maximum(spatial.distance.cdist(points, points), 1e-9)
        points = inverse @ (push.sum(axis=1, keepdims=True) * points - push @ points)
    return points


def _spread(points: Floats, spans: Ints) -> Floats:
    """Push crowded sites apart, while each span pulls its ends together."""
    points = points * max(1.0, 1.5 * np.sqrt(len(points)) / np.ptp(points, axis=0).max())
    degree = np.bincount(spans.ravel(), minlength=len(points))[:, None] + 1
    for _ in range(min(_ROUNDS, 500_000 // len(points))):
        gap, near = (found[:, 1:, None] for found in spatial.KDTree(points).query(points, 7))
        away = (points[:, None] - points[near[..., 0]]) / np.maximum(gap, 1e-9)
        pull, along = np.zeros_like(points), points[spans[:, 1]] - points[spans[:, 0]]
        np.add.at(pull, spans[:, 0], along)
        np.add.at(pull, spans[:, 1], -along)
        points += 0.4 * (away * np.maximum(1.5 - gap, 0)).sum(axis=1) + 0.3 * pull / degree
    return points
