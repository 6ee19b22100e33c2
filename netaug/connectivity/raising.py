"""Which solver fits a graph's thin cuts."""

from dataclasses import dataclass, replace

import numpy as np

from netaug.arrays import Ints
from netaug.candidates.pool import Pool
from netaug.control import Control
from netaug.cuts.bridges import bridge_tree
from netaug.cuts.cactus import minimum_cuts
from netaug.cuts.classes import classes, connectivity
from netaug.cuts.graph import Graph
from netaug.errors import InputError
from netaug.methods import Method
from netaug.wtap.instance import Cover, Instance
from netaug.wtap.reductions import solve_reduced


@dataclass(frozen=True)
class Raised:
    """The links, and by node a number shared by the nodes that then have k paths between them."""

    cover: Cover
    class_of: Ints


@dataclass(frozen=True)
class Task:
    """A graph to raise from its connectivity `today`, which is below `k`, with the pool's links."""

    graph: Graph
    pool: Pool
    today: int
    k: int

    @classmethod
    def of(cls, graph: Graph, pool: Pool, k: int) -> "Task | None":
        """None if the graph needs nothing."""
        today = connectivity(graph, k)
        return cls(graph, pool, today, k) if graph.nodes > 1 and today < k else None

    @property
    def is_tree(self) -> bool:
        """Minimum cuts of odd size never cross."""
        return self.today % 2 == 1 and self.k == self.today + 1

    def check(self, method: Method) -> None:
        if method.name != "bundle" or self.is_tree:
            return
        if not self.today:
            why = "This network is in several pieces (--islands separate takes each alone)"
        elif self.k > self.today + 1:
            why = f"From {self.today} to {self.k} is more than one step"
        else:
            why = f"From {self.today} to {self.k} the cuts can cross"
        raise InputError(
            "The theorem behind --method bundle holds where the cuts form a tree: from an odd "
            f"connectivity to the next. {why}. Use --method auto, which proves its own bound."
        )

    def solve(self, method: Method, control: Control) -> Raised:
        self.check(method)
        if self.is_tree:
            return self._solve_tree(method, control)
        if self.k == 1:
            from netaug.connectivity.joining import join_pieces

            node_of = self.graph.pieces()
            links, bound, group = join_pieces(node_of, self.pool, control)
            cover = Cover(links.key, links.total, bound, {"cuts": "pieces"})
            return Raised(cover, group[node_of])
        # Imported here, since trees are the common case and need none of it.
        from netaug.connectivity.general import cover_thin_cuts

        depth = self.k - self.today
        if depth == 1:
            cactus = minimum_cuts(self.graph, self.today)
            graph, k, node_of = cactus.graph(), 3, cactus.node_of
        else:
            node_of = classes(self.graph, self.k)
            graph, k = self.graph.contracted(node_of), self.k
        prove = method.name != "fast"
        cover, group = cover_thin_cuts(graph, k, depth, self.pool, node_of, control, prove=prove)
        record = {"cuts": "cactus" if depth == 1 else "general", **cover.record}
        return Raised(replace(cover, record=record), group[node_of])

    def _solve_tree(self, method: Method, control: Control) -> Raised:
        graph = self.graph
        if self.today == 1:
            bridges = bridge_tree(graph.nodes, np.column_stack([graph.u, graph.v]))
            instance = Instance(bridges.tree, bridges.node_of, self.pool)
        else:
            instance = Instance(*minimum_cuts(graph, self.today).tree(), self.pool)
        cover = solve_reduced(instance, method.solver, control)
        return Raised(cover, instance.keeping(~instance.coverable()).node_of)
