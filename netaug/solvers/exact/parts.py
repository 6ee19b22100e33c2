"""Reductions of a listed instance: forced links, dominated links and edges, independent parts."""

from dataclasses import dataclass

import numpy as np

from netaug.arrays import Ints, Mask, components
from netaug.solvers.pools.links import Links
from netaug.solvers.wtap.tree import Tree

SMALL_PART = 100  # edges; smaller parts are solved together, as each solve has a fixed cost
MOST_PASSES = 20  # a long chain can give up one link a pass, and the LP does that faster


@dataclass(frozen=True)
class Part:
    """A tree to cover, the links that can help, and the node that each original node became."""

    tree: Tree
    links: Links
    node_of: Ints

    def keeping(self, edges: Mask) -> "Part":
        tree, new = self.tree.keeping(edges)
        links = self.links.mapped(new).without_loops().cheapest_per_pair()
        return Part(tree, links, new[self.node_of])


def reduce(tree: Tree, links: Links, edges: Mask) -> tuple[Ints, Part]:
    """The keys of links that a cheapest cover of `edges` can be taken to hold, and what is left."""
    part = Part(tree, links, np.arange(len(tree))).keeping(edges)
    forced = [links.key[:0]]
    for _ in range(MOST_PASSES):
        tree, links = part.tree, part.links
        coverage = tree.coverage(links.u, links.v)
        sole = links[tree.passes(coverage == 1, links.u, links.v)]
        done = (tree.coverage(sole.u, sole.v) > 0) | _dominated_edges(tree, links)
        if not done.any():
            break
        forced.append(sole.key)
        part = part.keeping(~done)
    return np.concatenate(forced), part


def independent_sets(part: Part) -> Ints:
    """By edge, a number from 1 that all edges of any one link share. Small sets come first."""
    label = edge_groups(part.tree, part.links)
    size = np.bincount(label)
    by_size = np.argsort(size, kind="stable")
    batch = np.empty(len(size), dtype=np.int64)
    batch[by_size] = np.cumsum(size[by_size]) // SMALL_PART
    return np.concatenate([[0], 1 + np.unique(batch[label[1:]], return_inverse=True)[1]])


def edge_groups(tree: Tree, links: Links) -> Ints:
    """By edge, its component when the edges of each link are joined."""
    onward, turns = _continuations(tree, links)
    edge = np.flatnonzero(onward > 0)
    return components(len(tree), *np.hstack([[edge, tree.parent[edge]], turns]))


def _dominated_edges(tree: Tree, links: Links) -> Mask:
    """Edges that every link of a neighbouring edge covers. Of two alike, the upper one."""
    coverage = tree.coverage(links.u, links.v)
    onward, _ = _continuations(tree, links)
    dominated: Mask = (onward > 0) & (onward == coverage[tree.parent]) & (onward < coverage)
    dominated[tree.parent[(onward > 0) & (onward == coverage)]] = True
    return dominated


def _continuations(tree: Tree, links: Links) -> tuple[Ints, Ints]:
    """By edge, how many links also cover the edge above. And the sibling edges that links join."""
    top = tree.lca(links.u, links.v)
    ends, tops = np.array([links.u, links.v]), np.array([top, top])
    climbs = ends != tops
    last = np.zeros_like(ends)
    last[climbs] = tree.child_towards(tops[climbs], ends[climbs])
    stopping = np.bincount(last[climbs], minlength=len(tree))
    return tree.coverage(links.u, links.v).astype(np.int64) - stopping, last[:, climbs.all(axis=0)]
