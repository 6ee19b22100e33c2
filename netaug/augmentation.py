"""From a network's weak points to the candidates that mend them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from netaug import scope
from netaug.arrays import Floats, Ints
from netaug.candidates.catalogue import Catalogue
from netaug.candidates.links import Links
from netaug.connectivity import notices
from netaug.connectivity.islands import islands_of, raise_separately
from netaug.connectivity.raising import Raised, Task
from netaug.control import Control
from netaug.cuts.classes import connectivity
from netaug.cuts.graph import Graph
from netaug.errors import InputError
from netaug.exposure.forest import Forest
from netaug.methods import Method
from netaug.network import Network, Notice
from netaug.result import Link, Unprotected
from netaug.target import Target
from netaug.verification import edge_connectivity, weak_points
from netaug.wtap.instance import Cover


@dataclass(frozen=True)
class Augmentation:
    """The chosen candidates, and the target they were chosen for.

    Sites with one number in `class_of` were proved to meet it. Under a budget none is claimed to.
    """

    links: Links
    lower_bound: float
    target: Target
    class_of: Ints | None
    notices: tuple[Notice, ...]
    record: Mapping[str, object]
    needed_for: Mapping[int, str] = field(default_factory=dict)


def augment(
    network: Network, catalogue: Catalogue, target: Target, method: Method, control: Control
) -> Augmentation:
    today, forced = Graph(len(network.sites), *network._ends.T), catalogue.forced
    piece_of = today.pieces()
    separate = target.islands == "separate" and bool(piece_of.any())
    k = _next_k(network, today, target) if target.k == "next" else target.k
    target, said = replace(target, k=k), []
    if piece_of.any():
        chosen = bool(target.protect)
        said.append(notices.in_pieces(network, piece_of, control, separate=separate, chosen=chosen))
    if separate:
        _check_inside(network, forced, piece_of, "--islands separate")
    graph, needed_for = today.plus(forced.u, forced.v), dict[int, str]()
    control = control.after_spending(forced.total) if len(forced) else control
    bridges_only = k == 2 and (separate or not piece_of.any())
    if target._options or (target.protect and not bridges_only):
        # Imported here, since most plans need none of it.
        from netaug.survival.solving import survive

        _check_method(method, target)
        raised, needed_for = survive(network, catalogue, target, control, method.name == "auto")
    else:
        graph = _only_between(graph, network, target) if target.protect else graph
        if separate:
            raised = raise_separately(graph, catalogue.pool, k, method, control)
        elif task := Task.of(graph, catalogue.pool, k):
            raised = task.solve(method, control)
        else:
            raised = Raised(Cover(np.empty(0, dtype=np.int64), 0, 0), graph.pieces())
        links_needed = len(raised.cover.keys) + len(forced)
        met = len(np.unique(raised.class_of)) == (piece_of.max() + 1 if separate else 1)
        if met and not (links_needed or target.protect or graph.nodes == 1):
            said.append(notices.target_met(k, separate=separate))
    cover = raised.cover
    links, bound = catalogue.built(cover.keys), cover.lower_bound + forced.total
    return Augmentation(
        links, bound, target, raised.class_of, tuple(said), cover.record, needed_for
    )


def augment_within(
    budget: float,
    weight: Floats,
    network: Network,
    catalogue: Catalogue,
    target: Target,
    method: Method,
    control: Control,
) -> Augmentation:
    """The bound is on exposure."""
    from netaug.budget.solving import spend

    piece_of, said = Graph(len(network.sites), *network._ends.T).pieces(), []
    _check_inside(network, catalogue.forced, piece_of, "--budget")
    if piece_of.any():
        if target.islands == "join":
            raise InputError(
                "--budget cannot go with --islands join: exposure counts bridges, and joining "
                "pieces would add to it. Leave --islands out, or join the pieces first with -k 1."
            )
        said.append(notices.budget_in_pieces(int(piece_of.max()) + 1))
    cover = spend(network, catalogue, weight, budget, method, control)
    links = catalogue.built(cover.keys)
    return Augmentation(links, cover.lower_bound, target, None, tuple(said), cover.record)


def left_open(
    network: Network, catalogue: Catalogue, found: Augmentation, links: Sequence[Link]
) -> tuple[Unprotected, ...]:
    """The weak points that the solver proved no candidate can mend, or that a budget leaves.

    The verifier only words them. One that the solver did not foresee is left out here, so that
    the plan fails its check rather than pass as partial.
    """
    class_of, index = found.class_of, network._index
    if class_of is None:
        return tuple(weak_points(network, links, found.target))
    if not np.ptp(class_of[scope.protected(network, found.target.protect)]):
        return ()
    why = "no other candidate crosses that cut"
    if catalogue.restricted:
        why += " within the rules for new links"
    elif catalogue.supplied is None:
        why += " (a link needs two located sites that nothing joins already)"
    beyond = "no choice of candidates keeps them connected through every failure"
    return tuple(
        replace(cut, reason=f"{cut.reason}, and {why if cut.failure == 'cut' else beyond}")
        for cut in weak_points(network, links, found.target)
        if class_of[index[cut.source]] != class_of[index[cut.target]]
    )


def _next_k(network: Network, graph: Graph, target: Target) -> int:
    if target.protect:
        return 1 + edge_connectivity(network, islands=target.islands, protect=target.protect)
    separate = target.islands == "separate"
    parts = [island.graph for island in islands_of(graph)] if separate else [graph]
    return 1 + min(map(connectivity, parts), default=0)


def _only_between(graph: Graph, network: Network, target: Target) -> Graph:
    """Doubles each bridge that has no chosen site on one side, so that it needs no link."""
    forest = Forest.of(graph.nodes, np.column_stack([graph.u, graph.v]))
    sides = forest.sides(scope.protected(network, target.protect).astype(float))
    idle = forest.row_of[forest.bridges & (np.minimum(*sides) == 0)]
    return graph.plus(graph.u[idle], graph.v[idle])


def _check_inside(network: Network, forced: Links, piece_of: Ints, option: str) -> None:
    for u, v in zip(forced.u, forced.v, strict=True):
        if piece_of[u] != piece_of[v]:
            ends = f"{network.sites[u].label!r} - {network.sites[v].label!r}"
            raise InputError(f"--force {ends} joins two pieces, and {option} keeps them apart.")


def _check_method(method: Method, target: Target) -> None:
    if target._options and method.name != "auto":
        raise InputError(
            f"--method {method.name} has no guarantee with {target._options[0]}. "
            "Use --method auto, with --gap or --time-limit to end it sooner."
        )
    if method.name == "bundle":
        raise InputError(
            "--method bundle takes --protect only at -k 2 within one piece. Use --method auto."
        )
