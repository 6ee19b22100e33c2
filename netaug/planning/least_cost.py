"""What the questions that meet a target at least cost have in common."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from netaug.arrays import Ints, Mask
from netaug.candidates.catalogue import Catalogue
from netaug.errors import InputError
from netaug.model.hubs import demanded, hub_numbers
from netaug.model.network import Network
from netaug.model.notices import Notice
from netaug.model.target import Target
from netaug.planning.answer import Answer
from netaug.planning.hubs import tied, within_reach
from netaug.planning.notices import in_pieces
from netaug.planning.request import Request
from netaug.solvers.connectivity.islands import augment_separately, islands_of
from netaug.solvers.connectivity.problem import Augmentation, augment
from netaug.solvers.control import Control
from netaug.solvers.cuts.classes import connectivity
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.methods import Method
from netaug.solvers.pools.links import Links
from netaug.verification import connectivity_for


@dataclass(frozen=True)
class Setting:
    """A request as numbers. The target's `k` is a number, and `graph` has the forced links too.

    `piece_of` is by site, today. Pieces are `separate` if there are several and they stay apart.
    Both take the `hubs` as tied into one site. `wanted` marks the sites that must stay connected,
    and `stranded` lists those that cannot reach a hub.
    """

    network: Network
    catalogue: Catalogue
    target: Target
    method: Method
    graph: Graph
    piece_of: Ints
    separate: bool
    hubs: Ints
    wanted: Mask
    stranded: Ints
    control: Control
    notices: tuple[Notice, ...]

    @classmethod
    def of(cls, request: Request, control: Control) -> Self:
        catalogue = request.offer()
        network, target, forced = request.network, request.target, catalogue.forced
        today = Graph(len(network.sites), *network.arrays.ends.T)
        if target.k == "next":
            target = replace(target, k=_next_k(network, today, target))
        hubs = hub_numbers(network, target.hubs)
        today = tied(today, hubs, int(target.k))
        graph, piece_of = today.plus(forced.u, forced.v), today.pieces()
        separate = target.islands == "separate" and bool(piece_of.any())
        served = np.ones(graph.nodes, dtype=bool)
        if target.hubs and separate:
            served = piece_of == piece_of[hubs[0]]
        elif target.hubs:
            served = within_reach(graph, hubs, catalogue.pool, control)
        notices: tuple[Notice, ...] = ()
        # The notices on hubs name the pieces that stay apart from those.
        if piece_of.any() and not (target.hubs and separate):
            chosen = bool(target.protect)
            notices = (in_pieces(network, piece_of, control, separate=separate, chosen=chosen),)
        if separate:
            check_within_pieces(network, forced, piece_of, "`islands='separate'`")
        return cls(
            network=network,
            catalogue=catalogue,
            target=target,
            method=request.method,
            graph=graph,
            piece_of=piece_of,
            separate=separate,
            hubs=hubs,
            wanted=demanded(network, target) & served,
            stranded=np.flatnonzero(~served),
            control=control.after_spending(forced.total) if len(forced) else control,
            notices=notices,
        )

    @property
    def k(self) -> int:
        return int(self.target.k)

    def augment(self, graph: Graph) -> Augmentation:
        """Make this graph k-edge-connected, as a whole or piece by piece."""
        solver = augment_separately if self.separate else augment
        # Links among sites that reach no hub would protect nothing.
        graph = tied(graph, self.stranded, self.k)
        return solver(graph, self.catalogue.pool, self.k, self.method, self.control)

    def answer(self, augmentation: Augmentation) -> Answer:
        """Add the forced links to the solver's."""
        cover = augmentation.cover
        return Answer(
            catalogue=self.catalogue,
            links=self.catalogue.built(cover.keys),
            lower_bound=cover.lower_bound + self.catalogue.forced.total,
            target=self.target,
            class_of=augmentation.class_of,
            notices=self.notices,
            record=cover.record,
        )


def check_within_pieces(network: Network, forced: Links, piece_of: Ints, option: str) -> None:
    """Refuse a forced link between pieces that the `option` keeps apart."""
    for u, v in zip(forced.u, forced.v, strict=True):
        if piece_of[u] != piece_of[v]:
            ends = f"{network.sites[u].label!r} - {network.sites[v].label!r}"
            raise InputError(f"`force` {ends} joins two pieces, and {option} keeps them apart.")


def _next_k(network: Network, graph: Graph, target: Target) -> int:
    if target.protect or target.hubs:
        return 1 + connectivity_for(network, target)
    separate = target.islands == "separate"
    parts = [island.graph for island in islands_of(graph)] if separate else [graph]
    return 1 + min(map(connectivity, parts), default=0)
