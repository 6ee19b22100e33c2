"""Gathering spots into nodes, one join at a time."""

import math
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from netaug.arrays import Ints, components
from netaug_adapters.fibre.declared import NONE, Hint
from netaug_adapters.fibre.evidence import Evidence
from netaug_adapters.fibre.nearness import Contacts
from netaug_adapters.fibre.spots import Spots


class Nodes:
    """The spots as they are gathered into nodes. Lists are indexed by spot."""

    def __init__(self, spots: Spots, anchor: Ints, contacts: Contacts, evidence: Evidence) -> None:
        self.spots, self.contacts, self.evidence = spots, contacts, evidence
        self.sites, self.snap, self.touch = (
            spots.site_count,
            spots.tolerance.snap,
            spots.tolerance.touch,
        )
        self.space: list[list[float]] = spots.space.tolist()
        self.node: list[int] = anchor.tolist()
        self.members: dict[int, list[int]] = {}
        self.shortest: list[float] = spots.shortest_line.tolist()
        # While a node holds only loose ends, it may cross a gap shorter than its shortest line.
        self.reach: list[float] = np.where(spots.loose, spots.shortest_line, 0).tolist()
        self.moved: list[float] = np.nan_to_num(
            np.linalg.norm(spots.space - spots.space[anchor], axis=1)
        ).tolist()
        self.followed: list[int] = []
        self.cut_lines: dict[int, set[int]] = defaultdict(set)
        self.cut_gap: dict[int, float] = {}
        # Spots at the two ends of a short line, which must stay apart.
        self.apart: dict[int, list[int]] = defaultdict(list)
        lengths = spots.drawing.lengths
        for a, b in spots.of_line[
            (lengths <= spots.tolerance.short) & (lengths > self.touch)
        ].tolist():
            self._keep_apart(a, b)
        self.piece: Ints | None = None
        self.linked: dict[int, int] = {}

    def follow_clear(self, steps: Iterable[tuple[int, int, float]]) -> list[tuple[int, int, float]]:
        """Make the clear joins, and return the doubtful ones."""
        node, doubtful = self.node, []
        for first, second, gap in steps:
            if second == NONE:
                if not self._may_cut(first, gap):
                    continue
                if self._is_clear_cut(first, gap):
                    self._cut(first, gap)
                    continue
            else:
                a, b = node[first], node[second]
                if a == b:
                    continue
                if (first, second) in self.evidence.twins or self._is_clear_pair(a, b, gap):
                    self._try_merge(a, b, gap)
                    continue
            doubtful.append((first, second, gap))
        return doubtful

    def follow_doubtful(self, steps: list[tuple[int, int, float]], other_spans: Ints) -> list[int]:
        """Make the joins that link separate pieces. Return the contacts that would close a ring."""
        spots, contacts, passed = self.spots, self.contacts, []
        cuts = contacts.where(np.array(self.followed, dtype=np.int64))
        edges = [
            spots.of_line,
            other_spans,
            np.column_stack([np.arange(len(spots)), self.node]),
            np.column_stack([cuts.point, spots.of_line[cuts.line, 0]]),
        ]
        self.piece = components(len(spots), *np.vstack(edges).T)
        for first, second, gap in steps:
            if second != NONE:
                a, b = self._piece(first), self._piece(second)
                if a != b and self._try_merge(self.node[first], self.node[second], gap):
                    self.linked[a] = b
            elif self._may_cut(first, gap):
                line_end = spots.of_line[contacts.line[first], 0]
                a, b = self._piece(int(contacts.point[first])), self._piece(line_end)
                if a == b:
                    passed.append(first)
                else:
                    self._cut(first, gap)
                    self.linked[a] = b
        return passed

    def follow_hints(self, hints: Iterable[Hint]) -> None:
        for end, site, doubtful in hints:
            spot, other = (int(self.spots.of_line.flat[e]) for e in (end, end ^ 1))
            node = self.node[spot]
            if not self.reach[node] or self.node[other] == site:
                continue
            if doubtful:
                a, b = self._piece(spot), self._piece(site)
                if a == b:
                    continue
                self.linked[a] = b
            self._merge(site, node, math.dist(self.space[site], self.space[node]))

    def _is_clear_pair(self, a: int, b: int, gap: float) -> bool:
        if gap <= self.touch or gap < self.reach[a] or gap < self.reach[b]:
            return True
        if min(a, b) < self.sites:
            return gap < self.shortest[max(a, b)]
        # Two spurs that stop short of a trunk, from its two sides.
        both_cut = a in self.cut_gap and b in self.cut_gap
        return both_cut and gap <= self.cut_gap[a] + self.cut_gap[b] + self.touch

    def _try_merge(self, a: int, b: int, gap: float) -> bool:
        """Merge two nodes, unless that loses a site or a short line, or drags a spot too far."""
        if a > b:
            a, b = b, a
        if b < self.sites:
            return False
        if a >= self.sites and self.reach[a] and not self.reach[b]:
            a, b = b, a
        if b in self.apart and any(self.node[spot] == a for spot in self.apart[b]):
            return False
        anchor = self.space[a]
        for spot in self.members.get(b, (b,)):
            if math.dist(anchor, self.space[spot]) > self.snap:
                return False
        self._merge(a, b, gap)
        return True

    def _merge(self, kept: int, gone: int, gap: float) -> None:
        members = self.members.pop(gone, None) or [gone]
        for spot in members:
            self.node[spot] = kept
        self.members.setdefault(kept, [kept]).extend(members)
        self.moved[gone] = max(self.moved[gone], gap)
        self.reach[kept] = min(self.reach[kept], self.reach[gone])
        self.shortest[kept] = min(self.shortest[kept], self.shortest[gone])
        if gone in self.apart:
            self.apart[kept] += self.apart.pop(gone)
        if gone in self.cut_gap:
            self.cut_lines[kept] |= self.cut_lines.pop(gone)
            self.cut_gap.setdefault(kept, self.cut_gap.pop(gone))

    def _may_cut(self, contact: int, gap: float) -> bool:
        """Not if the node is on the line already, or is the far end of a stub off that line."""
        node, line = self.node[self.contacts.point[contact]], self.contacts.line[contact]
        ends = [self.node[spot] for spot in self.spots.of_line[line]]
        around = [self.node[spot] for spot in self.apart.get(node, ())] if gap > self.touch else []
        if node < self.sites:
            around = [other for other in around if other not in ends]
        return not any(n in ends or line in self.cut_lines.get(n, ()) for n in (node, *around))

    def _is_clear_cut(self, contact: int, gap: float) -> bool:
        node = self.node[self.contacts.point[contact]]
        if self.evidence.crossing[contact]:
            return False
        if self.evidence.clear[contact] or gap < self.reach[node]:
            return True
        # Trunks drawn over one another are all met at once.
        return node >= self.sites and gap <= self.cut_gap.get(node, -math.inf) + self.touch

    def _cut(self, contact: int, gap: float) -> None:
        spot, line = int(self.contacts.point[contact]), int(self.contacts.line[contact])
        node, along = self.node[spot], self.contacts.along[contact]
        self.followed.append(contact)
        self.cut_lines[node].add(line)
        self.cut_gap.setdefault(node, gap)
        self.reach[node] = 0
        to_ends = (along, self.spots.drawing.lengths[line] - along)
        for end, length in zip(self.spots.of_line[line].tolist(), to_ends, strict=True):
            if length <= self.spots.tolerance.short and (gap <= self.touch or node < self.sites):
                self._keep_apart(node, end)

    def _keep_apart(self, a: int, b: int) -> None:
        self.apart[self.node[a]].append(b)
        self.apart[self.node[b]].append(a)

    def _piece(self, spot: int) -> int:
        assert self.piece is not None
        path = [int(self.piece[spot])]
        while path[-1] in self.linked:
            path.append(self.linked[path[-1]])
        self.linked.update(dict.fromkeys(path[:-1], path[-1]))
        return path[-1]
