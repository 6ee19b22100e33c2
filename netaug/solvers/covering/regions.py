"""Improving a large plan one region at a time, with the rest of it held fixed."""

import heapq
from collections.abc import Callable, Iterator

import numpy as np

from netaug.arrays import Ints
from netaug.solvers.control import TOLERANCE, Control
from netaug.solvers.covering.problem import Family, Problem
from netaug.solvers.covering.relaxation import NOISE, Solution
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.listed import Keyed

# From a problem, a plan for it and links to start from, to a plan that costs no more.
Improver = Callable[[Problem, Links, Links], Links]


def improve_by_region(
    family: Family,
    links: Links,
    plan: Links,
    guide: Solution,
    size: int,
    improve: Improver,
    control: Control,
) -> Iterator[Links]:
    """Yield ever cheaper plans from `links`, which include the plan's.

    Regions of `size` nodes lie around the links that the plan has and the guiding LP would not.
    """
    near: list[list[tuple[float, int]]] = [[] for _ in range(family.nodes)]
    for u, v, cost in zip(links.u.tolist(), links.v.tolist(), links.cost.tolist(), strict=True):
        near[u].append((cost, v))
        near[v].append((cost, u))
    share = dict(zip(guide.links.key.tolist(), guide.x.tolist(), strict=True))
    unwanted = 1 - np.array([share.get(key, 0.0) for key in plan.key.tolist()])
    suspects = plan[np.argsort(-unwanted * plan.cost, kind="stable")]
    suspects = suspects[np.isin(suspects.key, plan.key[unwanted > NOISE])]
    searched = np.zeros(family.nodes, dtype=bool)
    for u, v in zip(suspects.u.tolist(), suspects.v.tolist(), strict=True):
        if control.expired:
            return
        if searched[u] and searched[v]:
            continue
        region = _nearest(near, (u, v), size)
        searched[region[: len(region) // 2]] = True  # the rim had too little room to move
        freed = np.isin(plan.u, region) | np.isin(plan.v, region)
        better = _solve_again(family, links, plan[~freed], plan[freed], improve)
        if better.total < plan[freed].total * (1 - TOLERANCE):
            plan = Links.join(plan[~freed], better)
            yield plan


def _nearest(near: list[list[tuple[float, int]]], starts: tuple[int, int], size: int) -> Ints:
    reached: dict[int, None] = {}
    heap = sorted((0.0, start) for start in starts)
    while heap and len(reached) < size:
        distance, node = heapq.heappop(heap)
        if node not in reached:
            reached[node] = None
            for cost, other in near[node]:
                heapq.heappush(heap, (distance + cost, other))
    return np.array(list(reached))


def _solve_again(
    family: Family, links: Links, fixed: Links, freed: Links, improve: Improver
) -> Links:
    rest, node_of = family.given(fixed)
    links = links[~np.isin(links.key, fixed.key) & (node_of[links.u] != node_of[links.v])]
    # The keys are kept, since a family may know a link's risks by its key.
    pool = Keyed(links[np.argsort(links.key)])
    offered = links.mapped(node_of)
    start = offered[np.isin(links.key, freed.key)]
    return pool.links(improve(Problem(rest, node_of, pool), start, offered).key)
