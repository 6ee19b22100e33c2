"""What a network lacks once links are built."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Literal, TypeAlias

import rustworkx

from netaug.errors import VerificationError
from netaug.model.network import Network
from netaug.model.notices import counted
from netaug.model.results import Unprotected
from netaug.model.site_lookup import protected
from netaug.model.target import LARGEST_K, Target
from netaug.verification.chosen import cuts_among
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
    protect: tuple[str, ...] = (),
    up_to: int = LARGEST_K,
) -> int:
    """The fewest cuts that part two sites (of one piece, if "separate"), or `up_to` if less.

    It is 0 where there are no two such sites.
    """
    links = list(links)
    if len(network.sites) <= (count_pieces(network) if islands == "separate" else 1):
        return 0
    if protect and islands == "separate" and not _chosen_by_piece(network, (), protect)[1]:
        return 0
    for k in range(up_to):
        if open_cuts(network, links, Target(k=k + 1, islands=islands, protect=protect)):
            return k
    return up_to


def open_cuts(network: Network, links: Iterable[Pair], target: Target) -> list[Unprotected]:
    """Where the network, with the links built, falls short of the target. Empty if nowhere.

    There is an entry for each piece apart from the largest, and then one for each pair of sites
    whose spans or links lie in a cut of fewer than k. Its reason names that cut.
    """
    k = target.k
    if k == "next":
        k = 1 + edge_connectivity(network, islands=target.islands, protect=target.protect)
    if target.protect:
        return _open_among_chosen(network, list(links), k, target)
    graph, copies = _graph(network, links)
    cuts, points = _thin_cuts(graph, copies, k), []
    if target.islands == "join":
        largest, *others = _pieces(graph) or [[]]
        for piece in others:
            reason = f"a piece of {counted(len(piece), 'site')} is apart from the rest"
            points.append(
                Unprotected(source=graph[piece[0]], target=graph[largest[0]], reason=reason)
            )
    elif cuts:
        today = _pieces(_graph(network, ())[0])
        home = {site: piece[0] for piece in today for site in piece}
        cuts = {(u, v): cut for (u, v), cut in cuts.items() if home[u] == home[v]}
    for (u, v), cut in sorted(cuts.items()):
        reason = _name_cut(network, (u, v), cut, copies)
        points.append(Unprotected(source=graph[u], target=graph[v], reason=reason))
    return points


def _open_among_chosen(
    network: Network, links: list[Pair], k: int, target: Target
) -> list[Unprotected]:
    graph, copies = _graph(network, links)
    joined, points = target.islands == "join", []
    sets, several = _chosen_by_piece(network, links if joined else (), target.protect)
    for sites in sets[1:] if joined else ():
        reason = f"a piece with {counted(len(sites), 'protected site')} is apart from the rest"
        points.append(Unprotected(source=graph[sites[0]], target=graph[sets[0][0]], reason=reason))
    for (u, v), cut in sorted(cuts_among(copies, _bridges(graph, copies), k, several).items()):
        names = " and ".join(f"{_label(network, edge)}{_times(copies[edge])}" for edge in cut)
        bridge = cut == [(u, v)] and copies[u, v] == 1
        reason = "its cut parts protected sites" if bridge else f"cutting {names} parts them"
        points.append(Unprotected(source=graph[u], target=graph[v], reason=reason))
    return points


def _chosen_by_piece(
    network: Network, links: Iterable[Pair], protect: Sequence[str]
) -> tuple[list[list[int]], list[list[int]]]:
    """The chosen sites of each piece that has any, the most first, and of each that has two."""
    chosen = protected(network, protect)
    sets = [
        [site for site in piece if chosen[site]] for piece in _pieces(_graph(network, links)[0])
    ]
    sets = sorted(filter(None, sets), key=len, reverse=True)
    return sets, [sites for sites in sets if len(sites) > 1]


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
    others = [other for other in cut if other != edge]
    if not others and copies[edge] == 1:
        return "its cut splits the network"
    names = [f"it{_times(copies[edge])}"]
    names += [f"{_label(network, other)}{_times(copies[other])}" for other in others]
    return f"cutting {' and '.join(names)} splits the network"


def _label(network: Network, edge: Edge) -> str:
    return " - ".join(repr(network.sites[end].label) for end in edge)


def _times(copies: int) -> str:
    return f" (all {copies} in parallel)" if copies > 1 else ""


def _bridges(graph: SimpleGraph, copies: Counter[Edge]) -> list[Edge]:
    edges = sorted((min(pair), max(pair)) for pair in rustworkx.bridges(graph))
    return [edge for edge in edges if copies[edge] == 1]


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
