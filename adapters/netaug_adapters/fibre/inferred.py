"""Whether a ring rests on a gap that snapping closed."""

from typing import NamedTuple

import numpy as np

from netaug.arrays import Floats, Ints
from netaug_adapters.fibre.nearness import Contacts
from netaug_adapters.meaning.rings import Rings


class Gaps(NamedTuple):
    """A row per span, for its two ends: the gap that was closed there, and which join that was.

    The two pieces of a line that was cut share a join.
    """

    width: Floats
    join: Ints

    @classmethod
    def of(cls, moved: Floats, cuts: Contacts) -> "Gaps":
        """`moved` has a row per whole line. The rows returned are by piece, once they are cut."""
        line = np.repeat(np.arange(len(moved)), np.bincount(cuts.line, minlength=len(moved)) + 1)
        width, join = moved[line], np.arange(2 * len(line)).reshape(-1, 2)
        before = cuts.line + np.arange(len(cuts.line))
        width[before, 1] = width[before + 1, 0] = cuts.gap
        join[before + 1, 0] = join[before, 1]
        return cls(width, join)


def decisive_gaps(
    ends: Ints, gaps: Gaps, other_spans: Ints, nodes: int, harmless: float
) -> tuple[Ints, Floats]:
    """Return the node and width of the closed gaps without which a ring opens, widest first.

    Gaps up to `harmless` are taken as meant. The others are opened again, all together.
    """
    wide = gaps.width > harmless
    if not wide.any():
        return np.empty(0, np.int64), np.empty(0)
    joins, first, own_node = np.unique(gaps.join[wide], return_index=True, return_inverse=True)
    reopened = ends.copy()
    reopened[wide] = nodes + own_node
    unnamed = np.zeros(nodes + len(joins), dtype=bool)
    before = Rings(np.vstack([ends, other_spans]), unnamed)
    after = Rings(np.vstack([reopened, other_spans]), unnamed)
    was_on_ring = before.on_ring[: len(ends)]
    node, width = ends[wide][first], gaps.width[wide][first]
    is_used = np.bincount(after.ends.ravel(), minlength=len(unnamed)) > 0
    is_used |= np.bincount(node, minlength=len(unnamed)) > 1
    decisive = was_on_ring[np.nonzero(wide)[0][first]] & is_used[node]
    decisive &= after.part[node] != after.part[nodes:]
    opened = np.zeros(before.part.max() + 1, dtype=bool)
    opened[before.part[before.ends[before.on_ring & ~after.on_ring, 0]]] = True
    decisive &= opened[before.part[node]]
    order = np.argsort(-width[decisive], kind="stable")
    return node[decisive][order], width[decisive][order]
