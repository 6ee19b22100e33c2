"""The second rounding (Lemma 17), for pairs that nearly fall apart at their centre."""

import numpy as np

from netaug.solvers.bundle.constraints import Bundles
from netaug.solvers.bundle.pair import Pair
from netaug.solvers.pools.links import Links
from netaug.solvers.wtap.fast import up_link_rounds
from netaug.solvers.wtap.instance import Instance


def round_branches(pair: Pair, bundles: Bundles) -> Links | None:
    """Cover each branch at the root exactly. None if time ran out.

    The cost is at most c(z in) + 2 c(z cross) if x meets the branches' bundle constraints.
    """
    tree, instance, control = pair.tree, bundles.instance, bundles.control
    edge = np.arange(len(tree))
    is_leaf = tree.stop == edge + 1
    leaves_below = tree.subtree_sums(is_leaf.astype(np.int64))
    keys, on_path = [], tree.edges.copy()
    for top in np.flatnonzero(tree.edges & (tree.parent == 0) & (leaves_below > 1)):
        if control.expired:
            return None
        branch = (top <= edge) & (edge < tree.stop[top])
        keys.append(bundles.cheapest_cover(pair.in_whole(branch)).keys)
        on_path &= ~branch
    if on_path.any():
        # In a branch that is a path every link is an up-link. So one up-link cover solves all
        # such branches, and by Lemma 3 the cut LP meets their constraints already.
        paths = pair.keeping(on_path)
        on_paths = Instance(paths.tree, paths.node_of[instance.node_of], instance.pool)
        *_, last = up_link_rounds(on_paths, control)
        keys.append(last.cover.key)
    return instance.links(np.concatenate(keys))
