"""The cheapest trenches along the roads that connect the sites, each paid for once.

That is a Steiner tree on the roads. Its links run from one site or fork to the next, and each fork
is a splice.
"""

import itertools
from dataclasses import replace

import numpy as np

from netaug.arrays import Floats, Ints
from netaug.candidates.catalogue import Catalogue, unit_of
from netaug.candidates.offer import rules_in_words
from netaug.errors import InputError
from netaug.model.costs import cost_of
from netaug.model.hubs import demanded, hub_numbers
from netaug.model.network import Network
from netaug.model.polylines import lengths
from netaug.model.splices import Splice, splice_id, with_joints
from netaug.model.target import failure_options
from netaug.planning.answer import Answer
from netaug.planning.hubs import tied
from netaug.planning.notices import in_pieces, target_met
from netaug.planning.request import Request
from netaug.solvers.control import Control
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.pools.listed import Listed

SCOPE = "shared trenches along the given routes"


def applies(request: Request) -> bool:
    return request.rules.share_trenches


def prepare(request: Request) -> Request:
    target, rules, costs = request.target, request.rules, request.costs
    if rules.routes is None or target.k != 1:
        raise InputError(
            "`share_trenches` needs `routes` and `k=1`: it connects the sites along the roads, and "
            "links in one trench are cut together."
        )
    others = {
        "`buildable`": request.buildable is not None,
        "`budget`": request.budget is not None,
        **dict.fromkeys(failure_options(target), True),
        "`islands='separate'`": target.islands == "separate",
        "`candidates`": request.candidates is not None,
        "`max_length`": rules.max_length is not None,
        "`force`": bool(rules.force),
        "`forbid`": bool(rules.forbid),
        "`fixed`": bool(costs.fixed),
        "`model='unit'`": costs.model == "unit",
        "`method='bundle'`": request.method.name == "bundle",
    }
    if refused := [option for option in others if others[option]]:
        raise InputError(
            f"`share_trenches` cannot go with {' or '.join(refused)}. It joins the sites by one "
            "tree of trenches, which is priced by its length alone. Leave one of them out."
        )
    return request


def solve(request: Request, control: Control) -> Answer:
    # Imported here, since most plans need none of it.
    from netaug.candidates.terrain.land import Land
    from netaug.candidates.terrain.trenches import runs_of, stretches_of
    from netaug.solvers.steiner.forest import cheapest_forest

    network, target, sites = request.network, request.target, len(request.network.sites)
    land = Land.of(network, request.rules, None)
    assert land.roads is not None
    stretches = stretches_of(network, land.roads, land.passable)
    stretches = replace(stretches, cost=cost_of(stretches.cost, request.costs))
    hubs = hub_numbers(network, target.hubs)
    today = tied(Graph(land.roads.graph.nodes, *network.arrays.ends.T), hubs, 1)
    reach = today.plus(stretches.u, stretches.v).pieces()
    wanted = np.pad(demanded(network, target), (0, today.nodes - sites))
    if target.hubs:
        wanted &= reach == reach[hubs[0]]

    piece_of = today.pieces()[:sites]
    notices = () if target.hubs or target.protect else (target_met(1, separate=False),)
    if piece_of.any():
        chosen = bool(target.protect)
        notices = (in_pieces(network, piece_of, control, separate=False, chosen=chosen),)
    cover = cheapest_forest(today, stretches, wanted, control, prove=request.method.name == "auto")

    dug = stretches[cover.keys]
    runs = list(runs_of(dug.u, dug.v, sites))
    ends = np.array([(run[0], run[-1]) for run in runs], dtype=np.int64).reshape(-1, 2)
    nodes = np.union1d(np.arange(sites), ends)  # of the roads, by site and then by splice
    splices = _splices(network, land.roads.positions[nodes[sites:]])
    routes = [land.roads.line(run) for run in runs]
    pool = _links(request, splices, np.searchsorted(nodes, ends), routes)
    on_land = tuple(notice for notice in land.notices if notice.code != "shared-roads")
    catalogue = Catalogue(
        pool,
        unit_of(network, request.costs, priced=False),
        rules_in_words(network, request.rules, []) + on_land,
        geometry=routes.__getitem__,
        restricted=True,
        scope=SCOPE + ", within the given rules" * (request.rules.avoid is not None),
    )
    return Answer(
        catalogue=catalogue,
        links=pool.rows,
        lower_bound=cover.lower_bound,
        target=target,
        class_of=reach[nodes],
        notices=notices,
        record=cover.record,
        splices=splices,
    )


def _splices(network: Network, positions: Floats) -> tuple[Splice, ...]:
    free = (n for n in itertools.count(1) if splice_id(n, -1) not in network.arrays.index)
    return tuple(
        Splice(id=splice_id(number, -1), name=f"Splice {number}", position=(x, y))
        for (x, y), number in zip(positions.tolist(), free, strict=False)
    )


def _links(
    request: Request, splices: tuple[Splice, ...], ends: Ints, routes: list[Floats]
) -> Listed:
    u, v = ends.T
    length = lengths(with_joints(request.network, splices), u, v, routes)
    return Listed(u, v, cost_of(length, request.costs))
