"""The candidates of a network: a pool for the solvers, and the way back from its keys."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from netaug import geodesy
from netaug.arrays import Floats, Ints
from netaug.candidates.all_pairs import AllPairs
from netaug.candidates.costs import Costs, check_cost
from netaug.candidates.links import Links
from netaug.candidates.listed import Listed
from netaug.candidates.pool import Pool
from netaug.errors import InputError
from netaug.network import Candidate, Network, Notice


@dataclass(frozen=True)
class Catalogue:
    """`supplied` holds the candidate of each key, or is None where netaug made them.

    `geometry` gives the route of a key, or None for a straight line. The `forced` links have keys
    too, but are not in the pool. It is `restricted` if rules took links out of it.
    """

    pool: Pool
    cost_unit: str
    notices: tuple[Notice, ...] = ()
    supplied: Sequence[Candidate] | None = None
    geometry: Callable[[int], Floats | None] = lambda key: None
    forced: Links = field(default_factory=Links.join)
    restricted: bool = False

    def built(self, keys: Ints) -> Links:
        """The links of a plan that chose these keys."""
        return Links.join(self.pool.links(keys), self.forced)


def generate(network: Network, costs: Costs, *, allow_parallel: bool) -> Catalogue:
    """Every pair of located sites, or of all sites at a cost of 1 if none is located."""
    usable, notices = network._located, []
    if not usable.any():
        if costs.per_km is not None:
            raise InputError("No site has a position, so --cost-per-km has no lengths to price.")
        usable = ~usable
        if costs == Costs():
            costs = Costs(model="unit")
            message = "No site has a position, so every link costs 1 and the plan has the fewest."
            notices.append(Notice("no-positions", message))
    elif not usable.all():
        names = tuple(site.label for site in network.sites if site.position is None)
        message = (
            f"No new link ends at a site without a position: {len(names):,} of "
            f"{len(usable):,}, such as {names[0]!r}."
        )
        notices.append(Notice("unlocated-sites", message, names))
    pool = AllPairs(
        positions=np.nan_to_num(network._positions),
        usable=usable,
        barred=network._ends[:0] if allow_parallel else network._ends,
        tariff=lambda length: cost_of(length, costs),
        geographic=network.geographic,
    )
    return Catalogue(pool, _unit(network, costs, priced=False), tuple(notices))


def supply(network: Network, candidates: Sequence[Candidate], costs: Costs) -> Catalogue:
    """Exactly the given candidates."""
    ends = _resolve_ends(network, candidates)
    for candidate in candidates:
        if candidate.cost is not None:
            check_cost(candidate.cost, f"{_describe(candidate)}: the cost")
    own = np.array([candidate.cost for candidate in candidates], dtype=float)
    unpriced = np.flatnonzero(np.isnan(own))
    if costs.per_km is not None and len(own) and not len(unpriced):
        raise InputError("Every candidate has its own cost, so --cost-per-km would do nothing.")
    cost = np.ones(len(own)) if costs.model == "unit" else own + costs.fixed
    if costs.model != "unit":
        routes = [candidates[row].geometry for row in unpriced.tolist()]
        length = lengths(network, ends[unpriced, 0], ends[unpriced, 1], routes)
        cost[unpriced] = cost_of(length, costs)
    if np.isnan(cost).any():
        raise InputError(
            f"{_describe(candidates[int(np.isnan(cost).argmax())])}: it has no cost, and no "
            "length since an end has no position. Give it a cost, or use --cost unit."
        )
    unit = _unit(network, costs, priced=len(unpriced) < len(own))
    pool = Listed(ends[:, 0], ends[:, 1], cost)
    return Catalogue(pool, unit, supplied=candidates, geometry=lambda key: candidates[key].geometry)


def lengths(network: Network, u: Ints, v: Ints, routes: Sequence[Floats | None]) -> Floats:
    """Each link's length along its route, or straight. NaN where an end has no position."""
    positions, geographic = network._positions, network.geographic
    length = geodesy.distances(positions[u], positions[v], geographic=geographic)
    for row, route in enumerate(routes):
        if route is not None:
            length[row] = geodesy.line_length(np.asarray(route, float), geographic=geographic)
    return length


def cost_of(length: Floats, costs: Costs) -> Floats:
    if costs.model == "unit":
        return np.ones_like(length)
    return costs.fixed + length * (1.0 if costs.per_km is None else costs.per_km)


def _unit(network: Network, costs: Costs, *, priced: bool) -> str:
    if costs.model == "unit":
        return "links"
    if priced or costs != Costs():
        return "cost units"
    return "km" if network.geographic else "map units"


def _resolve_ends(network: Network, candidates: Sequence[Candidate]) -> Ints:
    named = defaultdict(list)
    for number, site in enumerate(network.sites):
        if site.name:
            named[site.name].append(number)

    def resolve(end: str, candidate: Candidate) -> int:
        if end in network._index:
            return network._index[end]
        matches = named.get(end, [])
        if not matches:
            raise InputError(
                f"{_describe(candidate)}: the network has no site with the id or name {end!r}."
            )
        if len(matches) > 1:
            ids = ", ".join(repr(network.sites[match].id) for match in matches[:5])
            raise InputError(
                f"{_describe(candidate)}: {len(matches)} sites are named {end!r}. "
                f"Use the id of one ({ids})."
            )
        return matches[0]

    ends = [(resolve(str(c.source), c), resolve(str(c.target), c)) for c in candidates]
    return np.array(ends, dtype=np.int64).reshape(-1, 2)


def _describe(candidate: Candidate) -> str:
    return candidate.origin or f"Candidate {candidate.source!r} - {candidate.target!r}"
