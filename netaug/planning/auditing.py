"""A network's weak points today, found without solving."""

from typing import TYPE_CHECKING

from netaug.analysis.blind_spots import blind_spots
from netaug.analysis.cut_sites import rank_cut_sites
from netaug.analysis.downtime.hours import downtime_of
from netaug.analysis.hub_notices import hub_notices
from netaug.analysis.outlook import forest_of
from netaug.analysis.ranking import bridge_km, counts_of, rank_bridges
from netaug.analysis.survey import survey
from netaug.analysis.weights import weigh
from netaug.model.hubs import hub_numbers
from netaug.model.network import Network
from netaug.model.results import Audit
from netaug.model.risk_groups import span_groups
from netaug.model.site_lookup import Chosen
from netaug.model.target import Failures, Target
from netaug.planning import assumptions
from netaug.planning.arguments import as_network, as_rates, as_text, with_sites
from netaug.verification import edge_connectivity, weak_points

if TYPE_CHECKING:
    import networkx


def audit(
    network: "Network | networkx.Graph",
    *,
    weight: str | None = None,
    failures: Failures | None = None,
    protect: Chosen | None = None,
    hubs: Chosen | None = None,
    cuts_per_1000km: float | None = None,
    repair_hours: float | None = None,
    title: str | None = None,
) -> Audit:
    """Find the network's pieces, connectivity, bridges and the sites whose loss splits it.

    `weight` names a site attribute, such as subscribers, by which exposure is weighed. With
    `failures` or sites to `protect`, it also lists the weak points that a plan would have to mend.
    With `hubs`, what is cut off is what no longer reaches any of those, and the audit has
    downtime at the rates that `plan` takes. `title` heads the reports.
    """
    network = as_network(network)
    target = with_sites(Target(), network, protect, hubs).against(failures)
    if target.risk_groups is not None:
        span_groups(network, target.risk_groups, elsewhere=False)
    weights = weigh(network, weight, target.protect)
    rates = as_rates(target, cuts_per_1000km, repair_hours)
    downtime, on_downtime = downtime_of(network, None, target, rates, weights)
    at_hubs = hub_numbers(network, target.hubs)
    today = forest_of(len(network.sites), network.arrays.ends, at_hubs)
    km = bridge_km(network, today)
    pieces: dict[int, list[str]] = {}
    for site, piece in zip(network.sites, today.top[today.node_of].tolist(), strict=True):
        pieces.setdefault(piece, []).append(site.id)
    weak = () if target.is_plain else tuple(weak_points(network, (), target))
    ground = survey(network, (), target, weak)
    return Audit(
        name=network.name,
        counts=counts_of(network, today),
        connectivity=edge_connectivity(network, hubs=target.hubs),
        exposure=float(today.exposure(km, weights.of_site).sum()),
        weight=weights.attribute,
        pieces=tuple(sorted(map(tuple, pieces.values()), key=len, reverse=True)),
        bridges=rank_bridges(network, today, km, weights.of_site),
        cut_sites=rank_cut_sites(network, weights.of_site, at_hubs),
        notices=(
            *network.notices,
            *weights.notices,
            *blind_spots(network, target),
            *hub_notices(network, target),
            *on_downtime,
            *ground.notices,
        ),
        network=network,
        target=target,
        weak_points=weak,
        open_digs=ground.open_digs,
        dig_width=ground.dig_width,
        downtime=downtime,
        title=as_text(title, "`title`"),
        assumptions=assumptions.of_audit(network, target, rates, weights.attribute),
    )
