"""What a network lacks once links are built, and whether a plan says so truly."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Literal, TypeAlias

import rustworkx

from netaug.errors import VerificationError
from netaug.network import Network
from netaug.network.notices import counted
from netaug.result import Plan, Unprotected
from netaug.target import LARGEST_K, Target
from netaug.verification.paths import Edge, thin_cuts

Pair = tuple[str, str]
SimpleGraph: TypeAlias = "rustworkx.PyGraph[str, None]"


def count_pieces(network: Network) -> int:
    return int(rustworkx.number_connected_components(_graph(network, ())[0]))


def find_bridges(network: Network, links: Iterable[Pair] = ()) -> list[Pair]:
    """The spans and links whose cut would split the network once the links are built."""
    graph, copies = _graph(network, links)
    return [(graph[u], graph[v]) for u, v in _bridges(graph, copies)]


def edge_connectivity(
    network: Network,
    links: Iterable[Pair] = (),
    *,
    islands: Literal["join", "separate"] = "join",
    up_to: int = LARGEST_K,
) -> int:
    """The fewest cuts that part two sites (of one piece, if "separate"), or `up_to` if less.

    It is 0 where there are no two such sites.
    """
    links = list(links)
    if len(network.sites) <= (count_pieces(network) if islands == "separate" else 1):
        return 0
    for k in range(up_to):
        if open_cuts(network, links, Target(k=k + 1, islands=islands)):
            return k
    return up_to


def open_cuts(network: Network, links: Iterable[Pair], target: Target) -> list[Unprotected]:
    """Where the network, with the links built, falls short of the target. Empty if nowhere.

    There is an entry for each piece apart from the largest, and then one for each pair of sites
    whose spans or links lie in a cut of fewer than k. Its reason names that cut.
    """
    k = 1 + edge_connectivity(network, islands=target.islands) if target.k == "next" else target.k
    graph, copies = _graph(network, links)
    cuts, found = _thin_cuts(graph, copies, k), []
    if target.islands == "join":
        largest, *others = _pieces(graph) or [[]]
        for piece in others:
            reason = f"a piece of {counted(len(piece), 'site')} is apart from the rest"
            found.append(
                Unprotected(source=graph[piece[0]], target=graph[largest[0]], reason=reason)
            )
    elif cuts:
        today = _pieces(_graph(network, ())[0])
        home = {site: piece[0] for piece in today for site in piece}
        cuts = {(u, v): cut for (u, v), cut in cuts.items() if home[u] == home[v]}
    for (u, v), cut in sorted(cuts.items()):
        reason = _name_cut(network, (u, v), cut, copies)
        found.append(Unprotected(source=graph[u], target=graph[v], reason=reason))
    return found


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


def check_classes(edges: Iterable[Edge], k: int, class_of: Sequence[int]) -> None:
    """Raise VerificationError if fewer than `k` cuts part two nodes that are said to be alike."""
    graph: SimpleGraph = rustworkx.PyGraph()
    graph.add_nodes_from([""] * len(class_of))
    copies = _connect(graph, edges)
    home = {node: piece[0] for piece in _pieces(graph) for node in piece}
    apart = len({(label, home[node]) for node, label in enumerate(class_of)}) > len(set(class_of))
    if apart or any(class_of[u] == class_of[v] for u, v in _thin_cuts(graph, copies, k)):
        raise VerificationError(
            "The edges were withheld, as they fall short. This is a bug in netaug."
        )


def _thin_cuts(graph: SimpleGraph, copies: Counter[Edge], k: int) -> dict[Edge, list[Edge]]:
    cuts = {edge: [edge] for edge in _bridges(graph, copies)} if k > 1 else {}
    if k > 2:
        cuts |= thin_cuts({edge: copies[edge] for edge in copies if edge not in cuts}, k)
    return cuts


def _name_cut(network: Network, edge: Edge, cut: list[Edge], copies: Counter[Edge]) -> str:
    def times(edge: Edge) -> str:
        return f" (all {copies[edge]} in parallel)" if copies[edge] > 1 else ""

    others = [other for other in cut if other != edge]
    if not others and copies[edge] == 1:
        return "its cut splits the network"
    names = [f"it{times(edge)}"]
    for u, v in others:
        names.append(f"{network.sites[u].label!r} - {network.sites[v].label!r}{times((u, v))}")
    return f"cutting {' and '.join(names)} splits the network"


def _bridges(graph: SimpleGraph, copies: Counter[Edge]) -> list[Edge]:
    found = sorted((min(pair), max(pair)) for pair in rustworkx.bridges(graph))
    return [edge for edge in found if copies[edge] == 1]


def _pieces(graph: SimpleGraph) -> list[list[int]]:
    """The largest comes first."""
    pieces = map(sorted, rustworkx.connected_components(graph))
    return sorted(pieces, key=lambda piece: (-len(piece), piece[0]))


def _graph(network: Network, links: Iterable[Pair]) -> tuple[SimpleGraph, Counter[Edge]]:
    """The simple graph, and how many spans and links each of its edges stands for."""
    graph: SimpleGraph = rustworkx.PyGraph()
    number = {site.id: graph.add_node(site.id) for site in network.sites}
    pairs = [*((span.source, span.target) for span in network.spans), *links]
    return graph, _connect(graph, ((number[source], number[target]) for source, target in pairs))


def _connect(graph: SimpleGraph, ends: Iterable[Edge]) -> Counter[Edge]:
    copies = Counter((u, v) if u < v else (v, u) for u, v in ends if u != v)
    graph.add_edges_from_no_data(list(copies))
    return copies
