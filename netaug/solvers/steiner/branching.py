"""Branch and cut on the directed cut LP."""

import heapq
import math

import numpy as np

from netaug.solvers.steiner.best_tree import BestTree
from netaug.solvers.steiner.directed_cuts import NOISE, DirectedCuts, Optimum


def branch_and_cut(best: BestTree, lp: DirectedCuts) -> None:
    """Split on nodes, or else on arcs, in the branch of least bound first."""
    waiting: list[tuple[float, list[tuple[int, bool]]]] = [(best.bound, [])]
    closed = math.inf  # the least bound of a branch that was not split
    while waiting and not best.settled:
        bound, choices = heapq.heappop(waiting)
        lp.require(dict(choices))
        bound, column = _explore(best, lp, bound)
        if column is None:
            closed = min(closed, bound)
        else:
            for used in True, False:
                heapq.heappush(waiting, (bound, [*choices, (column, used)]))
        best.prove(min(closed, waiting[0][0] if waiting else math.inf))


def follow(best: BestTree, root: int, optimum: Optimum, *, polish: bool) -> None:
    """Try the tree in which an edge is the shorter, the more of it the optimum uses."""
    share = np.tile(optimum.of_arc.reshape(2, -1).sum(axis=0), 2)
    best.grow(root, best.graph.arc_cost * np.maximum(1 - share, NOISE), polish=polish)


def _explore(best: BestTree, lp: DirectedCuts, bound: float) -> tuple[float, int | None]:
    """Return a bound on the branch, and the column to split it on if it needs that."""
    while best.can_improve_on(bound) and (optimum := lp.solve(best.control)):
        bound = max(bound, best.graph.spent + optimum.cost)
        if best.can_improve_on(bound) and not lp.add_violated(optimum, best.control):
            follow(best, lp.root, optimum, polish=best.has_few_terminals)
            return bound, _least_whole(optimum) if best.can_improve_on(bound) else None
    return bound, None


def _least_whole(optimum: Optimum) -> int | None:
    """Return the column of the node that is nearest to half used, or else of such an arc."""
    for first, share in (len(optimum.of_arc), optimum.of_node), (0, optimum.of_arc):
        doubt = np.minimum(share, 1 - share)
        if doubt.max() > NOISE:
            return first + int(doubt.argmax())
    return None
