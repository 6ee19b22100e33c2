"""Names for the kinds of array that netaug passes around, and a few operations on them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]


def least_per_group(group: Ints, value: Floats, count: int = 1) -> Ints:
    """Positions of the `count` least values in each group. Earlier positions win ties."""
    order = np.lexsort((value, group))
    ranked = group[order]
    within = np.ones(len(order), dtype=bool)
    within[count:] = ranked[count:] != ranked[:-count]
    return order[within]


def distinct(values: Ints) -> Ints:
    """Return each value once, in order. `np.unique` hashes, which is far slower on large arrays."""
    ordered = np.sort(values)
    first = np.ones(len(ordered), dtype=bool)
    first[1:] = ordered[1:] != ordered[:-1]
    return ordered[first]


def in_sorted(values: Ints, ordered: Ints) -> Mask:
    """Return whether each value is in the sorted array."""
    if not len(ordered):
        return np.zeros(len(values), dtype=bool)
    return np.asarray(ordered.take(np.searchsorted(ordered, values), mode="clip") == values)


def among(values: Ints, others: Ints) -> Mask:
    """As `np.isin`, without its hashing."""
    return in_sorted(values, np.sort(others))


def ranges(start: Ints, stop: Ints) -> Ints:
    """All of range(start[i], stop[i]), one after another."""
    length = stop - start
    return np.repeat(stop - np.cumsum(length), length) + np.arange(length.sum())


def components(count: int, u: Ints, v: Ints) -> Ints:
    """Return, by node, the number of its connected component."""
    edges = sparse.coo_array((np.ones(len(u)), (u, v)), shape=(count, count))
    return np.asarray(csgraph.connected_components(edges, directed=False)[1], dtype=np.int64)
