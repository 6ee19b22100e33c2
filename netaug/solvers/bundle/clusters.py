"""Small bundles around clusters of fractional links, where the bundle LP gains on the cut LP."""

from collections.abc import Iterator

import numpy as np

from netaug.arrays import Mask
from netaug.solvers.bundle.pair import Pair
from netaug.solvers.exact.parts import edge_groups

MOST_LINKS = 40
# Each bundle costs a pass over the nodes whenever links are priced.
MOST_NODE_PASSES = 500_000


def fractional_clusters(whole: Pair) -> Iterator[Mask]:
    """Edge sets that only one cluster of fractional links covers, the dearest clusters first."""
    rest = whole.keeping(whole.left_by(whole.z.links[whole.z.x > 1 - 1e-6]))
    links = rest.z.links
    group = edge_groups(rest.tree, links)
    of_link = group[np.maximum(links.u, links.v)]  # the edge above the later end is on the path
    count, cost = np.bincount(of_link), np.bincount(of_link, links.cost * rest.z.x)
    small = np.flatnonzero((count > 0) & (count <= MOST_LINKS))
    for cluster in small[np.argsort(-cost[small])][: MOST_NODE_PASSES // len(whole.tree)]:
        yield rest.in_whole(group == cluster)
