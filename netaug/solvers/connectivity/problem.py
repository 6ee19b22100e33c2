"""Edge-connectivity augmentation, by the solver that fits the graph's thin cuts."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from netaug.arrays import Ints
from netaug.errors import InputError
from netaug.solvers.connectivity.joining import join_pieces
from netaug.solvers.control import Control
from netaug.solvers.cuts.bridges import bridge_tree
from netaug.solvers.cuts.cactus import Cactus, minimum_cuts
from netaug.solvers.cuts.classes import classes, connectivity
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.methods import Method
from netaug.solvers.pools.pool import Pool
from netaug.solvers.wtap.instance import Cover, Instance
from netaug.solvers.wtap.reductions import solve_reduced

CACTUS_TIME = 0.15  # of the limit


@dataclass(frozen=True)
class Augmentation:
    """The links, and by node a number shared by the nodes that then have k paths between them."""

    cover: Cover
    class_of: Ints


@dataclass(frozen=True)
class AugmentationProblem:
    """A graph to raise from its connectivity `today`, which is below `k`, with the pool's links."""

    graph: Graph
    pool: Pool
    today: int
    k: int

    @classmethod
    def of(cls, graph: Graph, pool: Pool, k: int) -> "AugmentationProblem | None":
        """Return the problem, or None if the graph is k-edge-connected already."""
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
            why = "This network is in several pieces (`islands='separate'` takes each alone)"
        elif self.k > self.today + 1:
            why = f"From {self.today} to {self.k} is more than one step"
        else:
            why = f"From {self.today} to {self.k} the cuts can cross"
        raise InputError(
            "The theorem behind `method='bundle'` holds where the cuts form a tree: from an odd "
            f"connectivity to the next. {why}. Use `method='auto'`, which proves its own bound."
        )

    def solve(self, method: Method, control: Control) -> Augmentation:
        self.check(method)
        graph, pool = self.graph, self.pool
        if self.k == 1:
            piece_of = graph.pieces()
            links, bound, group = join_pieces(piece_of, pool, control)
            return Augmentation(
                Cover(links.key, links.total, bound, {"cuts": "pieces"}), group[piece_of]
            )
        if (self.today, self.k) == (1, 2):
            bridges = bridge_tree(graph.nodes, np.column_stack([graph.u, graph.v]))
            return _solve_tree(Instance(bridges.tree, bridges.node_of, pool), method, control)
        cactus = self._cactus(method, control) if self.k == self.today + 1 else None
        if cactus and self.is_tree:
            return _solve_tree(Instance(*cactus.tree(), pool), method, control)
        # Imported here, since trees are the common case and need none of it.
        from netaug.solvers.connectivity.general import cover_thin_cuts

        node_of = cactus.node_of if cactus else classes(graph, self.k)
        graph, k = (cactus.graph(), 3) if cactus else (graph.contracted(node_of), self.k)
        depth, prove = self.k - self.today, method.name != "fast"
        cover, group = cover_thin_cuts(graph, k, depth, pool, node_of, control, prove=prove)
        record = {"cuts": "cactus" if cactus else "general", **cover.record}
        return Augmentation(replace(cover, record=record), group[node_of])

    def _cactus(self, method: Method, control: Control) -> Cactus | None:
        """List all minimum cuts, or None if that is slow. Only the paper's method waits."""
        seconds = max(CACTUS_TIME * control.seconds_left, 0.2)
        deadline = math.inf if method.name == "bundle" else time.monotonic() + seconds
        try:
            return minimum_cuts(self.graph, self.today, deadline)
        except TimeoutError:
            return None


def augment(graph: Graph, pool: Pool, k: int, method: Method, control: Control) -> Augmentation:
    """Choose the cheapest links that make the graph k-edge-connected, or as nearly as any can."""
    if problem := AugmentationProblem.of(graph, pool, k):
        return problem.solve(method, control)
    return Augmentation(Cover(np.empty(0, dtype=np.int64), 0, 0), graph.pieces())


def _solve_tree(instance: Instance, method: Method, control: Control) -> Augmentation:
    cover = solve_reduced(instance, method.solver, control)
    return Augmentation(cover, instance.keeping(~instance.coverable()).node_of)
