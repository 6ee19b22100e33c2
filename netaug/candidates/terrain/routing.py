"""The shortest ways between sites along roads."""

from functools import lru_cache

import numpy as np
from scipy.sparse import csgraph, csr_array

from netaug.arrays import Floats, Ints, Mask
from netaug.candidates.terrain.roads import Roads

KEPT = 100_000_000  # bytes of shortest ways that are kept for drawing routes


class Router:
    """Uses only the `open` edges. Each counts as its length times its `dislike`."""

    def __init__(self, roads: Roads, open: Mask, dislike: Floats | None = None) -> None:
        self._roads, self._nodes = roads, roads.graph.nodes
        u, v = np.stack([roads.graph.u, roads.graph.v]).astype(np.int32)[:, open]
        # scipy would take an edge of no length for a missing one.
        weight = np.maximum(roads.length * (1 if dislike is None else dislike), 1e-300)[open]
        self._weight, self._edge = (
            csr_array((np.tile(values, 2), (np.r_[u, v], np.r_[v, u])), shape=(self._nodes,) * 2)
            for values in (weight, np.flatnonzero(open))
        )
        self._towards = lru_cache(max(1, KEPT // (4 * self._nodes)))(self._predecessors)

    def sums(self, u: Ints, v: Ints, by_edge: Floats) -> Floats:
        """The sum along each way, such as its length. Infinite where there is no way."""
        totals = np.empty(len(u))
        order = np.argsort(u, kind="stable")
        sources, first = np.unique(u[order], return_index=True)
        for source, rows in zip(sources.tolist(), np.split(order, first[1:]), strict=False):
            totals[rows] = self._from(source, by_edge)[v[rows]]
        return totals

    def route(self, u: int, v: int) -> Floats:
        before, nodes = self._towards(u).data, [v]
        while nodes[-1] != u:
            nodes.append(before[nodes[-1]])
        line = self._roads.positions[nodes[::-1]]
        moves = np.append(True, np.diff(line, axis=0).any(axis=1))
        return line[moves] if moves.sum() > 1 else line[:2]

    def _from(self, source: int, by_edge: Floats) -> Floats:
        """Return the sum along the way from the source to each node, found by pointer doubling."""
        above = self._towards(source).astype(np.int64)
        reached = np.flatnonzero(above >= 0)
        length = np.full(self._nodes, np.inf)
        length[source] = 0.0
        if len(reached):
            length[reached] = by_edge[self._edge[above[reached], reached]]
        above[above < 0] = source
        while (above != source).any():
            length, above = length + length[above], above[above]
        return length

    def _predecessors(self, source: int) -> Ints:
        tree = csgraph.dijkstra(self._weight, indices=source, return_predecessors=True)
        return np.asarray(tree[1])
