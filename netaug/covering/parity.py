"""Rows that follow from halving a sum of rows and rounding up (Caprara and Fischetti, 1996).

Sum some cuts whose needs add up to an odd number. A link that leaves an odd number of them leaves
their symmetric difference, so adding that cut makes every count even, and the need rises by one.
These rows include the blossoms of matching and the odd cuts of tree augmentation.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from netaug.arrays import Floats
from netaug.candidates.links import Links
from netaug.control import Control
from netaug.covering.rows import Row, Table, nodes_in, side_of

NOISE = 1e-6
LOOSEST = 0.9  # a sum with more slack gives a row that would barely move the bound
MOST_CUTS = 300  # in one sum; longer ones make the LP dense


@dataclass
class _Sum:
    """`odd` holds the fractional links that it counts an odd number of times, and its slacks."""

    cuts: set[int]
    odd: set[int]
    odd_need: bool


def parity_rows(table: Table, links: Links, x: Floats, control: Control) -> list[Row]:
    """Violated rows from the table's, which must each be one cut that `x` meets."""
    matrix = table.on(links)
    slack = matrix @ x - table.least
    tight = np.flatnonzero(slack < LOOSEST)
    matrix, slack = matrix[tight], slack[tight]
    # A link that is mostly built is measured by what is missing of it.
    mostly = x > 0.5 + NOISE
    need = np.rint(table.least[tight] - matrix @ mostly.astype(float)).astype(int)
    loss = np.concatenate([np.minimum(x, 1 - x), slack])
    counted = np.flatnonzero(loss > NOISE)
    entries = sparse.hstack([matrix, sparse.eye_array(len(tight))], format="csr")[:, counted]
    found = []
    for cuts in _odd_sums(entries, need % 2 == 1, loss[counted], control):
        summed = [table.rows[at] for at in tight[cuts].tolist()]
        inside = np.concatenate([nodes_in(row.sides[0]) for row in summed])
        odd = np.bincount(inside, minlength=table.nodes) % 2 == 1
        exempt = links.key[mostly & (odd[links.u] != odd[links.v])].tolist()
        sides = [row.sides[0] for row in summed]
        if odd.any() and not odd.all():
            sides.append(side_of(np.flatnonzero(odd), table.nodes))
        least = (sum(row.least for row in summed) - len(exempt) + 1) // 2
        found.append(Row(tuple(sides), least, 0.5, tuple(exempt)))
    return found


def _odd_sums(entries: Any, odd_need: Any, loss: Floats, control: Control) -> Iterator[list[int]]:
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
        lightest = min(holders[entry], key=lambda at: (len(sums[at].odd) + len(sums[at].cuts), at))
        set_aside(lightest)
        pivot = sums[lightest]
        for at in sorted(holders[entry]):
            one = sums[at]
            one.cuts ^= pivot.cuts
            one.odd ^= pivot.odd
            one.odd_need ^= pivot.odd_need
            for changed in pivot.odd:
                holders[changed] ^= {at}
            if len(one.cuts) > MOST_CUTS:
                set_aside(at)
            elif one.odd_need and sum(map(losses.__getitem__, one.odd)) < LOOSEST:
                set_aside(at)
                yield sorted(one.cuts)
