"""Constraints on links, each a weighted sum of cuts, so that it holds for unlisted links too."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from netaug.arrays import Floats, Ints
from netaug.candidates.links import Links

Side = bytes  # the sorted nodes of a cut's smaller side, in a form that can be hashed and shared


@dataclass(frozen=True, slots=True)
class Row:
    """The built links count for at least `least`.

    A link counts `share` for each of the `sides` that it leaves, and 1 less if its key is `exempt`.
    """

    sides: tuple[Side, ...]
    least: int
    share: float = 1.0
    exempt: tuple[int, ...] = ()

    @property
    def is_one_cut(self) -> bool:
        return len(self.sides) == 1 and not self.exempt


def side_of(inside: Ints, nodes: int) -> Side:
    if 2 * len(inside) + (0 in inside) > nodes:
        outside = np.ones(nodes, dtype=bool)
        outside[inside] = False
        inside = np.flatnonzero(outside)
    return np.sort(inside).astype(np.int32).tobytes()


def nodes_in(side: Side) -> Ints:
    return np.frombuffer(side, dtype=np.int32)


def membership(sides: Sequence[Side], nodes: int) -> Any:
    """Sparse, with a row per node and a column per side."""
    inside = nodes_in(b"".join(sides))
    first = np.cumsum([0, *(len(nodes_in(side)) for side in sides)])
    ones = np.ones(len(inside), dtype=np.int8)
    return sparse.csc_array((ones, inside, first), shape=(nodes, len(sides))).tocsr()


def leaving(member: Any, u: Ints, v: Ints) -> Any:
    """Sparse, with a row per pair and a column per side."""
    # Both ends lie in many more sides than they leave, so the blocks bound the memory.
    block = max(1000, 4_000_000 * member.shape[0] // max(member.nnz, 1))
    starts = range(0, max(len(u), 1), block)
    parts = [abs(member[u[at : at + block]] - member[v[at : at + block]]) for at in starts]
    return sparse.vstack(parts, format="csr")


@dataclass(frozen=True)
class Table:
    """Rows as arrays."""

    rows: Sequence[Row]
    nodes: int

    @cached_property
    def least(self) -> Floats:
        return np.array([row.least for row in self.rows], dtype=float)

    @cached_property
    def sides(self) -> list[Side]:
        return list(dict.fromkeys(side for row in self.rows for side in row.sides))

    @cached_property
    def shares(self) -> Any:
        """Sparse, with a row per row and a column per side."""
        number = {side: at for at, side in enumerate(self.sides)}
        column = [number[side] for row in self.rows for side in row.sides]
        count = [len(row.sides) for row in self.rows]
        share = np.repeat([row.share for row in self.rows], count)
        shape = len(self.rows), len(number)
        return sparse.csr_array((share, column, np.cumsum([0, *count])), shape=shape)

    def on(self, links: Links) -> Any:
        """Sparse, with a row per row and a column per link."""
        crossed = leaving(membership(self.sides, self.nodes), links.u, links.v).T
        return sparse.csr_array(self.shares @ crossed - self.exemptions(links))

    def exemptions(self, links: Links) -> Any:
        key = np.array([key for row in self.rows for key in row.exempt], dtype=np.int64)
        row = np.repeat(np.arange(len(self.rows)), [len(row.exempt) for row in self.rows])
        listed = np.isin(key, links.key)
        by_key = np.argsort(links.key)
        column = by_key[np.searchsorted(links.key, key[listed], sorter=by_key)]
        shape = len(self.rows), len(links)
        return sparse.csr_array((np.ones(len(column)), (row[listed], column)), shape=shape)
