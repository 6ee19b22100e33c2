"""The order of the steps, from a first tree to a proof."""

import itertools

import numpy as np

from netaug.arrays import Floats
from netaug.solvers.control import Control
from netaug.solvers.incumbent import Incumbent
from netaug.solvers.steiner.best_tree import BestTree
from netaug.solvers.steiner.branching import branch_and_cut, follow
from netaug.solvers.steiner.directed_cuts import DirectedCuts
from netaug.solvers.steiner.graph import SteinerGraph
from netaug.solvers.steiner.reductions import building, connected_part, surcharges

IDLE_ROOTS = 3  # ascents in a row that may shrink the graph by little, before the LP takes over
LITTLE = 0.95  # of the edges are left
FRESH_START = 0.6  # the LP starts anew once its reduced costs leave only this share of the edges
UNPAID_WEIGHT = 1000  # makes a tree keep to the arcs that an ascent paid in full
SHAKING_WORK, MOST_SHAKES = 1_000_000, 20  # a shake takes about terminals times edges
CORE_ROOTS, LARGEST_CORE = 2, 0.7
LP_ROUNDS_PER_CORE = 5


def cheapest_tree(graph: SteinerGraph, control: Control, *, step: float, prove: bool) -> Incumbent:
    """Search a connected graph. Without `prove`, stop after one ascent.

    Every cost is a whole multiple of `step`, if that is not 0.
    """
    best = BestTree(building(graph, graph.edges.cost == 0), control, step)
    if best.has_few_terminals:
        best.shake()
    _shrink(best, prove=prove)
    if prove:
        _shake(best)
        while not best.settled and _relax(best):
            _shrink(best, prove=False)
    return best


def _shrink(best: BestTree, *, prove: bool) -> None:
    """Ascend from one root after another, for bounds, for trees, and to rule out edges."""
    idle = 0
    for roots in itertools.count() if prove else range(1):
        if best.settled or idle == (IDLE_ROOTS if best.has_few_terminals else 1):
            return
        edges = len(best.graph.edges)
        bound, surcharge = _ascend(best, polish=False)
        _search_core(best, surcharge, width=1.5 + roots / 2)
        best.narrow(best.hopeful(bound, surcharge))
        idle = idle + 1 if len(best.graph.edges) > LITTLE * edges else 0


def _ascend(best: BestTree, *, polish: bool) -> tuple[float, Floats]:
    """Return a bound on the graph and what each edge adds to it, and try the tree they point to."""
    graph, ascent = best.graph, best.ascend()
    best.grow(ascent.root, graph.arc_cost + UNPAID_WEIGHT * ascent.reduced_cost, polish=polish)
    return ascent.bound, surcharges(graph, ascent.root, ascent.reduced_cost)


def _shake(best: BestTree) -> None:
    work = len(best.graph.terminals) * (1 + len(best.graph.edges))
    for _ in range(min(MOST_SHAKES, SHAKING_WORK // work) if best.has_few_terminals else 0):
        best.shake()


def _search_core(best: BestTree, surcharge: Floats, width: float) -> None:
    """Seek a better tree among the edges of the trees so far, and `width` times as many others."""
    graph = best.graph
    if best.settled or not best.has_few_terminals:
        return
    tried = best.tried | np.isin(graph.source.key, best.links.key)
    kept = np.isin(graph.edges.key, graph.edge_of[tried])
    kept |= surcharge <= np.sort(surcharge)[: 1 + int(width * kept.sum())][-1]
    if kept.mean() > LARGEST_CORE or (small := connected_part(graph, kept)) is None:
        best.shake()
        return
    core = BestTree(small, best.control.for_part(), best.step, int(best.random.integers(2**31)))
    core.improve(best.links)
    for _ in range(CORE_ROOTS):
        if not core.settled:
            core.narrow(core.hopeful(*_ascend(core, polish=True)))
    best.improve(core.links)
    best.tried = core.tried


def _relax(best: BestTree) -> bool:
    """Search to the end, or return True where the graph has shrunk enough to start anew."""
    graph, rounds = best.graph, itertools.count(1)
    lp = DirectedCuts(graph, best.ascend(), best.value - graph.spent)
    while not best.settled and (optimum := lp.solve(best.control)):
        best.prove(graph.spent + optimum.cost)
        surcharge = surcharges(graph, lp.root, lp.reduced_costs())
        follow(best, lp.root, optimum, polish=best.has_few_terminals)
        if next(rounds) % LP_ROUNDS_PER_CORE == 0:
            _search_core(best, surcharge, width=2)
        if best.settled:
            break
        if (hopeful := best.hopeful(optimum.cost, surcharge)).mean() < FRESH_START:
            best.narrow(hopeful)
            return True
        if not lp.add_violated(optimum, best.control):
            follow(best, lp.root, optimum, polish=True)
            branch_and_cut(best, lp)
            break
    return False
