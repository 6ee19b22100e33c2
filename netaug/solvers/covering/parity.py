"""Rows that follow from halving a sum of rows and rounding up (Caprara and Fischetti, 1996).

Links are built whole, so where the needs of some rows add up to an odd number, half their sum may
be rounded up. These rows include the blossoms of matching and the odd cuts of tree augmentation.
Halving them again matters: on rings, one halving leaves several times the gap that three do.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from netaug.arrays import Floats, Mask, ranges
from netaug.solvers.control import Control
from netaug.solvers.covering.rows import Halved, Row, Table
from netaug.solvers.pools.links import Links

NOISE = 1e-6
LOOSEST = 0.9  # a sum with more slack gives a row that would barely move the bound
HIGHEST_RANK = 4
TRIES = 2  # each breaks ties between columns differently
MOST_ROWS = 300  # in one sum; longer ones make the LP dense


@dataclass
class _Sum:
    """`odd` holds the fractional links that it counts an odd number of times, and its slacks."""

    rows: set[int]
    odd: set[int]
    odd_need: bool


def parity_rows(table: Table, links: Links, x: Floats, control: Control) -> list[Row]:
    """Rows that `x` breaks, from rows of the table that it meets."""
    matrix = table.on(links)
    slack = matrix @ x - table.least
    tight = np.flatnonzero((slack < LOOSEST) & [row.rank < HIGHEST_RANK for row in table.rows])
    matrix, slack = matrix[tight], slack[tight]
    # A link that is mostly built is measured by what is missing of it.
    mostly = x > 0.5 + NOISE
    odd_need = np.rint(table.least[tight] - matrix @ mostly.astype(float)) % 2 == 1
    matrix.data %= 2
    matrix.eliminate_zeros()
    entries = sparse.hstack([matrix, sparse.eye_array(len(tight))], format="csr")
    loss = np.concatenate([np.minimum(x, 1 - x), slack])
    counted, random = np.flatnonzero(loss > NOISE), np.random.default_rng(len(tight))
    sums: dict[tuple[int, ...], None] = {}
    for _ in range(TRIES):
        columns = random.permutation(counted)
        sums.update(dict.fromkeys(_odd_sums(entries[:, columns], odd_need, loss[columns], control)))
    on_mostly, keys = matrix[:, mostly], links.key[mostly]
    violated: list[Row] = []
    for summed in map(np.array, sums):
        entry = ranges(on_mostly.indptr[summed], on_mostly.indptr[summed + 1])
        link, count = np.unique(on_mostly.indices[entry], return_counts=True)
        parts = [table.rows[at] for at in tight[summed].tolist()]
        violated.append(Halved.of(parts, keys[link[count % 2 == 1]].tolist()))
    return violated


def _odd_sums(
    entries: Any, odd_need: Mask, loss: Floats, control: Control
) -> Iterator[tuple[int, ...]]:
    """Eliminate columns modulo 2, the costliest first (Koster, Zymolka and Kutschka, 2009)."""
    first, column = entries.indptr.tolist(), entries.indices.tolist()
    sums = [
        _Sum({at}, set(column[first[at] : first[at + 1]]), odd)
        for at, odd in enumerate(odd_need.tolist())
    ]
    holders: list[set[int]] = [set() for _ in loss]
    for at, one in enumerate(sums):
        for entry in one.odd:
            holders[entry].add(at)
    losses = loss.tolist()

    def set_aside(at: int) -> None:
        for entry in sums[at].odd:
            holders[entry].discard(at)

    for entry in np.argsort(-loss.round(6), kind="stable").tolist():
        if len(holders[entry]) < 2:
            continue
        if control.expired:
            return
        lightest = min(holders[entry], key=lambda at: (len(sums[at].odd) + len(sums[at].rows), at))
        set_aside(lightest)
        pivot = sums[lightest]
        for at in sorted(holders[entry]):
            one = sums[at]
            one.rows ^= pivot.rows
            one.odd ^= pivot.odd
            one.odd_need ^= pivot.odd_need
            for changed in pivot.odd:
                holders[changed] ^= {at}
            if len(one.rows) > MOST_ROWS:
                set_aside(at)
            elif one.odd_need and sum(map(losses.__getitem__, one.odd)) < LOOSEST:
                set_aside(at)
                yield tuple(sorted(one.rows))
