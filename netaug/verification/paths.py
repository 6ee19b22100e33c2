"""Menger's test, edge by edge: do k paths that share no edge join its ends?"""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

Edge = tuple[int, int]
Step = tuple[int, int]


def thin_cuts(copies: Mapping[Edge, int], k: int) -> dict[Edge, list[Edge]]:
    """Each edge that lies in a cut of fewer than `k` edges, with such a cut."""
    graph = _Merging(copies)
    cuts: dict[Edge, list[Edge]] = {}
    for edge in _walk(copies):
        if edge not in cuts:
            cut = graph.merge_or_cut(edge, k)
            cuts.update({member: cut for member in cut if member not in cuts})
    return cuts


def cuts_between(
    copies: Mapping[Edge, int], pairs: Iterable[Edge], k: int
) -> dict[Edge, list[Edge]]:
    """Each of the pairs that fewer than `k` edges part, with such edges."""
    graph = _Merging(copies, splitting=False)
    return {pair: cut for pair in pairs if (cut := graph.merge_or_cut(pair, k))}


def _walk(copies: Mapping[Edge, int]) -> Iterator[Edge]:
    """The edges depth first, so that each test starts where the last one ended."""
    at_site = defaultdict(list)
    for edge in copies:
        for site in edge:
            at_site[site].append(edge)
    for start in list(at_site):
        stack = at_site.pop(start, [])
        while stack:
            yield (edge := stack.pop())
            for site in edge:
                stack += at_site.pop(site, [])


class _Merging:
    """A graph in which sites with k paths between them become one, which changes no thin cut.

    The paths are left in place. They become closed loops, which change no cut either, and the
    next test can often reverse one rather than search far.
    """

    def __init__(self, copies: Mapping[Edge, int], *, splitting: bool = True) -> None:
        self._splitting = splitting
        self._became: dict[int, int] = {}
        self._stand_ins = itertools.count(-1, -1)
        self._free: dict[int, dict[int, int]] = defaultdict(dict)
        self._edges: dict[int, dict[int, list[Edge]]] = defaultdict(dict)
        for (a, b), count in copies.items():
            self._connect(a, b, count, count, [(a, b)])

    def merge_or_cut(self, edge: Edge, k: int) -> list[Edge]:
        """Merge the edge's ends, or return a thin cut between them."""
        a, b = map(self._current, edge)
        if a == b:
            return []
        for end in a, b:
            if len(self._free[end]) < k and sum(self._free[end].values()) < k:
                return self._around({end: end})
        used: list[Step] = []
        for _ in range(k):
            path, stuck_in = self._search(a, b)
            if not path:
                self._use([(to, start) for start, to in used])
                cut = self._around(stuck_in)
                if self._splitting:
                    self._split(stuck_in)
                return cut
            self._use(path)
            used += path
        self._merge(*sorted((a, b), key=lambda site: len(self._free[site])))
        return []

    def _search(self, a: int, b: int) -> tuple[list[Step], Mapping[int, int]]:
        """A path from a to b, or else the sites that one of them is shut in with."""
        from_a, from_b = {a: a}, {b: b}
        ahead, behind = self._spread(from_a, forward=True), self._spread(from_b, forward=False)
        while True:
            for spread, own, other in (ahead, from_a, from_b), (behind, from_b, from_a):
                site = next(spread, None)
                if site is None:
                    return [], own
                if site in other:
                    return [*_steps(from_a, site), *((y, x) for x, y in _steps(from_b, site))], {}

    def _spread(self, previous: dict[int, int], *, forward: bool) -> Iterator[int]:
        queue = list(previous)
        for site in queue:
            for near, free in self._free[site].items():
                if near not in previous and (free if forward else self._free[near][site]):
                    previous[near] = site
                    queue.append(near)
                    yield near

    def _use(self, steps: list[Step]) -> None:
        for start, to in steps:
            self._free[start][to] -= 1
            self._free[to][start] += 1

    def _around(self, inside: Mapping[int, int]) -> list[Edge]:
        bundles = (pair for site in inside for pair in self._edges[site].items())
        return sorted(edge for near, edges in bundles if near not in inside for edge in edges)

    def _split(self, inside: Mapping[int, int]) -> None:
        """Let each side of a smallest cut see the other as one site, so that no search crosses it.

        Two sites on one side keep as many paths as they had (Gomory and Hu, 1961).
        """
        free, edges = self._free, self._edges
        for_inside, for_outside = next(self._stand_ins), next(self._stand_ins)
        for site in inside:
            for near in [near for near in free[site] if near not in inside]:
                outward, inward = free[site].pop(near), free[near].pop(site)
                bundle = edges[site].pop(near)
                del edges[near][site]
                self._connect(site, for_outside, outward, inward, bundle)
                self._connect(for_inside, near, outward, inward, bundle)

    def _connect(self, a: int, b: int, outward: int, inward: int, bundle: list[Edge]) -> None:
        self._free[a][b] = self._free[a].get(b, 0) + outward
        self._free[b][a] = self._free[b].get(a, 0) + inward
        self._edges[a][b] = self._edges[b][a] = bundle + self._edges[a].get(b, [])

    def _merge(self, gone: int, kept: int) -> None:
        self._became[gone] = kept
        free, edges = self._free, self._edges
        for near, outward in free.pop(gone).items():
            inward, bundle = free[near].pop(gone), edges[near].pop(gone)
            if near != kept:
                self._connect(kept, near, outward, inward, bundle)
        del edges[gone]

    def _current(self, site: int) -> int:
        trail = []
        while site in self._became:
            trail.append(site)
            site = self._became[site]
        self._became.update(dict.fromkeys(trail, site))
        return site


def _steps(previous: Mapping[int, int], site: int) -> Iterator[Step]:
    while previous[site] != site:
        yield previous[site], site
        site = previous[site]
