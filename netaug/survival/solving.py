"""From a target with failures or chosen sites to the links that meet it."""

from dataclasses import replace

import numpy as np
import rustworkx

from netaug import ground, scope
from netaug.arrays import Floats, Ints
from netaug.candidates.catalogue import Catalogue
from netaug.candidates.links import Links
from netaug.candidates.screened import within
from netaug.connectivity.raising import Raised
from netaug.connectivity.reach import first_plan, reach, seed_links
from netaug.control import Control
from netaug.covering.problem import Problem
from netaug.covering.rows import Loss
from netaug.covering.search import cover
from netaug.cuts.classes import classes
from netaug.cuts.graph import Graph
from netaug.exposure.forest import graph_of
from netaug.network import Network
from netaug.survival.demand import Demand
from netaug.survival.family import Survival
from netaug.survival.hazards import Finder, GroupLoss, SiteLoss, lost_site
from netaug.survival.mending import Mender
from netaug.target import Target

EXPLAINING_SECONDS = 1.0


def survive(
    network: Network, catalogue: Catalogue, target: Target, control: Control, prove: bool
) -> tuple[Raised, dict[int, str]]:
    """Also, by key, a failure that the plan would not survive without that link."""
    sites, k, (u, v) = len(network.sites), int(target.k), network._ends.T
    spans = Links(-1 - np.arange(len(u)), u, v, np.zeros(len(u)))
    built, node_of = Links.join(spans, catalogue.forced), np.arange(sites)
    graph = Graph(sites, built.u, built.v)
    piece_of = graph.pieces() * (target.islands == "separate")
    pool = within(catalogue.pool, piece_of)
    wanted = Demand.among(scope.protected(network, target.protect), piece_of)

    seeds, _ = reach(graph, k, pool, node_of, seed_links(graph, k, pool, node_of))
    paths = _paths_within_reach(wanted, graph.plus(seeds.u, seeds.v), k)
    thin, connected = paths[k], paths[min(paths)]
    first = seeds[np.isin(seeds.key, first_plan(graph, k, seeds))]
    mender = Mender(built, first, paths, seeds, pool)
    listed, find = _losses(network, catalogue, target, spans, graph)
    beyond, _ = mender.mend(listed, connected)
    # Where some dig must part two sites, they are held together only through the listed losses.
    unlisted, broken = thin, find is not None
    while find and broken:
        for loss, part in beyond.items():
            if not isinstance(loss.hazard, SiteLoss | GroupLoss):
                unlisted = unlisted.within(part)
        more, broken = mender.mend(find(Links.join(built, mender.plan)), unlisted)
        beyond |= more
    losses = dict.fromkeys(listed, connected)
    if late := [loss for loss in beyond if loss not in losses]:
        beyond |= mender.mend(late, connected)[0]
    losses |= {loss: connected.within(part) for loss, part in beyond.items()}

    family = Survival(built, k, paths, losses, unlisted, find, _depth(catalogue, k, sites))
    found = cover(Problem(family, node_of, pool), mender.plan, mender.seeds, control, prove=prove)
    explaining = Control(interrupted=control.interrupted).for_part(
        seconds=max(EXPLAINING_SECONDS, control.seconds_left)
    )
    needs = family.needs(pool.links(found.keys), explaining, dropping=False)
    reasons = {key: _named(need, network) for key, need in needs if isinstance(need, Loss)}
    record = {"cuts": "failures", "failures": len(losses | family.found), **found.record}
    return Raised(replace(found, record=record), _classes(thin, beyond)), reasons


def _paths_within_reach(wanted: Demand, utmost: Graph, k: int) -> dict[int, Demand]:
    """The demand for `k` paths, then for each lower number that joins more sites."""
    found = {k: (last := wanted.within(classes(utmost, k)))}
    for paths in range(k - 1, 0, -1):
        if len(last.size) == len(wanted.size):
            break
        if len((demand := wanted.within(classes(utmost, paths))).size) < len(last.size):
            found[paths] = last = demand
    return found


def _losses(
    network: Network, catalogue: Catalogue, target: Target, spans: Links, graph: Graph
) -> tuple[list[Loss], Finder | None]:
    losses, find = [], None
    if target.survive == "site":
        lost = SiteLoss(graph.nodes)
        losses += [Loss(lost, site) for site in _fragile_sites(graph)]
    if attribute := target.risk_groups:
        offered = [scope.groups_in(one.attributes, attribute) for one in catalogue.supplied or ()]
        own = scope.span_groups(network, attribute, elsewhere=any(offered))
        groups = GroupLoss.of(
            dict([*enumerate(offered), *zip(spans.key.tolist(), own, strict=True)])
        )
        losses += [Loss(groups, name) for name in groups.members]
    if target.corridor is not None:
        # Imported here, since it needs shapely.
        from netaug.survival.corridors import CorridorLoss

        def line_of(key: int, u: int, v: int) -> Floats:
            route = network.spans[-1 - key].geometry if key < 0 else catalogue.geometry(key)
            return ground.line_of(network, u, v, route)

        digs = CorridorLoss(ground.Plane.under(network, "--corridor"), target.corridor, line_of)
        losses += digs.worst(spans) + digs.along(spans)
        find = digs.worst
    return list(dict.fromkeys(losses)), find


def _fragile_sites(graph: Graph) -> list[int]:
    """In a connected network, links never make a new site critical."""
    if graph.pieces().any():
        return list(range(graph.nodes))
    whole = graph_of(graph.nodes, np.column_stack([graph.u, graph.v]))
    return sorted(rustworkx.articulation_points(whole))


def _depth(catalogue: Catalogue, k: int, sites: int) -> int:
    """Links between the same sites may fail apart, so none makes another needless."""
    return max(k, 2 * sites, len(catalogue.supplied or ()))


def _classes(thin: Demand, beyond: dict[Loss, Ints]) -> Ints:
    """Alike where the plan keeps two sites connected through every failure."""
    for part in beyond.values():
        thin = thin.within(part)
    return thin.group


def _named(loss: Loss, network: Network) -> str:
    if (site := lost_site(loss)) is not None:
        return f"the loss of {network.sites[site].label}"
    if isinstance(loss.hazard, GroupLoss):
        return f"the loss of group {loss.case}"
    return "a cut in a shared corridor"
