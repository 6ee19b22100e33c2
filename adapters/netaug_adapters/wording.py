"""Figures and findings in words, the same in the terminal, in files and in pictures."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from netaug.model.network import Network
from netaug.model.notices import counted
from netaug.model.results import Audit, Bridge, Counts, Link, Pair, Plan, Result, Unprotected
from netaug.model.target import Target, failure_options

# These keep a link's purpose within a spreadsheet cell and a screen.
_MOST_NAMED, _LONGEST_NAME = 20, 80
_PIECES, _BRIDGES = "parts with no route between them", "spans whose cut splits the network"
_FAILURES = {"site": "Site", "group": "Group", "corridor": "Corridor at"}
_WEAK_POINTS = "that break the target"


def figure(value: float | None, decimals: int = 2) -> str:
    if value is None:
        return "-"
    if abs(value) >= 1e15 or 0 < abs(value) < 0.5 * 10**-decimals:
        return f"{value:.3g}"
    return f"{value + 0.0:,.{decimals}f}"


def rough(value: float | None) -> str:
    """For exposure, where decimals are noise unless the figure is small."""
    return figure(value, 0 if value is None or abs(value) >= 100 or value == int(value) else 1)


def cost_figure(cost: float, unit: str) -> str:
    return figure(cost, 0 if unit == "links" and cost == int(cost) else 2)


def amount(cost: float, unit: str) -> str:
    return f"{cost_figure(cost, unit)} {'link' if (cost, unit) == (1, 'links') else unit}"


def share(gap: float) -> str:
    """A gap that is open never reads as 0."""
    return "<0.01%" if 0 < gap < 1e-4 else f"{gap:.2%}" if gap else "0%"


def exposure_unit(result: Result) -> str:
    weight = result.exposure.weight if isinstance(result, Plan) else result.weight
    measured = not result.bridges or any(bridge.length_km is not None for bridge in result.bridges)
    chosen = "protected " if result.target.protect else ""
    return f"{'km x ' if measured else ''}{chosen}{weight or 'sites'}"


def shortened(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 3] + "..."


def size(counts: Counts) -> str:
    return f"{counted(counts.sites, 'site')} and {counted(counts.spans, 'span')}"


def piece_label(piece: Sequence[str], network: Network) -> str:
    names = ", ".join(joined(network.site(id).label) for id in piece[:3])
    return f"{counted(len(piece), 'site')}: {names}{', ...' if len(piece) > 3 else ''}"


def joined(*labels: str) -> str:
    return " - ".join(shortened(label, _LONGEST_NAME) for label in labels)


def ends_label(edge: Link | Bridge) -> str:
    return joined(edge.source_name or edge.source, edge.target_name or edge.target)


def pair_label(pair: Pair, network: Network | None) -> str:
    return joined(*(network.site(end).label if network else end for end in pair))


def purpose(link: Link, network: Network | None, most: int = _MOST_NAMED) -> str:
    """Why the link is there, with the spans by name."""

    def named(pairs: Sequence[Pair], count: int) -> str:
        labels = [pair_label(pair, network) for pair in pairs[:most]]
        more = [f"and {count - len(labels):,} more"] if count > len(labels) else []
        return f": {'; '.join(labels + more)}" if labels else ""

    roles = ["forced"] if link.forced else []
    if link.needed_for:
        roles.append(f"needed for {shortened(link.needed_for, 2 * _LONGEST_NAME)}")
    if link.joins:
        roles.append("joins two pieces")
    elif count := link.protects_count:
        roles.append(f"protects {counted(count, 'bridge')}{named(link.protects, count)}")
    elif (count := len(link.thin_cut)) and not link.needed_for:
        roles.append(f"backs up a cut of {counted(count, 'span')}{named(link.thin_cut, count)}")
    sentence = "; ".join(roles) or "adds a further route"
    return sentence[0].upper() + sentence[1:]


def weak_label(cut: Unprotected, network: Network | None) -> str:
    if cut.failure == "cut":
        return pair_label((cut.source, cut.target), network)
    name = network.site(cut.name).label if network and cut.failure == "site" else cut.name
    return f"{_FAILURES[cut.failure]} {joined(name)}"


def goal(target: Target) -> str:
    """What the target asks, to follow "must" or "will"."""
    cuts = int(target.k) - 1
    within = " within each piece" if target.islands == "separate" else ""
    threats = [f"any {'single cut' if cuts == 1 else f'{cuts} cuts'}"] if cuts else []
    if target.survive == "site":
        threats.append(f"the loss of any one {'other ' if len(target.hubs) == 1 else ''}site")
    if target.risk_groups is not None:
        threats.append(f"the loss of any one {target.risk_groups!r} group")
    if target.corridor is not None:
        threats.append(f"a cut across any {target.corridor:,g} m corridor")
    either = " or ".join(filter(None, [", ".join(threats[:-1]), *threats[-1:]]))
    through = f" through {either}" if threats else ""
    if target.hubs:
        return f"keep {_served(target)} connected to {_a_hub(target)}{through}"
    if target.protect:
        return f"keep its {len(target.protect):,} protected sites connected{through}{within}"
    return f"survive {either}{within}" if threats else f"be connected{within}"


def _served(target: Target) -> str:
    """The sites that must reach a hub."""
    if target.islands == "separate":
        return f"every {'protected ' if target.protect else ''}site that reaches a hub today"
    return (
        f"its {counted(len(target.protect), 'protected site')}" if target.protect else "every site"
    )


def _a_hub(target: Target) -> str:
    return "the hub" if len(target.hubs) == 1 else "a hub"


def caveat(target: Target) -> str:
    """What a plan that meets the target may still not survive."""
    left = ["the loss of a whole site"] if target.survive != "site" else []
    if target.corridor is None:
        unlisted = " and no risk group" if target.risk_groups else ""
        left.append(f"the loss of cables that share a trench{unlisted}")
    left.append("two failures at once" if target.k == 2 else "more failures at once")
    others = " Sites that are not protected may be cut off by one cut." if target.protect else ""
    return f"It may still be split by {', or by '.join(left)}.{others}"


class Change(NamedTuple):
    label: str
    before: str
    after: str
    meaning: str


def changes(plan: Plan) -> list[Change]:
    """The weak points today and with the plan, in each measure that says something."""
    before, after, exposure = plan.counts, plan.counts_after, plan.exposure
    rows = []
    if weak := plan.weak_points:
        rows.append(Change("Failures", f"{weak.before:,}", f"{weak.after:,}", _WEAK_POINTS))
    if before.pieces > 1:
        rows.append(Change("Pieces", f"{before.pieces:,}", f"{after.pieces:,}", _PIECES))
    if int(plan.target.k) > 2:
        was, now = (str(max(k - 1, 0)) for k in (plan.connectivity.before, plan.connectivity.after))
        rows.append(Change("Cuts survived", was, now, "at once, wherever they fall"))
    if before.bridges or after.bridges or not rows:
        # Exposure knows nothing of sites, groups or corridors, and must not seem to.
        alone = " by bridges alone" if failure_options(plan.target) else ""
        unit = f"{exposure_unit(plan)} cut off{alone}"
        rows += [
            Change("Bridges", f"{before.bridges:,}", f"{after.bridges:,}", _BRIDGES),
            Change("Exposure", rough(exposure.before), rough(exposure.after), unit),
        ]
    return rows


def standing(audit: Audit) -> list[tuple[str, str, str]]:
    """The weak points today: each measure's label, value and meaning."""
    unit = exposure_unit(audit)
    weak = [("Failures", f"{len(audit.weak_points):,}", _WEAK_POINTS)]
    return [
        *([] if audit.target.is_plain else weak),
        ("Pieces", f"{audit.counts.pieces:,}", _PIECES),
        ("Connectivity", f"{audit.connectivity:,}", "the fewest cuts that split the network"),
        ("Bridges", f"{audit.counts.bridges:,}", _BRIDGES),
        ("Exposure", rough(audit.exposure), f"{unit} cut off"),
        ("Cut sites", f"{len(audit.cut_sites):,}", "sites whose loss splits the network"),
    ]


def outcome(plan: Plan) -> str:
    """What the plan achieves, in one sentence."""
    links = counted(len(plan.links), "new link")
    if plan.budget is not None and plan.unprotected:
        before, after = map(rough, (plan.exposure.before, plan.exposure.after))
        change = f"stays at {after}" if before == after else f"falls from {before} to {after}"
        return (
            f"With {links} within a budget of {amount(plan.budget, plan.cost_unit)}, exposure "
            f"{change}. That leaves {counted(len(plan.unprotected), 'bridge')} unprotected."
        )
    if plan.unprotected:
        left = counted(len(plan.unprotected), "weak point")
        aim = "" if plan.target.is_plain else f" to {goal(plan.target)}"
        return (
            f"The plan{aim} is partial: with {links}, it leaves {left} that no candidate removes."
        )
    if not plan.links:
        return f"No new link is needed to {goal(plan.target)}."
    return f"With {links}, the network will {goal(plan.target)}."


def bound(plan: Plan) -> str:
    if plan.budget is None:
        return amount(plan.lower_bound, plan.cost_unit)
    return f"{rough(plan.lower_bound)} of exposure"


def proof(plan: Plan) -> str:
    """How close to the best the plan is proved to be."""
    if plan.budget is not None:
        less = f"over {share(plan.gap)} less" if plan.gap else "less"
        return f"No plan within the budget leaves {less} exposure."
    if plan.gap:
        return f"No plan that protects as much can save more than {share(plan.gap)}."
    return "No plan that protects as much costs less."


def state(audit: Audit) -> str:
    """How the network stands, in one sentence."""
    counts = audit.counts
    if audit.weak_points:
        left = counted(len(audit.weak_points), "weak point")
        return f"To {goal(audit.target)}, the network has {left} to mend."
    if not audit.target.is_plain:
        return f"As it stands, the network will {goal(audit.target)}."
    if counts.sites == 1:
        return "The network is one site, which no cut can split."
    if counts.pieces > 1:
        bridges = counted(counts.bridges, "bridge")
        return f"The network is in {counts.pieces:,} separate pieces, with {bridges}."
    if counts.bridges:
        which = "its one bridge" if counts.bridges == 1 else f"any of {counts.bridges:,} bridges"
        return f"A single cut, on {which}, splits the network."
    return f"No single cut splits the network: it takes {audit.connectivity} cuts."


def title(result: Result) -> str:
    what = "protection plan" if isinstance(result, Plan) else "weak points today"
    return f"{result.name or 'Network'}: {what}"


def finding(result: Result) -> str:
    return outcome(result) if isinstance(result, Plan) else state(result)


def facts(values: Mapping[str, Any]) -> list[str]:
    """What a map says of a link, span or site, from its row in the layers."""
    lines = []
    if values.get("length_km") is not None:
        lines.append(f"Length: {figure(values['length_km'])} km")
    if "cost" in values:
        lines += [f"Cost: {amount(values['cost'], values['cost_unit'])}", values["purpose"]]
    if values.get("sites_cut_off"):
        lines.append(f"Its loss cuts off {counted(values['sites_cut_off'], 'site')} today")
    if values.get("exposure") is not None:
        lines.append(f"Exposure: {rough(values['exposure'])}")
    if values.get("protection") == "shared":
        lines.append("It can fail together with others, and split the network")
    if values.get("protected_by"):
        lines.append(f"First protected by link {values['protected_by']}")
    return lines
