"""A bound without an LP: dual ascent on the directed cuts (Wong, 1984).

Direct a tree away from a root. Some arc then enters each set that holds a terminal but not the
root. A terminal's set grows backwards along arcs that are paid in full, and pays for those that
enter it. The set with the fewest such arcs goes first, since it gains the most for what it uses.
"""

import heapq
import math
from dataclasses import dataclass

import numpy as np

from netaug.arrays import Floats, Ints
from netaug.solvers.control import Control
from netaug.solvers.cuts.graph import members
from netaug.solvers.steiner.graph import SteinerGraph

PATIENCE = 1.25  # a set grows until this many times as many arcs enter it as enter the next
DENSE = 16  # with more arcs at each node, arrays are faster than a heap


@dataclass(frozen=True)
class Ascent:
    """A tree costs at least `bound` plus the `reduced_cost` of its arcs.

    Each of the `sets` starts with its terminal, and paid its weight for each arc that enters it.
    """

    root: int
    bound: float
    reduced_cost: Floats
    sets: list[Ints]
    weights: list[float]


def ascend(graph: SteinerGraph, root: int, control: Control) -> Ascent:
    """Raise the duals until paid arcs reach every terminal, or time is up."""
    grower = (_DenseGrower if len(graph.tail) > DENSE * graph.nodes else _Grower)(graph)
    waiting = [(0, terminal) for terminal in graph.terminals.tolist() if terminal != root]
    while waiting and not control.expired:
        _, terminal = heapq.heappop(waiting)
        most_arcs = PATIENCE * waiting[0][0] if waiting else len(graph.tail)
        if entering := grower.grow(terminal, most_arcs):
            heapq.heappush(waiting, (entering, terminal))
    reduced_cost = np.maximum(grower.unpaid, 0)
    return Ascent(root, math.fsum(grower.weights), reduced_cost, grower.sets, grower.weights)


class _Grower:
    def __init__(self, graph: SteinerGraph) -> None:
        self.sets: list[Ints] = []
        self.weights: list[float] = []
        self.unpaid: list[float] = graph.arc_cost.tolist()
        self._active: list[bool] = graph.terminal.tolist()
        self._tail: list[int] = graph.tail.tolist()
        self._into = graph.arcs_by(graph.head)
        # By terminal: its set in the order of joining, and the arcs that enter it.
        self._inside = {terminal: {terminal: 0.0} for terminal in graph.terminals.tolist()}
        self._rim = {terminal: self._into[terminal] for terminal in self._inside}

    def grow(self, terminal: int, most_arcs: float) -> int:
        """Return how many arcs then enter the set, or 0 once it has met another active terminal."""
        unpaid, tail, inside = self.unpaid, self._tail, self._inside[terminal]
        paid_from = dict.fromkeys(self._rim[terminal], 0.0)
        heap = [(unpaid[arc], tail[arc]) for arc in paid_from]
        heapq.heapify(heap)
        sizes, level, entering = [], 0.0, len(heap)
        while True:
            reached_at, node = heapq.heappop(heap)
            if node in inside:
                continue
            if reached_at > level:
                if entering > most_arcs:
                    break
                self.weights.append(reached_at - level)
                level = reached_at
                sizes.append(len(inside))
            if self._active[node]:
                self._active[terminal], entering = False, 0
                break
            inside[node] = level
            for arc in self._into[node]:
                if tail[arc] in inside:
                    entering -= 1
                else:
                    entering += 1
                    paid_from[arc] = level
                    heapq.heappush(heap, (level + unpaid[arc], tail[arc]))
        self._rim[terminal] = [arc for arc in paid_from if tail[arc] not in inside]
        if sizes:
            # An arc is paid from when its head joined the set until its tail did.
            for arc, start in paid_from.items():
                unpaid[arc] -= inside.get(tail[arc], level) - start
            order = np.fromiter(inside, np.int64, len(inside))
            self.sets += [order[:size] for size in sizes]
        return entering


class _DenseGrower:
    """As `_Grower`, with all the arcs of a node taken at once."""

    def __init__(self, graph: SteinerGraph) -> None:
        self.sets: list[Ints] = []
        self.weights: list[float] = []
        self.unpaid = graph.arc_cost.copy()
        self._active, self._tail, self._head = graph.terminal.copy(), graph.tail, graph.head
        self._into = members(graph.head)
        self._order = {terminal: [terminal] for terminal in graph.terminals.tolist()}
        self._rim = {terminal: self._into[terminal] for terminal in self._order}

    def grow(self, terminal: int, most_arcs: float) -> int:
        unpaid, tail, order = self.unpaid, self._tail, self._order[terminal]
        paid = [self._rim[terminal]]
        joined_at, reached_at = np.full((2, len(self._active)), math.inf)
        joined_at[order] = 0.0
        np.minimum.at(reached_at, tail[paid[0]], unpaid[paid[0]])
        sizes, level, entering = [], 0.0, len(paid[0])
        while True:
            node = int(reached_at.argmin())
            if reached_at[node] > level:
                if entering > most_arcs:
                    break
                self.weights.append(float(reached_at[node]) - level)
                level = float(reached_at[node])
                sizes.append(len(order))
            if self._active[node]:
                self._active[terminal], entering = False, 0
                break
            order.append(node)
            joined_at[node], reached_at[node] = level, math.inf
            arcs = self._into[node][joined_at[tail[self._into[node]]] == math.inf]
            reached_at[tail[arcs]] = np.minimum(reached_at[tail[arcs]], level + unpaid[arcs])
            entering += 2 * len(arcs) - len(self._into[node])
            paid.append(arcs)
        arcs = np.concatenate(paid)
        unpaid[arcs] -= np.minimum(joined_at[tail[arcs]], level) - joined_at[self._head[arcs]]
        self._rim[terminal] = arcs[joined_at[tail[arcs]] == math.inf]
        nodes = np.array(order)
        self.sets += [nodes[:size] for size in sizes]
        return entering
