"""A network's weak points today, found without solving."""

from typing import TYPE_CHECKING

from netaug import scope
from netaug.exposure.cut_sites import rank_cut_sites
from netaug.exposure.forest import Forest
from netaug.exposure.ranking import bridge_km, rank_bridges
from netaug.exposure.weights import weigh
from netaug.intake import as_network
from netaug.network import Network
from netaug.result import Audit
from netaug.target import Failures, Target
from netaug.verification import edge_connectivity, weak_points

if TYPE_CHECKING:
    import networkx


def audit(
    network: "Network | networkx.Graph",
    *,
    weight: str | None = None,
    failures: Failures | None = None,
    protect: scope.Chosen | None = None,
) -> Audit:
    """Find the network's pieces, connectivity, bridges and the sites whose loss splits it.

    `weight` names a site attribute, such as subscribers, by which exposure is weighed. With
    `failures` or sites to `protect`, it also lists the weak points that a plan would have to mend.
    """
    network = as_network(network)
    target = Target(protect=scope.chosen_sites(network, protect)).against(failures)
    if target.risk_groups is not None:
        scope.span_groups(network, target.risk_groups, elsewhere=False)
    weights = weigh(network, weight, target.protect)
    today = Forest.of(len(network.sites), network._ends)
    km, counts = bridge_km(network, today), today.counts(len(network.spans))
    pieces: dict[int, list[str]] = {}
    for site, piece in zip(network.sites, today.top[today.node_of].tolist(), strict=True):
        pieces.setdefault(piece, []).append(site.id)
    return Audit(
        name=network.name,
        counts=counts,
        connectivity=edge_connectivity(network),
        exposure=float(today.exposure(km, weights.of_site).sum()),
        weight=weights.attribute,
        pieces=tuple(sorted(map(tuple, pieces.values()), key=len, reverse=True)),
        bridges=rank_bridges(network, today, km, weights.of_site),
        cut_sites=rank_cut_sites(network, weights.of_site),
        notices=network.notices + weights.notices + scope.blind_spots(network, target),
        network=network,
        target=target,
        weak_points=() if target.is_plain else tuple(weak_points(network, (), target)),
    )
