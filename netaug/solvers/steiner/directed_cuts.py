"""The directed cut LP, whose bound is nearly always the optimum (Koch and Martin, 1998).

There is a column per arc, and then one per node for the arcs that enter it.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from netaug.arrays import Floats, Ints
from netaug.solvers.control import Control
from netaug.solvers.cuts.flows import Residual, depth_first, sweep
from netaug.solvers.highs import Program, cost_scale
from netaug.solvers.steiner.ascent import Ascent
from netaug.solvers.steiner.graph import SteinerGraph

NOISE = 1e-6
SHORTFALL = 1e-5  # a row that lacks less than this is within the LP's tolerance
FLOW_UNITS = 1_000_000  # scipy's flows are whole numbers
FIRST_ENTRIES = 10_000_000  # arcs at the nodes of all the sets that the LP starts from
FEW_FLOWS = 100  # narrow sets take a flow through the whole graph for each terminal
IDLE_ROUNDS = 5  # a row that is slack for this long leaves the LP


@dataclass(frozen=True)
class Optimum:
    cost: float
    of_arc: Floats
    of_node: Floats


class DirectedCuts:
    """It starts from the sets of an ascent, and so from its bound."""

    def __init__(self, graph: SteinerGraph, ascent: Ascent, tree_cost: float) -> None:
        self.graph, self.root = graph, ascent.root
        arcs, nodes = len(graph.tail), graph.nodes
        self._scale = cost_scale(tree_cost, nodes)
        self._heads, self._tails = _marking(graph.head, nodes), _marking(graph.tail, nodes)
        self._lower = np.concatenate([np.zeros(arcs), graph.terminal])
        self._upper = np.append(graph.head != self.root, np.ones(nodes))
        self._lower[arcs + self.root] = self._upper[arcs + self.root] = 0
        self._program = Program(presolve="off")
        cost = np.append(graph.arc_cost * self._scale, np.zeros(nodes))
        self._program.add_columns(cost, lower=self._lower, upper=self._upper)
        itself = -sparse.eye_array(nodes)
        self._program.add_rows(sparse.hstack([self._heads.T, itself]), 0, 0)
        self._no_optional_leaf = sparse.hstack([self._tails.T, itself]).tocsr()[~graph.terminal]
        self._rows = sparse.csr_array((0, arcs + nodes))
        self._least, self._idle = np.empty(0), np.empty(0)
        stride = 1 + sum(map(len, ascent.sets)) * arcs // nodes // FIRST_ENTRIES
        self._add_cuts(ascent.sets[::stride])

    def require(self, choices: dict[int, bool]) -> None:
        """Settle these columns, and leave the others free."""
        lower, upper = self._lower.copy(), self._upper.copy()
        lower[list(choices)] = upper[list(choices)] = list(choices.values())
        self._program.bound_columns(np.arange(len(lower)), lower, upper)

    def solve(self, control: Control) -> Optimum | None:
        """Solve over the rows so far. None if time ran out or HiGHS failed."""
        relaxed, arcs = self._program.solve_relaxed(control), len(self.graph.tail)
        if relaxed is None:
            impossible = not control.expired and self._program.infeasible
            return Optimum(np.inf, np.empty(0), np.empty(0)) if impossible else None
        slack = self._rows @ relaxed.values > self._least + NOISE
        self._idle = (self._idle + 1) * slack
        return Optimum(relaxed.objective / self._scale, *np.split(relaxed.values, [arcs]))

    def reduced_costs(self) -> Floats:
        """By arc, the least that it adds to the last optimum."""
        return np.maximum(self._program.reduced_costs()[: len(self.graph.tail)], 0) / self._scale

    def add_violated(self, optimum: Optimum, control: Control) -> int:
        """Add rows that the optimum breaks, and return how many. Rows long idle make way."""
        idle = self._idle >= IDLE_ROUNDS
        self._program.delete_rows(self._program.rows - len(idle) + np.flatnonzero(idle))
        self._rows = self._rows[~idle]
        self._least, self._idle = self._least[~idle], self._idle[~idle]
        before = len(self._least)
        self._add_edge_rows(optimum)
        self._add_cuts(self._short_sets(optimum.of_arc, control))
        if len(self._least) == before:  # these slow the LP down, so they come last
            values = np.append(optimum.of_arc, optimum.of_node)
            self._add(self._no_optional_leaf[self._no_optional_leaf @ values < -SHORTFALL], 0)
        return len(self._least) - before

    def _add_edge_rows(self, optimum: Optimum) -> None:
        """An edge is used no more than either of its ends."""
        graph, arcs = self.graph, len(self.graph.tail)
        used = np.tile(optimum.of_arc.reshape(2, -1).sum(axis=0), 2)
        over = used > optimum.of_node[graph.tail] + SHORTFALL
        arc = np.flatnonzero(over & (graph.tail != self.root))
        both_ways = _marking(arc, arcs) + _marking((arc + arcs // 2) % arcs, arcs)
        self._add(sparse.hstack([-both_ways, self._tails[arc]]), 0)

    def _short_sets(self, share: Floats, control: Control) -> list[Ints]:
        """Return sets that hold a terminal and are entered by less than one arc."""
        graph, used = self.graph, share > NOISE / 10
        room: Residual = {node: {} for node in range(graph.nodes)}
        ends = np.column_stack([graph.tail, graph.head])[used].tolist()
        for (tail, head), amount in zip(ends, share[used].tolist(), strict=True):
            room[head][tail] = amount
            room[tail].setdefault(head, 0.0)
        reached = [node for node in depth_first(room, self.root) if graph.terminal[node]]
        order = list(dict.fromkeys([*reached, *graph.terminals.tolist()]))
        sets: list[Ints] = []
        for terminal, (_, side) in zip(
            order[1:], sweep(room, order, 1 - SHORTFALL, []), strict=True
        ):
            if side is not None and not control.expired:
                sets.append(np.array(list(side)))
                if len(order) <= FEW_FLOWS:
                    sets += self._narrow_set(share, terminal)
        return list({np.sort(nodes).tobytes(): nodes for nodes in sets}.values())

    def _narrow_set(self, share: Floats, terminal: int) -> list[Ints]:
        """Return a short set that few arcs enter, if one is found. Those are hard to slip past."""
        graph = self.graph
        room = graph.matrix((np.maximum(share, 0) * FLOW_UNITS).astype(np.int32) + 1)
        left = room - csgraph.maximum_flow(room, self.root, terminal).flow > 0
        nodes = csgraph.breadth_first_order(left.T, terminal, return_predecessors=False)
        entering = np.isin(graph.head, nodes) & ~np.isin(graph.tail, nodes)
        return [nodes.astype(np.int64)] if share[entering].sum() < 1 - SHORTFALL else []

    def _add_cuts(self, sets: list[Ints]) -> None:
        if sets:
            nodes, first = np.concatenate(sets), np.cumsum([0, *map(len, sets)])
            shape = len(sets), self.graph.nodes
            member = sparse.csr_array((np.ones(len(nodes)), nodes, first), shape=shape)
            entering = member @ (self._heads - self._tails).T > 0
            self._add(sparse.hstack([entering, sparse.csr_array(shape)]), 1)

    def _add(self, rows: Any, least: float) -> None:
        self._program.add_rows(rows, least)
        self._rows = sparse.vstack([self._rows, rows], format="csr")
        self._least = np.append(self._least, np.full(rows.shape[0], least))
        self._idle = np.append(self._idle, np.zeros(rows.shape[0]))


def _marking(column: Ints, columns: int) -> Any:
    """Return a sparse matrix with a row for each of these columns, and a 1 in it there."""
    count = len(column)
    return sparse.csr_array((np.ones(count), column, np.arange(count + 1)), shape=(count, columns))
