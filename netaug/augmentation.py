"""From a network's thin cuts to the candidates that mend them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from netaug.arrays import Ints
from netaug.candidates.catalogue import Catalogue
from netaug.connectivity import notices
from netaug.connectivity.islands import islands_of, raise_separately
from netaug.connectivity.raising import Raised, Task
from netaug.control import Control
from netaug.cuts.classes import connectivity
from netaug.cuts.graph import Graph
from netaug.methods import Method
from netaug.network import Network, Notice
from netaug.result import Unprotected
from netaug.target import Target
from netaug.verification import open_cuts
from netaug.wtap.instance import Cover


@dataclass(frozen=True)
class Augmentation:
    """The keys of the chosen candidates, and the target they were chosen for."""

    keys: Ints
    lower_bound: float
    target: Target
    unprotected: tuple[Unprotected, ...]
    notices: tuple[Notice, ...]
    record: Mapping[str, object]


def augment(
    network: Network, catalogue: Catalogue, target: Target, method: Method, control: Control
) -> Augmentation:
    graph = Graph(len(network.sites), *network._ends.T)
    piece_of = graph.pieces()
    separate = target.islands == "separate" and bool(piece_of.any())
    if target.k == "next":
        parts = [island.graph for island in islands_of(graph)] if separate else [graph]
        k = 1 + min(map(connectivity, parts), default=0)
    else:
        k = target.k
    target = replace(target, k=k)
    said = []
    if piece_of.any():
        said.append(notices.in_pieces(network, piece_of, control, separate=separate))
    if separate:
        raised = raise_separately(graph, catalogue.pool, k, method, control)
    elif task := Task.of(graph, catalogue.pool, k):
        raised = task.solve(method, control)
    else:
        raised = Raised(Cover(np.empty(0, dtype=np.int64), 0, 0), piece_of)
    cover, unprotected = raised.cover, _out_of_reach(network, catalogue, target, raised)
    if not (len(cover.keys) or unprotected or graph.nodes == 1):
        said.append(notices.target_met(k, separate=separate))
    return Augmentation(
        cover.keys, cover.lower_bound, target, unprotected, tuple(said), cover.record
    )


def _out_of_reach(
    network: Network, catalogue: Catalogue, target: Target, raised: Raised
) -> tuple[Unprotected, ...]:
    """The weak points that the solver proved no candidate can mend.

    The verifier only words them. One that the solver did not foresee is left out here, so that
    the plan fails its check rather than pass as partial.
    """
    if not raised.class_of.any():
        return ()
    links, sites = catalogue.pool.links(raised.cover.keys), network.sites
    pairs = [(sites[u].id, sites[v].id) for u, v in zip(links.u, links.v, strict=True)]
    why = "no other candidate crosses that cut"
    if catalogue.supplied is None:
        why += " (a link needs two located sites that nothing joins already)"
    return tuple(
        replace(cut, reason=f"{cut.reason}, and {why}")
        for cut in open_cuts(network, pairs, target)
        if raised.class_of[network._index[cut.source]]
        != raised.class_of[network._index[cut.target]]
    )
