"""The check on every plan. It shares no code with the solvers, so their faults cannot hide."""

import math
from collections import Counter
from collections.abc import Iterable

import rustworkx

from netaug.errors import VerificationError
from netaug.network import Network
from netaug.result import Plan, Unprotected
from netaug.target import Target

Pair = tuple[str, str]


def count_pieces(network: Network) -> int:
    return int(rustworkx.number_connected_components(_graph(network, ())[0]))


def find_bridges(network: Network, links: Iterable[Pair] = ()) -> list[Pair]:
    """The spans and links whose cut would split the network once the links are built."""
    graph, copies = _graph(network, links)
    found = sorted((min(pair), max(pair)) for pair in rustworkx.bridges(graph))
    return [(graph[u], graph[v]) for u, v in found if copies[u, v] == 1]


def open_cuts(network: Network, links: Iterable[Pair], target: Target) -> list[Unprotected]:
    """Where the network, with the links built, falls short of the target. Empty if nowhere."""
    return [
        Unprotected(source=source, target=end, reason="its cut splits the network")
        for source, end in find_bridges(network, links)
    ]


def check_plan(network: Network, plan: Plan) -> None:
    """Raise VerificationError unless the plan gives just the protection that it claims."""
    still_open = open_cuts(network, [(k.source, k.target) for k in plan.links], plan.target)
    found = {frozenset((cut.source, cut.target)) for cut in still_open}
    claimed = {frozenset((cut.source, cut.target)) for cut in plan.unprotected}
    faults = {
        "its weak points are not the ones it lists": found != claimed,
        "its status is wrong": bool(found) != (plan.status == "partial"),
        "its links do not add up to its cost": not math.isclose(
            math.fsum(link.cost for link in plan.links), plan.cost
        ),
        "its bound is above its cost": not 0 <= plan.lower_bound <= plan.cost,
    }
    for fault, present in faults.items():
        if present:
            raise VerificationError(f"The plan was withheld, as {fault}. This is a bug in netaug.")


def _graph(
    network: Network, links: Iterable[Pair]
) -> "tuple[rustworkx.PyGraph[str, None], Counter[tuple[int, int]]]":
    """The simple graph, and how many spans and links each of its edges stands for."""
    graph: rustworkx.PyGraph[str, None] = rustworkx.PyGraph()
    number = {site.id: graph.add_node(site.id) for site in network.sites}
    pairs = [*((span.source, span.target) for span in network.spans), *links]
    ends = ((number[source], number[target]) for source, target in pairs)
    copies = Counter((u, v) if u < v else (v, u) for u, v in ends if u != v)
    graph.add_edges_from_no_data(list(copies))
    return graph, copies
