"""Star-shaped instances, solved exactly as edge covers (Lemma 6, Proposition 8)."""

from collections import defaultdict

import numpy as np
import rustworkx

from netaug.arrays import Floats, Ints, components, least_per_group
from netaug.solvers.pools.links import Links
from netaug.solvers.wtap.tree import Tree

WEIGHT_BITS = 60  # rustworkx matches by whole weights


def cover_star_shaped(tree: Tree, links: Links) -> Links:
    """The cheapest cover, where every link's path meets the root and so leaves decide it.

    Give each leaf its cheapest link, then pair leaves wherever one link serves both for less.
    """
    is_leaf = tree.edges & (tree.degree == 1)
    ends = np.concatenate([links.u, links.v])
    cheapest = least_per_group(ends, np.tile(links.cost, 2))
    own = np.zeros(len(tree), dtype=np.int64)
    own[ends[cheapest]] = cheapest % max(len(links), 1)
    pairs = links[is_leaf[links.u] & is_leaf[links.v]].cheapest_per_pair()
    saving = links.cost[own[pairs.u]] + links.cost[own[pairs.v]] - pairs.cost
    pairs, saving = pairs[saving > 0], saving[saving > 0]
    matched = pairs[_heaviest_matching(len(tree), pairs, saving)]
    is_leaf[matched.u] = is_leaf[matched.v] = False
    return Links.join(matched, links[own[is_leaf]]).distinct()


def _heaviest_matching(nodes: int, edges: Links, weight: Floats) -> Ints:
    """Positions in `edges`. Matching takes cubic time, so each component goes by itself."""
    whole = [int(share * 2**WEIGHT_BITS) for share in weight / weight.max(initial=0)]
    by_component = defaultdict(list)
    for edge, component in enumerate(components(nodes, edges.u, edges.v)[edges.u].tolist()):
        by_component[component].append(edge)
    matched = []
    for members in by_component.values():
        ends = np.unique([edges.u[members], edges.v[members]], return_inverse=True)[1]
        graph: rustworkx.PyGraph[None, int] = rustworkx.PyGraph()
        graph.extend_from_weighted_edge_list(zip(*ends.tolist(), members, strict=True))
        pairs = rustworkx.max_weight_matching(graph, weight_fn=whole.__getitem__)
        matched += [graph.get_edge_data(u, v) for u, v in pairs]
    return np.array(sorted(matched), dtype=np.int64)
