"""Deciding which spots are one node, and where lines are cut.

A wrong join can close a ring that is not there, and so hide a bridge. Clear evidence, such as a
loose end beside a line, is followed from the smallest gap up. Doubtful evidence, such as a line
that merely passes a bend in another, may then link separate pieces but never closes a ring.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from netaug.arrays import Floats, Ints, Mask, least_per_group
from netaug_adapters.fibre.declared import NONE, Declared, Hint
from netaug_adapters.fibre.nearness import Contacts, LineIndex
from netaug_adapters.fibre.spots import Pairs, Spots


@dataclass(frozen=True)
class Joins:
    """A node is known by one of its spots, which is its site if it has one.

    `cuts` are by node. `moved` is the gap that each spot was snapped across. `passed` are the
    doubtful contacts that were not followed.
    """

    node_of_spot: Ints
    cuts: Contacts
    moved: Floats
    passed: Contacts


def pieces_of(count: int, edges: Ints) -> Ints:
    graph = coo_array((np.ones(len(edges), dtype=bool), tuple(edges.T)), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1])


def join(
    spots: Spots,
    index: LineIndex,
    declared: Declared,
    owner: Ints,
    in_service: Mask,
    other_spans: Ints,
) -> Joins:
    may_split = np.concatenate([in_service, np.ones(len(spots) - spots.site_count, dtype=bool)])
    pairs, contacts = spots.pairs(), spots.contacts(index, may_split)
    anchor = _plain_meetings(spots, pairs, contacts)
    pairs = Pairs(*(column[anchor[pairs.first] != anchor[pairs.second]] for column in pairs))
    nodes = _Nodes(
        spots, anchor, contacts, _evidence(spots, index, declared, owner, pairs, contacts)
    )

    # Pairs and contacts in one list, nearest first. A contact has no second spot.
    first = np.concatenate([pairs.first, np.arange(len(contacts.gap))])
    second = np.concatenate([pairs.second, np.full(len(contacts.gap), NONE)])
    gap = np.concatenate([pairs.gap, contacts.gap])
    order = np.argsort(gap, kind="stable")
    doubtful = nodes.follow_clear(
        zip(first[order].tolist(), second[order].tolist(), gap[order].tolist(), strict=True)
    )
    nodes.follow_hints(hint for hint in declared.hints if not hint.doubtful)
    passed = nodes.follow_doubtful(doubtful, other_spans)
    nodes.follow_hints(hint for hint in declared.hints if hint.doubtful)

    node = np.array(nodes.node)[anchor]
    alone = np.bincount(node, minlength=len(spots)) == 1
    still_loose = alone & (np.array(nodes.reach) > 0)
    returns = spots.returns(np.flatnonzero(still_loose[spots.of_line.ravel()]))
    cuts = contacts.where(np.array(nodes.followed, dtype=np.int64))
    cuts = cuts._replace(point=node[cuts.point])
    cuts = cuts.where((node[spots.of_line[cuts.line]] != cuts.point[:, None]).all(axis=1))
    unused = contacts.where(np.array(passed, dtype=np.int64))
    return Joins(node, Contacts.joined([cuts, returns]), np.array(nodes.moved), unused)


def _plain_meetings(spots: Spots, pairs: Pairs, contacts: Contacts) -> Ints:
    """Per spot, the spot that it joins where there is nothing to weigh, or else itself.

    That is most of a large map: loose ends of long lines around one place, with nothing else near.
    """
    own = np.arange(len(spots))
    group = pieces_of(len(spots), np.column_stack([pairs.first, pairs.second]))
    anchor = least_per_group(group, spots.loose.astype(float))[group]
    away = np.linalg.norm(spots.space - spots.space[anchor], axis=1)
    tangled = (spots.shortest_line <= spots.tolerance.short) | (away > spots.tolerance.snap)
    tangled |= ~spots.loose & (anchor != own)
    tangled[contacts.point] = True
    return np.where(np.bincount(group, tangled)[group] > 0, own, anchor)


class _Evidence(NamedTuple):
    """Contacts that are `clear` junctions even at no loose end, and those that are a doubtful
    `crossing` even at one. `twins` are pairs of spots that two copies of a line start from."""

    clear: Mask
    crossing: Mask
    twins: set[tuple[int, int]]


def _evidence(
    spots: Spots,
    index: LineIndex,
    declared: Declared,
    owner: Ints,
    pairs: Pairs,
    contacts: Contacts,
) -> _Evidence:
    is_site, touches = contacts.point < spots.site_count, contacts.gap <= spots.tolerance.touch
    runs_along = spots.runs_along(index, contacts)
    clear = touches | spots.is_nearest_site(contacts) | (runs_along & ~is_site)
    # A span that names both its ends may pass other sites without stopping. But a spur that comes
    # from the side does end on it, unless the span is a bare straight line that only comes close.
    express = (declared.site_of_end != NONE).reshape(-1, 2).all(axis=1)[contacts.line]
    is_spur = np.bincount(spots.of_line.ravel(), minlength=len(spots))[contacts.point] <= 1
    is_spur &= ~runs_along & (touches | (spots.drawing.lines.sizes[contacts.line] > 2))
    # Where a cable branches, other cables that are drawn through the same point only cross it.
    branch, joint = spots.branches(contacts, owner)
    twins = spots.leave_together(pairs)
    return _Evidence(
        clear=clear & (~is_site | ~express | is_spur),
        crossing=branch | (joint & ~runs_along),
        twins=set(zip(pairs.first[twins].tolist(), pairs.second[twins].tolist(), strict=True)),
    )


class _Nodes:
    """The spots as they are gathered into nodes. Lists are indexed by spot."""

    def __init__(self, spots: Spots, anchor: Ints, contacts: Contacts, evidence: _Evidence) -> None:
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
        self.piece = pieces_of(len(spots), np.vstack(edges))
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
