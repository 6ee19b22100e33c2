"""The family of cuts that too few edges cross."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netaug.arrays import Floats, Ints
from netaug.solvers.control import Control
from netaug.solvers.covering.rows import Cut, Row
from netaug.solvers.cuts.chains import chains
from netaug.solvers.cuts.classes import classes
from netaug.solvers.cuts.flows import Journal, Residual, depth_first, has_paths, sweep, take_back
from netaug.solvers.cuts.graph import Graph, members
from netaug.solvers.pools.links import Links

SHORTFALL = 1e-5  # a cut that lacks less than this is within the LP's tolerance
SIDES_PER_NODE = 100  # in one round; nested cuts could otherwise take quadratic memory


@dataclass(frozen=True)
class ThinCuts:
    """Every cut that parts two nodes of one `group` needs `k` edges and links.

    Every candidate must have both its ends in one group.
    """

    graph: Graph
    k: int
    group: Ints
    depth: int

    @property
    def nodes(self) -> int:
        return self.graph.nodes

    def first_rows(self) -> list[Row]:
        lacking = (self.k - self.graph.degrees()).astype(int)
        lacking[np.bincount(self.group)[self.group] < 2] = 0
        return [
            Cut.around(node, self.nodes, int(lacking[node[0]])) for node in np.argwhere(lacking > 0)
        ]

    def violated(self, links: Links, x: Floats, control: Control) -> list[Row] | None:
        whole = self.graph.plus(links.u, links.v)
        room = whole.residual(np.concatenate([np.ones(len(self.graph.u)), x]))
        rows: list[Row] = []
        budget = SIDES_PER_NODE * self.nodes
        for order in self._orders(room, whole):
            journal: Journal = []
            for _, side in sweep(room, order, self.k - SHORTFALL, journal):
                if control.expired:
                    return None
                if side is not None:
                    rows.append(self._row(np.fromiter(side, np.int64, len(side))))
                    budget -= len(side)
                    if budget < 0:
                        return rows
            if len(self._groups) > 1:
                take_back(room, journal)
        return rows

    def tight(self, links: Links, x: Floats, control: Control) -> list[Row]:
        whole = self.graph.plus(links.u, links.v)
        room = whole.residual(np.concatenate([np.ones(len(self.graph.u)), x]))
        order = depth_first(room, int(whole.degrees().argmax()))
        inside: list[Ints] = list(np.arange(self.nodes)[:, None])
        budget = SIDES_PER_NODE * self.nodes
        for chain in chains(room, order, self.k + SHORTFALL):
            for step, layer in enumerate(chain):
                inside.append(np.concatenate([inside[part] for part in layer + [-1] * (step > 0)]))
                budget -= len(inside[-1])
            if control.expired or budget < 0:
                break
        size = np.bincount(self.group)
        return [
            self._row(side)
            for side in inside[self.nodes :]
            if len(side) > 1 and (np.bincount(self.group[side], minlength=len(size)) % size).any()
        ]

    def pruned(self, plan: Links, control: Control) -> Links:
        whole = self.graph.plus(plan.u, plan.v)
        room, degree = whole.residual(), whole.degrees().tolist()
        kept = np.ones(len(plan), dtype=bool)
        order = np.argsort(-plan.cost, kind="stable")
        for link, u, v in np.column_stack([order, plan.u[order], plan.v[order]]).tolist():
            if control.expired:
                break
            if min(degree[u], degree[v]) > self.k and has_paths(room, u, v, self.k + 1):
                kept[link] = False
                for end, other in (u, v), (v, u):
                    degree[end] -= 1
                    room[end][other] -= 1
                    if not room[end][other]:
                        del room[end][other]
        return plan[kept]

    def given(self, built: Links) -> "tuple[ThinCuts, Ints]":
        whole = self.graph.plus(built.u, built.v)
        node_of = classes(whole, self.k)
        group = np.empty(node_of.max() + 1, dtype=np.int64)
        group[node_of] = self.group
        return ThinCuts(whole.contracted(node_of), self.k, group, self.depth), node_of

    def _row(self, side: Ints) -> Row:
        inside = np.zeros(self.nodes, dtype=bool)
        inside[side] = True
        across = np.count_nonzero(inside[self.graph.u] != inside[self.graph.v])
        return Cut.around(side, self.nodes, self.k - int(across))

    def _orders(self, room: Residual, whole: Graph) -> list[list[int]]:
        """Each group's nodes, depth first from a node that is unlikely to be on a small side."""
        rank, reached = np.full(self.nodes, -1), 0
        for root in np.argsort(-whole.degrees(), kind="stable").tolist():
            if rank[root] < 0:
                piece = depth_first(room, root)
                rank[piece] = np.arange(reached, reached + len(piece))
                reached += len(piece)
        return [nodes[np.argsort(rank[nodes])].tolist() for nodes in self._groups]

    @cached_property
    def _groups(self) -> list[Ints]:
        partnered = np.flatnonzero(np.bincount(self.group)[self.group] > 1)
        return [partnered[nodes] for nodes in members(self.group[partnered])]
