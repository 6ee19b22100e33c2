"""A Steiner problem that shrinks, and the way back to the links that it was made from."""

import itertools
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from netaug.arrays import Floats, Ints, Mask, least_per_group
from netaug.solvers.pools.links import Links

GONE, BUILT = -1, -2


@dataclass(frozen=True)
class SteinerGraph:
    """Edges with no loop and no parallel, by rising `pair_codes`. An edge's key is its number.

    `terminal` is by node. `edge_of` is by link of the `source`: the edge that it is part of, or
    GONE or BUILT. Arc i runs from u[i] to v[i], and arc i + len(edges) runs back.
    """

    edges: Links
    terminal: Mask
    source: Links
    edge_of: Ints

    @classmethod
    def of(cls, links: Links, terminal: Mask) -> "SteinerGraph":
        number = np.arange(len(links))
        return cls(links, terminal, links, number).rebuilt(links, terminal, number)

    def rebuilt(self, edges: Links, terminal: Mask, becomes: Ints) -> "SteinerGraph":
        """Return the graph of new edges, given which of them each old edge `becomes`.

        Loops, the dearer of parallel edges and optional nodes with no edge are left out.
        """
        kept = np.flatnonzero(edges.u != edges.v)
        kept = kept[least_per_group(edges.pair_codes()[kept], edges.cost[kept])]
        place = np.full(len(edges), GONE)
        place[kept] = np.arange(len(kept))
        edges, used = edges[kept], terminal.copy()
        used[edges.u] = used[edges.v] = True
        edges = replace(edges.mapped(np.cumsum(used) - 1), key=np.arange(len(kept)))
        edge_of = _followed(_followed(self.edge_of, becomes), place)
        return SteinerGraph(edges, terminal[used], self.source, edge_of)

    def keeping(self, kept: Mask) -> "SteinerGraph":
        return self.rebuilt(
            self.edges[kept], self.terminal, np.where(kept, np.cumsum(kept) - 1, GONE)
        )

    def links_of(self, tree: Mask) -> Links:
        return self.source[self.holds(tree)]

    def holds(self, tree: Mask) -> Mask:
        """Return, by link of the source, whether it is part of these edges or built already."""
        return np.append(tree, [True, False])[self.edge_of]

    @cached_property
    def spent(self) -> float:
        return float(self.source.cost[self.edge_of == BUILT].sum())

    @property
    def nodes(self) -> int:
        return len(self.terminal)

    @cached_property
    def terminals(self) -> Ints:
        return np.flatnonzero(self.terminal)

    @cached_property
    def tail(self) -> Ints:
        return np.concatenate([self.edges.u, self.edges.v])

    @cached_property
    def head(self) -> Ints:
        return np.concatenate([self.edges.v, self.edges.u])

    @cached_property
    def arc_cost(self) -> Floats:
        return np.tile(self.edges.cost, 2)

    def arcs_by(self, end: Ints, among: Mask | None = None) -> list[list[int]]:
        """Return, by node, the arcs that have it for this `end`, which is `tail` or `head`."""
        arcs = np.arange(len(end)) if among is None else np.flatnonzero(among)
        arcs = arcs[np.argsort(end[arcs], kind="stable")]
        first, listed = np.searchsorted(end[arcs], np.arange(self.nodes + 1)), arcs.tolist()
        return [listed[start:stop] for start, stop in itertools.pairwise(first.tolist())]

    @cached_property
    def names(self) -> Ints:
        """By edge, one of its links, by which it can be known again in a smaller graph."""
        name, links = np.zeros_like(self.edges.key), np.flatnonzero(self.edge_of >= 0)
        name[self.edge_of[links]] = links
        return name

    def degrees(self, among: Mask) -> Ints:
        return np.bincount(self.tail[np.tile(among, 2)], minlength=self.nodes)

    def matrix(self, of_arc: Floats | Ints) -> Any:
        """Return the arcs' values with a row per tail, for scipy. An arc of 0 is still an arc."""
        arcs, heads, first = self._by_tail
        return sparse.csr_array((of_arc[arcs], heads, first), shape=(self.nodes, self.nodes))

    def edge_between(self, u: Ints, v: Ints) -> Ints:
        low, high = np.minimum(u, v).astype(np.int64), np.maximum(u, v)
        return np.asarray(np.searchsorted(self._pair_codes, (low << 32) + high))

    def paths_back(self, ends: Ints, previous: Ints) -> Mask:
        """Return the edges on the way from these nodes to the sources of a shortest-path search."""
        walked = set()
        for node in ends.tolist():
            while node not in walked and previous[node] >= 0:
                walked.add(node)
                node = int(previous[node])
        nodes, taken = np.array(list(walked), dtype=np.int64), np.zeros(len(self.edges), dtype=bool)
        taken[self.edge_between(nodes, previous[nodes])] = True
        return taken

    @cached_property
    def _pair_codes(self) -> Ints:
        return self.edges.pair_codes()

    @cached_property
    def _by_tail(self) -> tuple[Ints, Ints, Ints]:
        arcs = np.lexsort((self.head, self.tail))
        first = np.searchsorted(self.tail[arcs], np.arange(self.nodes + 1))
        return arcs, self.head[arcs].astype(np.int32), first.astype(np.int32)


def _followed(edge: Ints, becomes: Ints) -> Ints:
    return np.asarray(np.append(becomes, [BUILT, GONE])[edge])
