"""Dropping the links that a cover can do without."""

import numpy as np

from netaug.arrays import Floats
from netaug.solvers.pools.links import Links
from netaug.solvers.wtap.tree import Tree


def drop_redundant(tree: Tree, links: Links, worth: Floats | None = None) -> Links:
    """Drop links, dearest first, as long as every edge that was covered stays covered.

    If `worth` is given, those of least worth go first.
    """
    order = np.lexsort((-links.cost, np.zeros(len(links)) if worth is None else worth))
    links = links[order[np.sort(np.unique(links.key[order], return_index=True)[1])]]
    links = links.without_loops()
    coverage = tree.coverage(links.u, links.v)
    sole_cover = tree.passes(coverage == 1, links.u, links.v)
    spare = np.flatnonzero(~sole_cover)
    paths: list[list[slice]] = [[] for _ in spare]
    for path, start, stop in np.transpose(tree.runs(links.u[spare], links.v[spare])).tolist():
        paths[path].append(slice(start, stop))
    kept = np.ones(len(links), dtype=bool)
    for link, runs in zip(spare, paths, strict=True):
        if all(coverage[run].min() > 1 for run in runs):
            kept[link] = False
            for run in runs:
                coverage[run] -= 1
    return links[kept]
