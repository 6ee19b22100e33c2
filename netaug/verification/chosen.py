"""The thin cuts that part chosen sites."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from netaug.verification.paths import Edge, cuts_between


def cuts_among(
    copies: Mapping[Edge, int],
    bridges: Sequence[Edge],
    k: int,
    sets: Sequence[Sequence[int]],
    *,
    root: int | None = None,
) -> dict[Edge, list[Edge]]:
    """Find the cuts of fewer than `k` edges within each connected set, given all `bridges`.

    A bridge between two of a set is keyed by itself, and a wider cut by the two that it parts.
    Paths are sought towards `root`, if there is one set and it is given.
    """
    if k < 2:
        return {}
    near = defaultdict(list)
    for u, v in copies:
        near[u].append(v)
        near[v].append(u)
    closed, cuts, pairs = set(bridges), {}, []
    for sites in sets:
        top = max(sites, key=lambda site: len(near[site])) if root is None else root
        above, ring, order = {top: top}, {top: top}, [top]
        for site in order:
            for other in near[site]:
                if other not in above:
                    above[other] = site
                    ring[other] = other if _edge(site, other) in closed else ring[site]
                    order.append(other)
        beyond = Counter(sites)
        for site in reversed(order[1:]):
            beyond[above[site]] += beyond[site]
            if beyond[site] and ring[site] == site:
                cuts[_edge(site, above[site])] = [_edge(site, above[site])]
        first = {top: top}
        pairs += [(site, first.setdefault(ring[site], site)) for site in sites]
    return cuts | (cuts_between(copies, pairs, k) if k > 2 else {})


def _edge(u: int, v: int) -> Edge:
    return (u, v) if u < v else (v, u)
