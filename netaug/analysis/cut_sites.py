"""The sites whose loss splits the network, and how much each cuts off."""

import numpy as np
import rustworkx

from netaug.arrays import Floats
from netaug.model.gc_pause import collection_paused
from netaug.model.network import Network
from netaug.model.results import CutSite
from netaug.solvers.cuts.forest import Forest, graph_of


@collection_paused()
def rank_cut_sites(network: Network, weight: Floats) -> tuple[CutSite, ...]:
    """List the sites whose loss splits the network, those that cut off the most weight first.

    In the tree that joins each site to the blocks it lies in, the branches at a site are the
    parts that its loss leaves.
    """
    sites = len(network.sites)
    block_of = rustworkx.biconnected_components(graph_of(sites, network.arrays.ends))
    members = {(site, sites + block) for pair, block in block_of.items() for site in pair}
    ends = np.array(sorted(members), dtype=np.int64).reshape(-1, 2)
    blocks = np.zeros(max(block_of.values(), default=-1) + 1)
    forest = Forest.of(sites + len(blocks), ends)
    cutting = np.flatnonzero(np.bincount(ends[:, 0], minlength=sites) > 1)
    count, heavy = (
        _cut_off(forest, np.concatenate([of_site, blocks]))[forest.node_of[cutting]]
        for of_site in (np.ones(sites), weight)
    )
    return tuple(
        CutSite(
            id=network.sites[cutting[row]].id,
            name=network.sites[cutting[row]].name,
            sites_cut_off=int(count[row]),
            weight_cut_off=float(heavy[row]),
        )
        for row in np.lexsort((-count, -heavy)).tolist()
    )


def _cut_off(forest: Forest, weight: Floats) -> Floats:
    """By node, the weight of all its branches but the heaviest."""
    below, heaviest = forest.sides(weight)
    branches = heaviest + np.bincount(forest.tree.parent, below, len(below))
    np.maximum.at(heaviest, forest.tree.parent, below)
    return branches - heaviest
