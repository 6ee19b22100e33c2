"""Small seeded questions, answered by trying every set of candidates under every failure."""

import itertools
import math

import networkx as nx
import numpy as np
import shapely
import shapely.ops

from netaug import Candidate, Network, Site, Span


def random_network(random, sites, *, pieces=1, extra=1, groups="", bends=False):
    spots = random.uniform(0, 100, (sites, 2))
    ends = [(int(random.integers(pieces - 1, v)), v) for v in range(pieces, sites)]
    ends += [tuple(random.choice(sites, 2, replace=False).tolist()) for _ in range(extra)]
    return Network(
        tuple(
            Site(str(n), position=tuple(spot), attributes={"homes": int(random.integers(5))})
            for n, spot in enumerate(spots.tolist())
        ),
        tuple(
            Span(
                str(u),
                str(v),
                geometry=_bent(random, spots[[u, v]]) if bends else None,
                attributes={"duct": _some(random, groups, 0.3)},
            )
            for u, v in ends
        ),
        geographic=False,
    )


def random_candidates(random, network, count, *, groups="", bends=False):
    found = []
    for _ in range(count):
        ends = random.choice(len(network.sites), 2, replace=False)
        found.append(
            Candidate(
                *map(str, ends),
                float(random.integers(1, 20)),
                geometry=_bent(random, network.arrays.positions[ends]) if bends else None,
                attributes={"duct": _some(random, groups, 0.15)},
            )
        )
    return found


def all_pairs(network):
    joined = {frozenset((span.source, span.target)) for span in network.spans}
    return [
        Candidate(a.id, b.id, math.dist(a.position, b.position))
        for a, b in itertools.combinations(network.sites, 2)
        if frozenset((a.id, b.id)) not in joined
    ]


def _some(random, groups, chance):
    return ";".join(group for group in groups if random.random() < chance)


def _bent(random, ends):
    return np.array([ends[0], ends.mean(axis=0) + random.normal(0, 15, 2), ends[1]])


def discs(network, cables, width, margin):
    """The sets of cables that one disc touches, from the faces of their overlaid buffers."""
    areas = []
    for cable in cables:
        ends = [network.site(end).position for end in (cable.source, cable.target)]
        line = shapely.LineString(ends if cable.geometry is None else cable.geometry)
        clipped = max(width, min(3 * width, line.length / 4))
        middle = shapely.ops.substring(line, clipped, line.length - clipped)
        areas.append(middle.buffer(margin * width / 2 * (line.length > 2 * clipped), quad_segs=32))
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(shapely.boundary(areas))]))
    inside = shapely.contains(np.array(areas), shapely.point_on_surface(faces)[:, None])
    return {frozenset(np.flatnonzero(row).tolist()) for row in inside}


class Oracle:
    """Numbers the spans and then the candidates. A failure is a lost site and some cables."""

    def __init__(
        self, network, candidates, *, k=2, islands="join", protect=None, failures=None, margin=1
    ):
        self.spans, self.cables = len(network.spans), [*network.spans, *candidates]
        self.sites = [site.id for site in network.sites]
        self.pairs = list(itertools.combinations(protect or self.sites, 2))
        every = range(len(self.cables))
        self.offered = list(every[self.spans :])
        if islands == "separate":
            home = self._parts(every[: self.spans])
            self.pairs = [(a, b) for a, b in self.pairs if home[a] == home[b]]
            self.offered = [n for n in self.offered if len({home[e] for e in self._ends(n)}) == 1]
        self.k, self.events = k, []
        if failures and failures.survive == "site":
            self.events += [(s, {n for n in every if s in self._ends(n)}) for s in self.sites]
        if failures and failures.risk_groups:
            own = [cable.attributes.get("duct", "").split(";") for cable in self.cables]
            names = set(itertools.chain(*own)) - {""}
            self.events += [(None, {n for n in every if name in own[n]}) for name in sorted(names)]
        if failures and failures.corridor:
            cuts = discs(network, self.cables, failures.corridor, margin)
            self.events += [(None, cut) for cut in cuts]

    def open_pairs(self, links):
        """Each pair that is parted, with the failure, the single cut or the number of cuts."""
        built = {*range(self.spans), *links}
        events = [(at, site, cut) for at, (site, cut) in enumerate(self.events)]
        for size in range(self.k):
            events += [(size + 0.5, None, {*cut}) for cut in itertools.combinations(built, size)]
        if self.k > 1:
            events += [(f"cable {cable}", None, {cable}) for cable in built]
        for name, site, cut in events:
            part = self._parts(built - cut)
            for a, b in self.pairs:
                if part[a] != part[b] and site not in (a, b):
                    yield name, a, b

    def cheapest(self):
        """The least cost of protecting as much as all candidates do, and whether that is all."""
        unavoidable = set(self.open_pairs(self.offered))

        def enough(links):
            return all(case in unavoidable for case in self.open_pairs(links))

        def search(chosen, rest, best):
            cost = sum(self.cables[n].cost for n in chosen)
            if cost >= best or not enough([*chosen, *rest]):
                return best
            if not rest:
                return cost
            return search([*chosen, rest[0]], rest[1:], search(chosen, rest[1:], best))

        dearest_first = sorted(self.offered, key=lambda n: -self.cables[n].cost)
        return search([], dearest_first, math.inf), not unavoidable

    def _ends(self, cable):
        return self.cables[cable].source, self.cables[cable].target

    def _parts(self, cables):
        parts = nx.utils.UnionFind(self.sites)
        for cable in cables:
            parts.union(*self._ends(cable))
        return {site: parts[site] for site in self.sites}
