"""Protecting each piece of a graph on its own, with links that stay inside it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from netaug.arrays import Ints
from netaug.solvers.connectivity.problem import Augmentation, AugmentationProblem
from netaug.solvers.control import Control, Progress
from netaug.solvers.cuts.graph import Graph, members
from netaug.solvers.methods import Method
from netaug.solvers.pools.all_pairs import AllPairs
from netaug.solvers.pools.listed import Listed
from netaug.solvers.pools.pool import Pool
from netaug.solvers.pools.ruled import Ruled
from netaug.solvers.wtap.instance import Cover


@dataclass(frozen=True)
class Island:
    """A piece with its nodes numbered anew. `nodes` has their numbers in the whole graph."""

    nodes: Ints
    graph: Graph


def islands_of(graph: Graph) -> list[Island]:
    """The pieces of two nodes or more, smallest first."""
    piece, graph = graph.pieces(), graph.contracted(np.arange(graph.nodes))
    nodes = [some for some in members(piece) if len(some) > 1]
    islands = []
    for some, edges in zip(nodes, members(piece[graph.u]), strict=True):
        u, v = np.searchsorted(some, [graph.u[edges], graph.v[edges]])
        islands.append(Island(some, Graph(len(some), u, v)))
    return sorted(islands, key=lambda island: len(island.nodes))


def augment_separately(
    graph: Graph, pool: Pool, k: int, method: Method, control: Control
) -> Augmentation:
    islands = islands_of(graph)
    work = [
        (island.nodes, problem, whole_keys)
        for island, (own, whole_keys) in zip(
            islands, _pools(pool, islands, graph.nodes), strict=True
        )
        if (problem := AugmentationProblem.of(island.graph, own, k))
    ]
    problems = [problem for _, problem, _ in work]
    for problem in problems:
        problem.check(method)
    results = _solve_all(problems, method, control)
    class_of = graph.pieces()
    keys: list[Ints] = [np.empty(0, dtype=np.int64)]
    for (nodes, _, whole_keys), augmentation in zip(work, results, strict=True):
        class_of[nodes] = class_of.max() + 1 + augmentation.class_of
        keys.append(whole_keys(augmentation.cover.keys))
    covers = [augmentation.cover for augmentation in results]
    record = {
        "islands": [{"sites": len(n), **c.record} for (n, *_), c in zip(work, covers, strict=True)]
    }
    return Augmentation(Cover(np.concatenate(keys), *_totals(covers), record), class_of)


def _solve_all(
    problems: list[AugmentationProblem], method: Method, control: Control
) -> list[Augmentation]:
    """Share the time by size. What is left over goes to the pieces that ran out of theirs."""
    results: dict[int, Augmentation] = {}
    waiting = list(range(len(problems)))
    for _ in range(2):
        cut_short, size = [], sum(problems[at].graph.nodes for at in waiting)
        for at in waiting:
            if at in results and control.expired:
                break
            nodes = problems[at].graph.nodes
            # Small pieces seldom use their share, so each may take some of the others'.
            share = max(nodes / size, min(0.1, 10 * nodes / size))
            part = control.for_part(gap=control.gap, seconds=share * control.seconds_left)
            if control.listener and at == waiting[-1]:
                others = [
                    augmentation.cover for other, augmentation in results.items() if other != at
                ]
                part = replace(part, listener=_adding(*_totals(others), control))
            new = problems[at].solve(method, part)
            results[at] = _better(results.get(at, new), new)
            cover, size = results[at].cover, size - nodes
            if part.expired and not control.close_enough(cover.cost, cover.lower_bound):
                cut_short.append(at)
        waiting = cut_short
    return list(results.values())


def _better(old: Augmentation, new: Augmentation) -> Augmentation:
    best = min(old, new, key=lambda augmentation: augmentation.cover.cost)
    bound = max(old.cover.lower_bound, new.cover.lower_bound)
    return replace(best, cover=replace(best.cover, lower_bound=bound))


def _totals(covers: list[Cover]) -> tuple[float, float]:
    return math.fsum(one.cost for one in covers), math.fsum(one.lower_bound for one in covers)


def _adding(cost: float, bound: float, control: Control) -> Callable[[Progress], None]:
    return lambda now: control.report(cost + now.cost, bound + now.lower_bound)


def _pools(
    pool: Pool, islands: list[Island], nodes: int
) -> Iterator[tuple[Pool, Callable[[Ints], Ints]]]:
    """For each island, the candidates inside it, and the way from their keys to the pool's."""
    island_of, place = np.full(nodes, -1), np.zeros(nodes, dtype=np.int64)
    for number, island in enumerate(islands):
        island_of[island.nodes], place[island.nodes] = number, np.arange(len(island.nodes))

    def inside_each(u: Ints, v: Ints) -> list[Ints]:
        home = np.where(island_of[u] == island_of[v], island_of[u], -1)
        order: Ints = np.argsort(home, kind="stable")
        return np.split(order, np.searchsorted(home[order], np.arange(len(islands))))[1:]

    if isinstance(pool, Listed):
        for rows in inside_each(pool.u, pool.v):
            yield Listed(place[pool.u[rows]], place[pool.v[rows]], pool.cost[rows]), rows.take
    elif isinstance(pool, AllPairs):
        for island, rows in zip(islands, inside_each(*pool.barred.T), strict=True):
            yield _pairs_among(pool, island.nodes, place[pool.barred[rows]])
    elif isinstance(pool, Ruled):
        for island in islands:
            yield pool.among(island.nodes)
    else:
        raise TypeError(f"a {type(pool).__name__} cannot be split by piece")


def _pairs_among(pool: AllPairs, sites: Ints, barred: Ints) -> tuple[Pool, Callable[[Ints], Ints]]:
    own = replace(pool, positions=pool.positions[sites], usable=pool.usable[sites], barred=barred)

    def whole_keys(keys: Ints) -> Ints:
        links = own.links(keys).mapped(sites)
        return pool.between(links.u, links.v).key

    return own, whole_keys
