"""What the questions that meet a target at least cost have in common."""

from dataclasses import dataclass, replace
from typing import Self

from netaug.arrays import Ints
from netaug.candidates.catalogue import Catalogue
from netaug.errors import InputError
from netaug.model.network import Network
from netaug.model.notices import Notice
from netaug.model.target import Target
from netaug.planning.answer import Answer
from netaug.planning.notices import in_pieces
from netaug.planning.request import Request
from netaug.solvers.connectivity.islands import augment_separately, islands_of
from netaug.solvers.connectivity.problem import Augmentation, augment
from netaug.solvers.control import Control
from netaug.solvers.cuts.classes import connectivity
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.methods import Method
from netaug.solvers.pools.links import Links
from netaug.verification import edge_connectivity


@dataclass(frozen=True)
class Setting:
    """A request as numbers. The target's `k` is a number, and `graph` has the forced links too.

    `piece_of` is by site, today. Pieces are `separate` if there are several and they stay apart.
    """

    network: Network
    catalogue: Catalogue
    target: Target
    method: Method
    graph: Graph
    piece_of: Ints
    separate: bool
    control: Control
    notices: tuple[Notice, ...]

    @classmethod
    def of(cls, request: Request, catalogue: Catalogue, control: Control) -> Self:
        network, target, forced = request.network, request.target, catalogue.forced
        today = Graph(len(network.sites), *network.arrays.ends.T)
        piece_of = today.pieces()
        separate = target.islands == "separate" and bool(piece_of.any())
        if target.k == "next":
            target = replace(target, k=_next_k(network, today, target))
        notices: tuple[Notice, ...] = ()
        if piece_of.any():
            chosen = bool(target.protect)
            notices = (in_pieces(network, piece_of, control, separate=separate, chosen=chosen),)
        if separate:
            check_within_pieces(network, forced, piece_of, "`islands='separate'`")
        return cls(
            network=network,
            catalogue=catalogue,
            target=target,
            method=request.method,
            graph=today.plus(forced.u, forced.v),
            piece_of=piece_of,
            separate=separate,
            control=control.after_spending(forced.total) if len(forced) else control,
            notices=notices,
        )

    @property
    def k(self) -> int:
        return int(self.target.k)

    def augment(self, graph: Graph) -> Augmentation:
        """Make this graph k-edge-connected, as a whole or piece by piece."""
        solver = augment_separately if self.separate else augment
        return solver(graph, self.catalogue.pool, self.k, self.method, self.control)

    def answer(self, augmentation: Augmentation) -> Answer:
        """Add the forced links to the solver's."""
        cover = augmentation.cover
        return Answer(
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
    if target.protect:
        return 1 + edge_connectivity(network, islands=target.islands, protect=target.protect)
    separate = target.islands == "separate"
    parts = [island.graph for island in islands_of(graph)] if separate else [graph]
    return 1 + min(map(connectivity, parts), default=0)
