"""Each node's nearest terminal, and the shortest ways between neighbouring terminals."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csgraph

from netaug.arrays import Floats, Ints, Mask
from netaug.solvers.connectivity.joining import dearest_on_path
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.pool import Prices
from netaug.solvers.steiner.graph import SteinerGraph


@dataclass(frozen=True)
class Regions:
    """By node of a connected graph: the nearest source, the distance, and the next node that way.

    `home` counts the `sources` from 0, and `length` is by edge.
    """

    graph: SteinerGraph
    length: Floats
    sources: Ints
    home: Ints
    distance: Floats
    previous: Ints

    @classmethod
    def around(cls, graph: SteinerGraph, sources: Ints, length: Floats) -> "Regions":
        distance, previous, nearest = csgraph.dijkstra(
            graph.matrix(np.tile(length, 2)),
            indices=sources,
            min_only=True,
            return_predecessors=True,
        )
        return cls(graph, length, sources, np.searchsorted(sources, nearest), distance, previous)

    @cached_property
    def crossings(self) -> Links:
        """The edges between regions, as paths from source to source, shortest first."""
        edges = self.graph.edges
        whole = self.distance[edges.u] + self.length + self.distance[edges.v]
        paths = Links(edges.key, self.home[edges.u], self.home[edges.v], whole).without_loops()
        return paths[np.argsort(paths.cost, kind="stable")]

    @cached_property
    def spanning(self) -> Links:
        """A minimum spanning tree of the distances between the sources (Mehlhorn, 1988)."""
        paths = self.crossings
        return paths[Graph(len(self.sources), paths.u, paths.v).first_forest()]

    def joining_edges(self) -> Mask:
        """Return the edges of the spanning tree's paths."""
        crossing = self.graph.edges[self.spanning.key]
        taken = self.graph.paths_back(np.append(crossing.u, crossing.v), self.previous)
        taken[crossing.key] = True
        return taken

    def detour_edges(self) -> Mask:
        """Return the edges that `detour` counts on."""
        edges = self.graph.edges
        used = (self.previous[edges.u] == edges.v) | (self.previous[edges.v] == edges.u)
        used[self.spanning.key] = True
        return np.asarray(used)

    def detour(self, u: Ints, v: Ints) -> Floats:
        """Return the longest stretch between terminals on a way from u to v. It is a metric.

        It can replace an edge u-v that costs as much (Duin and Volgenant, 1989).
        """
        between = self._bottleneck.ceiling(self.home[u], self.home[v])
        longest = np.maximum(between, np.maximum(self.distance[u], self.distance[v]))
        return np.where(u == v, 0.0, longest)

    @cached_property
    def _bottleneck(self) -> Prices:
        count = len(self.sources)
        return dearest_on_path(self.spanning, count, np.arange(count))
