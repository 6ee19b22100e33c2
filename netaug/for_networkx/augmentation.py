"""A stand-in for `networkx.k_edge_augmentation`."""

import math
import operator
import time
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from netaug.arrays import Floats
from netaug.for_networkx.numbering import numbered
from netaug.solvers.connectivity.problem import AugmentationProblem
from netaug.solvers.connectivity.reach import reach, seed_links
from netaug.solvers.control import Control
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.methods import choose_method
from netaug.solvers.pools.all_pairs import AllPairs
from netaug.solvers.pools.listed import Listed
from netaug.solvers.pools.pool import Pool
from netaug.verification import check_classes

if TYPE_CHECKING:
    import networkx

Edge: TypeAlias = tuple[Hashable, Hashable]

TIME_LIMIT = 60.0


def k_edge_augmentation(
    G: "networkx.Graph",  # noqa: N803 (networkx's name)
    k: int,
    avail: Mapping[Any, Any] | Iterable[Any] | None = None,
    weight: str | None = None,
    partial: bool = False,
) -> Iterator[Edge]:
    """Yield the cheapest edges that make `G` k-edge-connected, in place of networkx's function.

    `avail` holds the edges that may be added: (u, v), (u, v, cost), (u, v, data) with the cost in
    `data[weight]`, or a mapping from (u, v) to cost. Without it, any two nodes that are not yet
    neighbours may be joined, at a cost of 1. In a multigraph, an entry may double an edge.

    Where `k` is out of reach, this raises `networkx.NetworkXUnfeasible` unless `partial`, which
    connects every two nodes as well as `avail` can. After a minute it settles for the best edges
    so far; `netaug.plan` has a time limit to set, and tells the gap.
    """
    import networkx

    if G.is_directed():
        raise networkx.NetworkXNotImplemented("not implemented for directed type")
    return _augmenting_edges(G, k, avail, "weight" if weight is None else weight, partial)


def _augmenting_edges(given: Any, k: int, avail: Any, weight: str, partial: bool) -> Iterator[Edge]:
    import networkx

    if k <= 0:
        raise ValueError(f"k must be a positive integer, not {k}")
    k = math.ceil(k)
    graph, number = numbered(given)
    offered = None if avail is None else _offers(given, avail, weight)
    pool = _unjoined_pairs(graph) if offered is None else _listed(offered, number)
    # No cut can outgrow all the edges that there are, and a larger k would only slow the search.
    edges = len(graph.u) + (graph.nodes if offered is None else len(offered))
    problem = AugmentationProblem.of(graph, pool, min(k, edges + 1))
    if not partial and (graph.nodes < 2 or (problem and not _in_reach(problem))):
        raise networkx.NetworkXUnfeasible(f"no available edges make the graph {k}-edge-connected")
    if problem is None:
        return
    augmentation = problem.solve(choose_method("auto"), Control(time.monotonic() + TIME_LIMIT))
    links = pool.links(np.sort(augmentation.cover.keys))
    built = graph.plus(links.u, links.v)
    check_classes(
        zip(built.u.tolist(), built.v.tolist(), strict=True),
        problem.k,
        augmentation.class_of.tolist(),
    )
    if offered is None:
        nodes = list(given)
        yield from ((nodes[u], nodes[v]) for u, v in zip(links.u, links.v, strict=True))
    else:
        yield from (offered[key][0] for key in links.key)


def _in_reach(problem: AugmentationProblem) -> bool:
    """Tell whether the pool can reach k, so that no time goes into an unwanted partial answer."""
    graph, k, itself = problem.graph, problem.k, np.arange(problem.graph.nodes)
    seeds = seed_links(graph, k, problem.pool, itself)
    return not reach(graph, k, problem.pool, itself, seeds)[1].any()


def _unjoined_pairs(graph: Graph) -> Pool:
    return AllPairs(
        positions=np.zeros((graph.nodes, 2)),
        usable=np.ones(graph.nodes, dtype=bool),
        barred=np.column_stack([graph.u, graph.v]),
        tariff=np.ones_like,
        geographic=False,
    )


def _offers(given: Any, avail: Any, weight: str) -> list[tuple[Edge, float]]:
    """The edges that may be added, as they were written, and their costs."""
    import networkx

    rows = avail
    # A graph's view of its edges is a mapping too, but stands for the edges that it yields.
    if isinstance(avail, Mapping) and not isinstance(avail, networkx.reportviews.OutEdgeView):
        rows = ((*edge[:2], cost) for edge, cost in avail.items())
    offers = []
    for u, v, *rest in rows:
        cost = rest[-1] if rest else 1
        cost = float(cost[weight] if isinstance(cost, Mapping) else cost)
        if math.isnan(cost):
            raise ValueError(f"the weight of the available edge {(u, v)!r} is not a number")
        if u not in given or v not in given:
            raise networkx.NodeNotFound(f"the available edge {(u, v)!r} has an end that G lacks")
        if u != v:
            offers.append(((u, v), cost))
    if given.is_multigraph():
        return offers
    cheapest: dict[frozenset[Hashable], tuple[Edge, float]] = {}
    for edge, cost in sorted(offers, key=operator.itemgetter(1)):
        if not given.has_edge(*edge):
            cheapest.setdefault(frozenset(edge), (edge, cost))
    return list(cheapest.values())


def _listed(offered: list[tuple[Edge, float]], number: dict[Hashable, int]) -> Pool:
    ends = np.array([(number[u], number[v]) for (u, v), _ in offered], dtype=np.int64)
    u, v = ends.reshape(-1, 2).T
    return Listed(u, v, _usable_costs(np.array([cost for _, cost in offered], dtype=float)))


def _usable_costs(cost: Floats) -> Floats:
    """networkx takes any weights. These keep their order, and are finite and not negative."""
    finite = np.isfinite(cost)
    shifted = np.maximum(cost - cost[finite].min(initial=0), 0)
    return np.asarray(np.minimum(shifted, 2 * shifted[finite].sum() + 1))
