"""Connected components of a graph given as arrays."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from netaug.arrays import Ints


def components(count: int, u: Ints, v: Ints) -> Ints:
    """By node, the number of its component."""
    edges = sparse.coo_array((np.ones(len(u)), (u, v)), shape=(count, count))
    return np.asarray(connected_components(edges, directed=False)[1], dtype=np.int64)
