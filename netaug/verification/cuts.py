"""What a network lacks once links are built."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Literal

import rustworkx

from netaug.errors import VerificationError
from netaug.model.hubs import demanded
from netaug.model.network import Network
from netaug.model.notices import counted
from netaug.model.results import Pair, Unprotected
from netaug.model.site_lookup import protected
from netaug.model.splices import is_splice
from netaug.model.target import LARGEST_K, Target
from netaug.verification.chosen import cuts_among
from netaug.verification.graphs import (
    SimpleGraph,
    bridges_of,
    connect,
    graph_of,
    label_of,
    pieces_of,
    times,
)
from netaug.verification.hubs import open_to_hubs
from netaug.verification.paths import Edge, thin_cuts


def count_pieces(network: Network, hubs: Sequence[str] = ()) -> int:
    """Count the pieces. All those with a hub are one."""
    return int(rustworkx.number_connected_components(graph_of(network, (), hubs)[0]))


def find_bridges(network: Network, links: Iterable[Pair] = ()) -> list[Pair]:
    """The spans and links whose cut would split the network once the links are built."""
    graph, copies = graph_of(network, links)
    return [(graph[u], graph[v]) for u, v in bridges_of(graph, copies)]


def edge_connectivity(
    network: Network,
    links: Iterable[Pair] = (),
    *,
    islands: Literal["join", "separate"] = "join",
    protect: tuple[str, ...] = (),
    hubs: tuple[str, ...] = (),
    up_to: int = LARGEST_K,
) -> int:
    """The fewest cuts that part two sites (of one piece, if "separate"), or `up_to` if less.

    With `hubs`, the fewest that part a site from all of those. It is 0 where there is none to part.
    """
    links, target = list(links), Target(islands=islands, protect=protect, hubs=hubs)
    if _nothing_to_part(network, target):
        return 0
    for k in range(up_to):
        if open_cuts(network, links, replace(target, k=k + 1)):
            return k
    return up_to


def connectivity_for(
    network: Network, target: Target, links: Iterable[Pair] = (), *, up_to: int = LARGEST_K
) -> int:
    """Return the edge connectivity among the sites that the target is about."""
    return edge_connectivity(
        network,
        links,
        islands=target.islands,
        protect=target.protect,
        hubs=target.hubs,
        up_to=up_to,
    )


def _nothing_to_part(network: Network, target: Target) -> bool:
    separate = target.islands == "separate"
    if target.hubs:
        return bool(demanded(network, target).sum() == len(target.hubs))
    if target.protect and separate:
        return not _chosen_by_piece(network, (), target.protect)[1]
    return len(network.sites) <= (count_pieces(network) if separate else 1)


def open_cuts(network: Network, links: Iterable[Pair], target: Target) -> list[Unprotected]:
    """Where the network, with the links built, falls short of the target. Empty if nowhere.

    There is an entry for each piece apart from the largest, and then one for each pair of sites
    whose spans or links lie in a cut of fewer than k. Its reason names that cut.
    """
    k = target.k
    if k == "next":
        k = 1 + connectivity_for(network, target)
    if target.hubs:
        return open_to_hubs(network, links, k, target)
    if target.protect:
        return _open_among_chosen(network, list(links), k, target)
    graph, copies = graph_of(network, links)
    cuts, points = _thin_cuts(graph, copies, k), []
    if target.islands == "join":
        largest, *others = pieces_of(graph) or [[]]
        for piece in others:
            size = sum(not is_splice(network.sites[site]) for site in piece) or len(piece)
            reason = f"a piece of {counted(size, 'site')} is apart from the rest"
            points.append(
                Unprotected(source=graph[piece[0]], target=graph[largest[0]], reason=reason)
            )
    elif cuts:
        today = pieces_of(graph_of(network, ())[0])
        home = {site: piece[0] for piece in today for site in piece}
        cuts = {(u, v): cut for (u, v), cut in cuts.items() if home[u] == home[v]}
    for (u, v), cut in sorted(cuts.items()):
        reason = _name_cut(network, (u, v), cut, copies)
        points.append(Unprotected(source=graph[u], target=graph[v], reason=reason))
    return points


def _open_among_chosen(
    network: Network, links: list[Pair], k: int, target: Target
) -> list[Unprotected]:
    graph, copies = graph_of(network, links)
    joined, points = target.islands == "join", []
    sets, several = _chosen_by_piece(network, links if joined else (), target.protect)
    for sites in sets[1:] if joined else ():
        reason = f"a piece with {counted(len(sites), 'protected site')} is apart from the rest"
        points.append(Unprotected(source=graph[sites[0]], target=graph[sets[0][0]], reason=reason))
    for (u, v), cut in sorted(cuts_among(copies, bridges_of(graph, copies), k, several).items()):
        names = " and ".join(f"{label_of(network, edge)}{times(copies[edge])}" for edge in cut)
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
        [site for site in piece if chosen[site]] for piece in pieces_of(graph_of(network, links)[0])
    ]
    sets = sorted(filter(None, sets), key=len, reverse=True)
    return sets, [sites for sites in sets if len(sites) > 1]


def check_classes(edges: Iterable[Edge], k: int, class_of: Sequence[int]) -> None:
    """Raise VerificationError if fewer than `k` cuts part two nodes that are said to be alike."""
    graph: SimpleGraph = rustworkx.PyGraph()
    graph.add_nodes_from([""] * len(class_of))
    copies = connect(graph, edges)
    home = {node: piece[0] for piece in pieces_of(graph) for node in piece}
    apart = len({(label, home[node]) for node, label in enumerate(class_of)}) > len(set(class_of))
    if apart or any(class_of[u] == class_of[v] for u, v in _thin_cuts(graph, copies, k)):
        raise VerificationError(
            "The edges were withheld, as they fall short. This is a bug in netaug."
        )


def _thin_cuts(graph: SimpleGraph, copies: Counter[Edge], k: int) -> dict[Edge, list[Edge]]:
    cuts = {edge: [edge] for edge in bridges_of(graph, copies)} if k > 1 else {}
    if k > 2:
        cuts |= thin_cuts({edge: copies[edge] for edge in copies if edge not in cuts}, k)
    return cuts


def _name_cut(network: Network, edge: Edge, cut: list[Edge], copies: Counter[Edge]) -> str:
    others = [other for other in cut if other != edge]
    if not others and copies[edge] == 1:
        return "its cut splits the network"
    names = [f"it{times(copies[edge])}"]
    names += [f"{label_of(network, other)}{times(copies[other])}" for other in others]
    return f"cutting {' and '.join(names)} splits the network"
