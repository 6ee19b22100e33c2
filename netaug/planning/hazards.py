"""A target's failures and chosen sites as a problem for the survival solver."""

from dataclasses import replace

import numpy as np

from netaug.model.hubs import ties
from netaug.model.network import Network
from netaug.model.risk_groups import groups_in, span_groups
from netaug.planning.answer import Answer
from netaug.planning.hubs import HubLoss
from netaug.planning.least_cost import Setting
from netaug.solvers.covering.rows import Loss
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.screened import within
from netaug.solvers.survival.demand import Demand
from netaug.solvers.survival.hazards import GroupLoss, lost_site, site_losses
from netaug.solvers.survival.search import SurvivalProblem, Threats, survive


def solve_survival(setting: Setting) -> Answer:
    network, catalogue, graph = setting.network, setting.catalogue, setting.graph
    # The ties between hubs follow the spans, as cables that no hazard takes.
    u, v = np.concatenate([network.arrays.ends, ties(setting.hubs, setting.k)]).T
    spans = Links(-1 - np.arange(len(u)), u, v, np.zeros(len(u)))
    piece_of = graph.pieces() * setting.separate
    problem = SurvivalProblem(
        built=Links.join(spans, catalogue.forced),
        pool=within(catalogue.pool, piece_of),
        demand=Demand.among(setting.wanted, piece_of),
        k=setting.k,
        threats=_threats(setting, spans[: len(network.spans)]),
        # Links between the same sites may fail apart, so none makes another needless.
        depth=max(setting.k, 2 * graph.nodes, len(catalogue.supplied or ())),
    )
    augmentation, reasons = survive(problem, setting.control, prove=setting.method.name == "auto")
    needed_for = {key: _in_words(loss, network) for key, loss in reasons.items()}
    return replace(setting.answer(augmentation), needed_for=needed_for)


def _threats(setting: Setting, spans: Links) -> Threats:
    target, losses, find = setting.target, [], None
    if target.survive == "site":
        losses += _site_losses(setting)
    if target.risk_groups:
        losses += _group_losses(setting, spans, target.risk_groups)
    if target.corridor is not None:
        # Imported here, since it needs shapely.
        from netaug.planning.corridors import corridor_hazard

        digs = corridor_hazard(setting.network, setting.catalogue, target.corridor)
        losses += digs.worst(spans) + digs.along(spans)
        find = digs.worst
    return Threats(list(dict.fromkeys(losses)), find)


def _site_losses(setting: Setting) -> list[Loss]:
    """A hub may fail only if there is another."""
    hubs = setting.hubs.tolist()
    losses = [loss for loss in site_losses(setting.graph) if lost_site(loss) not in hubs]
    hazard = HubLoss(sites=setting.graph.nodes, tie_key=-1 - len(setting.network.spans))
    return losses + [Loss(hazard, hub) for hub in hubs if len(hubs) > 1]


def _group_losses(setting: Setting, spans: Links, attribute: str) -> list[Loss]:
    supplied = setting.catalogue.supplied or ()
    of_candidates = [groups_in(candidate.attributes, attribute) for candidate in supplied]
    of_spans = span_groups(setting.network, attribute, elsewhere=any(of_candidates))
    by_key = dict(enumerate(of_candidates)) | dict(zip(spans.key.tolist(), of_spans, strict=True))
    hazard = GroupLoss.of(by_key)
    return [Loss(hazard, name) for name in hazard.members]


def _in_words(loss: Loss, network: Network) -> str:
    site = loss.case if isinstance(loss.hazard, HubLoss) else lost_site(loss)
    if site is not None:
        return f"the loss of {network.sites[site].label}"
    if isinstance(loss.hazard, GroupLoss):
        return f"the loss of group {loss.case}"
    return "a cut in a shared corridor"
