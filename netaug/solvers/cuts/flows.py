"""Small flows by augmenting paths. A search ends at the nearest sink, so most stay local."""

import itertools
from collections.abc import Collection, Container, Iterator, Sequence

Residual = dict[int, dict[int, float]]  # by node: the room left towards each neighbour
Journal = list[tuple[int, int, float]]  # what was sent, from where to where

SPENT = 1e-9


def send(
    room: Residual, source: int, sinks: Container[int], wanted: float, journal: Journal
) -> tuple[float, Collection[int] | None]:
    """Send up to `wanted`. If less fits, also return the smallest side of a minimum cut."""
    sent = 0.0
    while sent < wanted - SPENT:
        came_from, end = _nearest_sink(room, source, sinks)
        if end is None:
            return sent, came_from
        amount, head = wanted - sent, end
        while head != source:
            tail = came_from[head]
            amount = min(amount, room[tail][head])
            head = tail
        while end != source:
            tail = came_from[end]
            room[tail][end] -= amount
            room[end][tail] += amount
            journal.append((tail, end, amount))
            end = tail
        sent += amount
    return sent, None


def has_paths(room: Residual, u: int, v: int, wanted: int) -> bool:
    """Whether that many paths that share no edge join u and v. Capacities must be whole."""
    journal: Journal = []
    while wanted and (path := _path_between(room, u, v)):
        for tail, head in itertools.pairwise(path):
            room[tail][head] -= 1
            room[head][tail] += 1
            journal.append((tail, head, 1))
        wanted -= 1
    take_back(room, journal)
    return not wanted


def take_back(room: Residual, journal: Journal) -> None:
    for tail, head, amount in journal:
        room[tail][head] += amount
        room[head][tail] -= amount
    journal.clear()


def pass_on(room: Residual, node: int, sinks: Container[int]) -> None:
    """Move the flow that ends or starts at a node to the nearest sinks. It must be whole."""
    surplus = sum(left - room[other][node] for other, left in room[node].items()) / 2
    send(room, node, sinks, surplus, [])
    for _ in range(-int(surplus)):
        leads_to, tail = _nearest_sink(_Backwards(room), node, sinks)
        while tail is not None and tail != node:
            head = leads_to[tail]
            room[tail][head] -= 1
            room[head][tail] += 1
            tail = head


def depth_first(room: Residual, root: int) -> list[int]:
    """The root's piece, each node after one of its neighbours."""
    reached: dict[int, None] = {}
    stack = [root]
    while stack:
        node = stack.pop()
        if node not in reached:
            reached[node] = None
            stack.extend(room[node])
    return list(reached)


def sweep(
    room: Residual, order: Sequence[int], wanted: float, journal: Journal
) -> Iterator[tuple[float, Collection[int] | None]]:
    """Send from each node to all before it. Any cut under `wanted` among them shows as a side.

    Flow that was sent stays, since it runs from sink to sink. In depth-first order the next node
    mostly needs only to turn it back, where a fresh flow might go all round a ring.
    """
    sinks = {order[0]}
    for node in order[1:]:
        yield send(room, node, sinks, wanted, journal)
        sinks.add(node)


class _Backwards(Residual):
    """By node: the room left from each neighbour towards it."""

    def __init__(self, room: Residual) -> None:
        self._room = room

    def __missing__(self, node: int) -> dict[int, float]:
        return {other: self._room[other][node] for other in self._room[node]}


def _nearest_sink(
    room: Residual, source: int, sinks: Container[int]
) -> tuple[dict[int, int], int | None]:
    came_from, queue = {source: source}, [source]
    for node in queue:
        for other, left in room[node].items():
            if left > SPENT and other not in came_from:
                came_from[other] = node
                if other in sinks:
                    return came_from, other
                queue.append(other)
    return came_from, None


def _path_between(room: Residual, u: int, v: int) -> list[int]:
    """Grows whichever end has met fewer nodes, so a cut costs no more than its small side."""
    from_u, to_v = {u: u}, {v: v}
    ahead, behind = [u], [v]
    while ahead and behind:
        forward = len(from_u) <= len(to_v)
        own, other, rim = (from_u, to_v, ahead) if forward else (to_v, from_u, behind)
        last, rim[:] = rim[:], []
        for node in last:
            for near, left in room[node].items():
                if near not in own and (left if forward else room[near][node]):
                    own[near] = node
                    if near in other:
                        return _trail(from_u, near)[:0:-1] + _trail(to_v, near)
                    rim.append(near)
    return []


def _trail(came_from: dict[int, int], node: int) -> list[int]:
    trail = [node]
    while came_from[node] != node:
        trail.append(node := came_from[node])
    return trail
