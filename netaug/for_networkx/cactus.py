"""All minimum cuts, as a networkx graph."""

from collections.abc import Hashable
from itertools import pairwise
from typing import TYPE_CHECKING

from netaug.errors import InputError
from netaug.for_networkx.numbering import numbered
from netaug.model.network import Network
from netaug.solvers.cuts.cactus import minimum_cuts
from netaug.solvers.cuts.classes import connectivity
from netaug.solvers.cuts.graph import Graph, members

if TYPE_CHECKING:
    import networkx


def minimum_cut_cactus(network: "Network | networkx.Graph") -> "networkx.Graph":
    """All minimum cuts of a connected network, as a cactus. For odd connectivity it is a tree.

    Each bridge of the cactus, and each two edges of one cycle, stand for a minimum cut. A node's
    "sites" are the site ids or graph nodes that lie there, and may be none. The graph's
    "connectivity" is the size of those cuts.
    """
    import networkx

    if isinstance(network, Network):
        names: list[Hashable] = [site.id for site in network.sites]
        graph = Graph(len(names), *network.arrays.ends.T)
    elif network.is_directed():
        raise InputError("The graph is directed. Use its to_undirected() instead.")
    else:
        names, graph = list(network), numbered(network)[0]
    k = connectivity(graph)
    if not k:
        raise InputError("Minimum cuts need a network of two or more sites, all in one piece.")
    cactus = minimum_cuts(graph, k)
    result = networkx.Graph(connectivity=k)
    result.add_nodes_from(range(cactus.nodes), sites=frozenset())
    for sites in members(cactus.node_of):
        result.nodes[cactus.node_of[sites[0]]]["sites"] = frozenset(names[at] for at in sites)
    for cycle in cactus.cycles:
        result.add_edges_from(pairwise([*cycle, cycle[0]]))
    return result
