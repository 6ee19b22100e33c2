"""The minimum cuts of a graph, from the inside out.

Order the nodes so that each follows a neighbour. The minimum cuts whose first node is v then form
a chain, which one flow from v to the earlier nodes shows (Karzanov and Timofeev, 1986). Here the
nodes are taken last first, and each side shrinks to one node, which keeps the flows local.
"""

from collections import deque
from collections.abc import Collection, Iterator, Sequence

from netaug.solvers.cuts.flows import SPENT, Journal, Residual, pass_on, send, take_back

STIR_EVERY = 256  # nodes
FAR = 200  # steps of flow, beyond which it is worth keeping


def chains(
    room: Residual, order: Sequence[int], size: float, *, whole: bool = False
) -> Iterator[list[list[int]]]:
    """For each node but the first, last first: what each cut under `size` adds to the last.

    The sides become new nodes of `room`, numbered on from its own in the order they are given.
    Say if the capacities are `whole`, since a thick ring is then much quicker.
    """
    earlier, number, flowing = set(order), len(room), False
    for turn, source in enumerate(order[:0:-1], start=1):
        earlier.remove(source)
        if flowing:
            pass_on(room, source, earlier)
        if whole and turn % STIR_EVERY == 0:
            flowing |= _stir(room, source, earlier, size)
        journal: Journal = []
        smallest = send(room, source, earlier, size, journal)[1]
        chain = [] if smallest is None else list(_chain(room, smallest, earlier))
        take_back(room, journal)
        for step, layer in enumerate(chain):
            _shrink(room, {*layer, number - 1} if step else set(layer), number)
            number += 1
        yield chain


def _stir(room: Residual, source: int, sinks: set[int], size: float) -> bool:
    """Leave flow running from the sinks near the source to far ones, and tell whether it did.

    Flow between sinks changes no cut. But on a thick ring, where each search would go all the way
    round, the next ones need only turn it back.
    """
    around = [source, *(node for node in room[source] if node not in sinks)]
    journal: Journal = []
    for node in around:
        send(room, node, sinks, size, journal)
    if len(journal) < FAR:
        take_back(room, journal)
        return False
    for node in around:
        pass_on(room, node, sinks)
    return True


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
                merged[other] = merged.get(other, 0.0) + capacity
                room[other][into] = room[other].get(into, 0.0) + room[other].pop(node)
    room[into] = merged
