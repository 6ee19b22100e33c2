"""Dropping the links that a cover can do without."""

import numpy as np

from netaug.candidates.links import Links
from netaug.wtap.tree import Tree


def drop_redundant(tree: Tree, links: Links) -> Links:
    """Drop links, dearest first, as long as every edge that was covered stays covered."""
    links = links.distinct().without_loops()
    coverage = tree.coverage(links.u, links.v)
    sole_cover = tree.path_sums(tree.root_sums(coverage == 1), links.u, links.v) > 0
    spare = np.flatnonzero(~sole_cover)
    spare = spare[np.argsort(-links.cost[spare], kind="stable")]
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
