"""The minimum cuts of a graph, from the inside out.

Order the nodes so that each follows a neighbour. The minimum cuts whose first node is v then form
a chain, which one flow from v to the earlier nodes shows (Karzanov and Timofeev, 1986). Here the
nodes are taken last first, and each side shrinks to one node, which keeps the flows local.
"""

from collections import deque
from collections.abc import Collection, Iterator, Sequence

from netaug.solvers.cuts.flows import SPENT, Journal, Residual, send, take_back


def chains(room: Residual, order: Sequence[int], size: float) -> Iterator[list[list[int]]]:
    """For each node but the first, last first: what each cut under `size` adds to the last.

    The sides become new nodes of `room`, numbered on from its own in the order they are given.
    """
    earlier, number = set(order), len(room)
    for source in order[:0:-1]:
        earlier.remove(source)
        journal: Journal = []
        smallest = send(room, source, earlier, size, journal)[1]
        chain = [] if smallest is None else list(_chain(room, smallest, earlier))
        take_back(room, journal)
        for step, layer in enumerate(chain):
            _shrink(room, {*layer, number - 1} if step else set(layer), number)
            number += 1
        yield chain


def _chain(room: Residual, smallest: Collection[int], sinks: set[int]) -> Iterator[list[int]]:
    """What each cut of the chain adds to the last. A side is a set that no spare room leaves."""
    inside: set[int] = set()
    layer: list[int] | None = list(smallest)
    border: dict[int, None] = {}
    while layer:
        yield layer
        inside.update(layer)
        near = (*border, *(other for node in layer for other in room[node]))
        border = {node: None for node in near if node not in inside and node not in sinks}
        layer = _smallest_closure(room, border, inside, sinks)


def _smallest_closure(
    room: Residual, starts: Collection[int], inside: set[int], sinks: set[int]
) -> list[int] | None:
    """The searches take turns, so that none runs longer than the one that wins."""
    searches = deque(([start], {start}, 0) for start in starts)
    while searches:
        queue, seen, done = searches.popleft()
        if done == len(queue):
            return queue
        for other, left in room[queue[done]].items():
            if left > SPENT and other not in seen and other not in inside:
                if other in sinks:
                    break
                seen.add(other)
                queue.append(other)
        else:
            searches.append((queue, seen, done + 1))
    return None


def _shrink(room: Residual, nodes: set[int], into: int) -> None:
    merged: dict[int, float] = {}
    for node in nodes:
        for other, capacity in room.pop(node).items():
            if other not in nodes:
                del room[other][node]
                room[other][into] = merged[other] = merged.get(other, 0.0) + capacity
    room[into] = merged
