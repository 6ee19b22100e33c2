"""Improving a cover one region at a time, with the rest of it held fixed."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from netaug.arrays import Floats, Ints, Mask, among
from netaug.solvers.control import TOLERANCE
from netaug.solvers.exact.odd_cuts import OddCuts
from netaug.solvers.exact.relaxation import Relaxation
from netaug.solvers.pools.links import Links
from netaug.solvers.threads import AT_ONCE
from netaug.solvers.wtap.best_cover import BestCover
from netaug.solvers.wtap.duals import Duals
from netaug.solvers.wtap.tree import Tree

# Given a cover and which of its links may go, the links to put in their place.
Replace = Callable[[Links, Mask], Links]


def improve_by_regions(
    best: BestCover, relaxation: Relaxation, size: int, replace: Replace
) -> None:
    """One pass over regions of about `size` nodes, those that hold most of the gap first."""
    region = _grow_regions(best.instance.tree, relaxation.links, size)
    wasted = np.bincount(region, _waste(best, relaxation.proof.duals))
    order = np.argsort(-wasted, kind="stable")[: np.count_nonzero(wasted > 0)]
    with ThreadPoolExecutor(AT_ONCE) as threads:
        for at in range(0, len(order), AT_ONCE):
            if best.settled:
                return
            cover = best.links
            freed = [
                (region[cover.u] == r) | (region[cover.v] == r) for r in order[at : at + AT_ONCE]
            ]
            for old, new in zip(
                freed, threads.map(replace, [cover] * len(freed), freed), strict=True
            ):
                if new.total < cover[old].total:
                    # Two regions may each count on a link that the other drops; `offer` checks.
                    kept = best.links[~among(best.links.key, cover.key[old])]
                    best.offer(Links.join(kept, new))


def _grow_regions(tree: Tree, nearby: Links, size: int) -> Ints:
    """Return each node's region: that of the centre the fewest tree edges and nearby links away."""
    ends = np.hstack([[np.arange(len(tree)), tree.parent], [nearby.u, nearby.v]])
    graph = sparse.csr_array((np.ones(ends.shape[1]), tuple(ends)), shape=(len(tree),) * 2)
    random = np.random.default_rng(size)
    count = max(2, len(tree) // size)
    centres = random.choice(len(tree), count, replace=False)
    nearest = dijkstra(
        graph,
        directed=False,
        indices=centres,
        unweighted=True,
        min_only=True,
        return_predecessors=True,
    )[2]
    return np.unique(nearest, return_inverse=True)[1]


def _waste(best: BestCover, duals: Duals[OddCuts]) -> Floats:
    """The gap, spread over the nodes where the cover breaks complementary slackness."""
    tree, links, cuts = best.instance.tree, best.links, duals.rows
    coverage = tree.coverage(links.u, links.v)
    slack = cuts.on_links(links).sum(axis=1) + cuts.on_edges @ coverage - cuts.least
    waste = duals.of_edges * np.maximum(coverage - 1, 0)
    waste += cuts.on_edges.T @ (slack * duals.of_rows / (cuts.least - 1))
    waste += np.bincount(links.u, duals.prices().reduced_costs(links), len(tree))
    return np.where(waste > TOLERANCE * best.value / len(tree), waste, 0)
