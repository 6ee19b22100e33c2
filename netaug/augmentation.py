"""From a network's thin cuts to the candidates that mend them."""

from collections.abc import Mapping
from dataclasses import dataclass

from netaug.arrays import Ints
from netaug.candidates.catalogue import Catalogue
from netaug.control import Control
from netaug.cuts.bridges import bridge_tree
from netaug.errors import InputError
from netaug.methods import Method
from netaug.network import Network, Notice, Span
from netaug.result import Unprotected
from netaug.target import Target
from netaug.verification import count_pieces
from netaug.wtap.instance import Instance
from netaug.wtap.reductions import solve_reduced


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
    if target.k != 2 or count_pieces(network) > 1:
        raise InputError("Only a network in one piece can be planned, and only to k = 2.")
    bridges = bridge_tree(len(network.sites), network._ends)
    instance = Instance(bridges.tree, bridges.node_of, catalogue.pool)
    cover = solve_reduced(instance, method.solver, control)
    hopeless = sorted(bridges.span_of[instance.tree.edges & ~instance.coverable()])
    unprotected = tuple(_unprotected(network.spans[span], catalogue) for span in hopeless)
    notices = []
    if len(bridges.tree) == 1:
        message = "No single cut splits this network. To survive two cuts, plan with -k 3."
        notices.append(Notice("target-met", message))
    return Augmentation(
        cover.keys, cover.lower_bound, target, unprotected, tuple(notices), cover.record
    )


def _unprotected(span: Span, catalogue: Catalogue) -> Unprotected:
    reason = "no candidate joins its two sides"
    if catalogue.supplied is None:
        reason += ": they have no located sites that a span does not join already"
    return Unprotected(source=span.source, target=span.target, reason=reason)
