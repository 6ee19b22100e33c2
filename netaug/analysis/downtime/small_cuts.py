"""Downtime from the cuts of one or two cables, exactly, with a bound on all larger cuts.

It takes about linear time. Arrays over tree edges are indexed by the node below the edge.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from netaug.analysis.downtime.system import Bounds, System
from netaug.arrays import Floats, Ints, least_per_group
from netaug.solvers.wtap.tree import Tree

# scipy takes a length of 0 for no edge.
_SHORTEST = 1e-300


@dataclass(frozen=True)
class _Layout:
    """The tree of the most reliable paths from the hubs, and the chords: all other cables.

    `number` gives each of the system's nodes its tree node, or -1 if it reaches no hub.
    """

    tree: Tree
    number: Ints
    edge_down: Floats
    chords: Ints
    chord_down: Floats


def count_small_cuts(system: System) -> Bounds:
    """Bound each node's downtime, as if the system had no shared outages."""
    layout = _lay_out(system)
    tree = layout.tree
    edge_mark, chord_mark = _marks(layout)
    bridges = edge_mark == 0
    bridges_up = tree.root_sums(np.log1p(-layout.edge_down) * bridges)
    pairs_up, class_down = _pairs(layout, edge_mark, chord_mark)
    low = np.maximum(-np.expm1(bridges_up + tree.root_sums(pairs_up)), 0.0)
    larger = _larger_cuts(layout, layout.edge_down * ~bridges, class_down)
    high = np.minimum(low + larger, 1.0)
    return Bounds(np.append(low, 1.0)[layout.number], np.append(high, 1.0)[layout.number])


def _lay_out(system: System) -> _Layout:
    nodes, down = system.nodes, system.down
    u, v = np.sort(system.ends, axis=1).T
    best = least_per_group(u * nodes + v, down)
    graph = sparse.csr_array((down[best] + _SHORTEST, (u[best], v[best])), shape=(nodes, nodes))
    distance, before = csgraph.dijkstra(graph, directed=False, indices=0, return_predecessors=True)
    served = np.isfinite(distance)
    in_tree = np.zeros(len(down), dtype=bool)
    in_tree[best] = (before[u[best]] == v[best]) | (before[v[best]] == u[best])
    place = np.cumsum(served) - 1
    tree, tree_node = Tree.spanning(int(served.sum()), place[u[in_tree]], place[v[in_tree]])
    number = np.where(served, tree_node[place], -1)
    edge_down = np.zeros(len(tree))
    edge_down[np.maximum(number[u], number[v])[in_tree]] = down[in_tree]
    chords = ~in_tree & served[u] & (u != v)
    return _Layout(tree, number, edge_down, number[system.ends[chords]], down[chords])


def _marks(layout: _Layout) -> tuple[Ints, Ints]:
    """Mark the tree edges and the chords so that two cables form a cut just if their marks agree.

    Each chord gets a random mark, and each edge the XOR of the chords across it. A bridge has 0
    (Pritchard and Thurimella, 2011).
    """
    chord_mark = np.random.default_rng(0).integers(1, 2**63, size=len(layout.chords))
    at_node = np.zeros(len(layout.tree) + 1, dtype=np.int64)
    for end in layout.chords.T:
        np.bitwise_xor.at(at_node, end + 1, chord_mark)
    before = np.bitwise_xor.accumulate(at_node)
    return np.asarray(before[layout.tree.stop] ^ before[:-1]), chord_mark


def _pairs(layout: _Layout, edge_mark: Ints, chord_mark: Ints) -> tuple[Floats, Floats]:
    """By edge, what it adds to the log of surviving all cuts of two, and its class's summed `down`.

    The cables with one mark are a class, and lie round a ring. A node is cut off if one fails on
    its tree path and another on the rest of the ring. Classes share no cable, so they multiply.
    """
    edges = len(edge_mark)
    down = np.concatenate([layout.edge_down, layout.chord_down])
    class_of = np.unique(np.concatenate([edge_mark, chord_mark]), return_inverse=True)[1]
    log_up = np.log1p(-down)
    ring = np.bincount(class_of, log_up)[class_of]

    # A class's tree edges lie on at most two paths from the root, one after the other in preorder.
    order = np.argsort(class_of[:edges], kind="stable")
    follows = (np.diff(class_of[order]) == 0) & (order[1:] < layout.tree.stop[order[:-1]])
    first = np.maximum.accumulate(np.where(np.append(False, follows), 0, np.arange(edges)))
    running = np.append(0, np.cumsum(log_up[order]))

    def survives(path: Floats) -> Floats:
        both_ways_out = np.expm1(path) * np.expm1(ring[order] - path)
        return np.asarray(np.log1p(-np.clip(both_ways_out, 0, 1 - 1e-15)))

    added = np.zeros(edges)
    added[order] = survives(running[1:] - running[first]) - survives(running[:-1] - running[first])
    class_down = np.bincount(class_of, down).astype(float)
    return np.where(edge_mark == 0, 0.0, added), class_down[class_of[:edges]]


def _larger_cuts(layout: _Layout, ringed_down: Floats, class_down: Floats) -> Floats:
    """By node, a bound on the chance that a minimal cut of three or more cables parts it.

    Such a cut holds an edge of the node's tree path, a cable of another class on a cycle through
    that edge, and a cable of a path that avoids those two. That path can be made of two chords
    and five stretches that only rise or fall in the tree.
    """
    tree = layout.tree
    depth = tree.root_sums(ringed_down)
    cycles = tree.path_sums(depth, *layout.chords.T) + layout.chord_down
    second = np.clip(_least_across(tree, layout.chords, cycles) - class_down, 0, 1)
    detour = 5 * depth.max() + 2 * layout.chord_down.max(initial=0)
    third = min(detour, ringed_down.sum() + layout.chord_down.sum(), 1.0)
    return np.asarray(np.maximum(tree.root_sums(ringed_down * second), 0.0) * third)


def _least_across(tree: Tree, chords: Ints, value: Floats) -> Floats:
    """By edge, the least value of a chord across it, or 0 if there is none."""
    least, parent = [0.0] * len(tree), tree.parent.tolist()
    # Each node points at or towards its nearest ancestor whose edge has no value yet.
    skip = list(range(len(tree)))
    order = np.argsort(value)
    ends, tops = chords[order].tolist(), tree.lca(*chords[order].T).tolist()
    for pair, top, own in zip(ends, tops, value[order].tolist(), strict=True):
        for node in pair:
            while node > top:
                if skip[node] == node:
                    least[node], skip[node] = own, parent[node]
                skip[node] = skip[skip[node]]
                node = skip[node]
    return np.array(least)
