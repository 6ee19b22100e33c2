"""How well a graph is connected, and which of its nodes no small cut parts."""

import itertools
import random
from collections.abc import Collection

import numpy as np

from netaug.arrays import Ints
from netaug.solvers.cuts.bridges import bridge_tree
from netaug.solvers.cuts.flows import Journal, Residual, depth_first, send, take_back
from netaug.solvers.cuts.graph import Graph, members, renumbered


def connectivity(graph: Graph, most: float = np.inf) -> int:
    """The size of the smallest cut, or `most` if that is less. A lone node has 0."""
    if graph.nodes < 2 or graph.pieces().any():
        return 0
    least = min(most, graph.degrees().min())
    if least > 1 and classes(graph, 2).any():
        return 1
    if least > 2:
        room = graph.residual()
        root, *others = depth_first(room, 0)
        sinks = {root}
        for node in others:
            least = send(room, node, sinks, least, [])[0]
            sinks.add(node)
    return int(least)


def classes(graph: Graph, k: int) -> Ints:
    """Numbers the nodes alike just where `k` paths that share no edge join them."""
    piece = graph.pieces()
    if k == 1:
        return piece
    first = np.unique(piece, return_index=True)[1]
    whole = graph.plus(first[:-1], first[1:])  # the added edges are bridges, and merge nothing
    block = bridge_tree(graph.nodes, np.column_stack([whole.u, whole.v])).node_of
    if k == 2:
        return block
    inner = block[graph.u] == block[graph.v]
    graph = Graph(graph.nodes, graph.u[inner], graph.v[inner])
    room, hopeful = graph.residual(), np.flatnonzero(graph.degrees() >= k)
    label = np.arange(graph.nodes)
    groups = members(block[hopeful])
    work = [(room, hopeful[group].tolist()) for group in groups if len(group) > 1]
    chance, fresh = random.Random(0), itertools.count(graph.nodes)
    while work:
        room, nodes = work.pop()
        # A random root splits nested cuts evenly, as a random pivot does in sorting.
        root = chance.choice(nodes)
        alike, waiting = {root}, set(nodes) - {root}
        for node in depth_first(room, root):
            if node not in waiting:
                continue
            journal: Journal = []
            side = send(room, node, alike, k, journal)[1]
            if side is None:
                alike.add(node)
                waiting.remove(node)
                continue
            take_back(room, journal)
            parted = [other for other in side if other in waiting]
            waiting.difference_update(parted)
            if len(parted) > 1:
                work.append((_with_rest_merged(room, side, next(fresh)), parted))
        label[list(alike)] = root
    return renumbered(label)


def _with_rest_merged(room: Residual, side: Collection[int], rest: int) -> Residual:
    """Nodes on one side of a minimum cut stay as connected as they were (Gomory and Hu, 1961)."""
    merged: Residual = {rest: {}}
    for node in side:
        merged[node] = near = {}
        for other, left in room[node].items():
            if other in side:
                near[other] = left
            else:
                near[rest] = near.get(rest, 0.0) + left
                merged[rest][node] = merged[rest].get(node, 0.0) + room[other][node]
    return merged
