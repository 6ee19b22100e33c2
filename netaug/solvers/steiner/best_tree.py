"""The best tree so far, and the graph in which a cheaper one must lie.

The lesser of that tree's cost and a bound on that graph is a bound on all trees.
"""

import numpy as np

from netaug.arrays import Floats, Mask
from netaug.solvers.control import TOLERANCE, Control
from netaug.solvers.incumbent import Incumbent, rounded_up
from netaug.solvers.steiner.ascent import Ascent, ascend
from netaug.solvers.steiner.graph import SteinerGraph
from netaug.solvers.steiner.local_search import improved
from netaug.solvers.steiner.reductions import connected_part, reduced
from netaug.solvers.steiner.trees import first_tree, grown_tree

SHAKE = 0.3  # the share by which costs may be shaken
FEW_TERMINALS = 150  # with more, local search is slow and the LP is quick


class BestTree(Incumbent):
    """`tried` is by link of the graph's source: whether some good tree had it."""

    def __init__(self, graph: SteinerGraph, control: Control, step: float, seed: int = 0) -> None:
        self.graph = graph = reduced(graph, control)
        super().__init__(graph.links_of(first_tree(graph)), control, step=step)
        control.report(self.value, 0.0)
        self.prove((self.value + graph.spent) / 2 * (1 - TOLERANCE / 10))
        self.tried = np.zeros(len(graph.source), dtype=bool)
        self.random = np.random.default_rng(seed)
        self._in_vain: set[bytes] = set()

    @property
    def has_few_terminals(self) -> bool:
        return len(self.graph.terminals) <= FEW_TERMINALS

    def can_improve_on(self, bound: float) -> bool:
        """Tell whether trees that cost at least this much are worth a search."""
        least = rounded_up(min(bound, self.value), self.step)
        return not self.control.close_enough(self.value, least)

    def ascend(self) -> Ascent:
        """Prove a bound, from a root taken at random."""
        ascent = ascend(self.graph, self._any_terminal(), self.control)
        self.prove(self.graph.spent + ascent.bound)
        return ascent

    def grow(self, root: int, length: Floats, *, polish: bool) -> None:
        """Try the tree that grows under these lengths of the arcs."""
        if self.settled:
            return
        graph = self.graph
        tree = grown_tree(graph, root, length)
        self.improve(graph.links_of(tree))
        if polish and not self.settled:
            tree = improved(graph, tree, self._in_vain, self.control)
            self.improve(graph.links_of(tree))
        self.tried |= graph.holds(tree)

    def shake(self) -> None:
        """Try a tree under costs that are shaken, to get away from the trees so far."""
        graph = self.graph
        factor = self.random.uniform(1 - SHAKE, 1, graph.nodes)
        self.grow(self._any_terminal(), graph.arc_cost * factor[graph.head], polish=True)

    def hopeful(self, bound: float, surcharge: Floats) -> Mask:
        """Return the edges of cheaper trees, given a bound on the graph and what each edge adds."""
        cheaper = self.value * (1 + TOLERANCE / 10) - self.step
        return self.graph.spent + bound + surcharge <= cheaper

    def narrow(self, hopeful: Mask) -> None:
        """Keep only these edges."""
        if (graph := connected_part(self.graph, hopeful)) is None:
            self.prove(self.value)
            return
        self.graph = graph = reduced(graph, self.control)
        self.improve(graph.links_of(first_tree(graph)))
        self.prove(graph.spent)

    def _any_terminal(self) -> int:
        return int(self.random.choice(self.graph.terminals))
