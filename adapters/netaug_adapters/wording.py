"""Figures and findings in words, the same in the terminal, in files and in pictures."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from netaug.network import Network
from netaug.network.notices import counted
from netaug.result import Audit, Bridge, Counts, Link, Pair, Plan, Result
from netaug.target import Target

# These keep a link's purpose within a spreadsheet cell and a screen.
_MOST_NAMED, _LONGEST_NAME = 20, 80
_PIECES, _BRIDGES = "parts with no route between them", "spans whose cut splits the network"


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


def exposure_unit(weight: str | None, bridges: Sequence[Bridge]) -> str:
    measured = not bridges or any(bridge.length_km is not None for bridge in bridges)
    return f"{'km x ' if measured else ''}{weight or 'sites'}"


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

    if link.joins:
        return "Joins two pieces"
    if count := link.protects_count:
        return f"Protects {counted(count, 'bridge')}{named(link.protects, count)}"
    if count := len(link.thin_cut):
        return f"Backs up a cut of {counted(count, 'span')}{named(link.thin_cut, count)}"
    return "Adds a further route"


def goal(target: Target) -> str:
    """What the target asks, to follow "must" or "will"."""
    cuts = int(target.k) - 1
    within = " within each piece" if target.islands == "separate" else ""
    if not cuts:
        return f"be connected{within}"
    return f"survive any {'single cut' if cuts == 1 else f'{cuts} cuts'}{within}"


class Change(NamedTuple):
    label: str
    before: str
    after: str
    meaning: str


def changes(plan: Plan) -> list[Change]:
    """The weak points today and with the plan, in each measure that says something."""
    before, after, exposure = plan.counts, plan.counts_after, plan.exposure
    found = []
    if before.pieces > 1:
        found.append(Change("Pieces", f"{before.pieces:,}", f"{after.pieces:,}", _PIECES))
    if int(plan.target.k) > 2:
        was, now = (str(max(k - 1, 0)) for k in (plan.connectivity.before, plan.connectivity.after))
        found.append(Change("Cuts survived", was, now, "at once, wherever they fall"))
    if before.bridges or after.bridges or not found:
        unit = exposure_unit(exposure.weight, plan.bridges)
        found += [
            Change("Bridges", f"{before.bridges:,}", f"{after.bridges:,}", _BRIDGES),
            Change("Exposure", rough(exposure.before), rough(exposure.after), f"{unit} cut off"),
        ]
    return found


def standing(audit: Audit) -> list[tuple[str, str, str]]:
    """The weak points today: each measure's label, value and meaning."""
    unit = exposure_unit(audit.weight, audit.bridges)
    return [
        ("Pieces", f"{audit.counts.pieces:,}", _PIECES),
        ("Connectivity", f"{audit.connectivity:,}", "the fewest cuts that split the network"),
        ("Bridges", f"{audit.counts.bridges:,}", _BRIDGES),
        ("Exposure", rough(audit.exposure), f"{unit} cut off"),
        ("Cut sites", f"{len(audit.cut_sites):,}", "sites whose loss splits the network"),
    ]


def outcome(plan: Plan) -> str:
    """What the plan achieves, in one sentence."""
    links = counted(len(plan.links), "new link")
    if plan.unprotected:
        left = counted(len(plan.unprotected), "weak point")
        return f"The plan is partial: with {links}, it leaves {left} that no candidate removes."
    if not plan.links:
        return f"No new link is needed to {goal(plan.target)}."
    return f"With {links}, the network will {goal(plan.target)}."


def proof(plan: Plan) -> str:
    """How close to the cheapest the plan is proved to be."""
    if plan.gap:
        return f"No plan that protects as much can save more than {share(plan.gap)}."
    return "No plan that protects as much costs less."


def state(audit: Audit) -> str:
    """How the network stands, in one sentence."""
    counts = audit.counts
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
    told = []
    if values.get("length_km") is not None:
        told.append(f"Length: {figure(values['length_km'])} km")
    if "cost" in values:
        told += [f"Cost: {amount(values['cost'], values['cost_unit'])}", values["purpose"]]
    if values.get("sites_cut_off"):
        told.append(f"Its loss cuts off {counted(values['sites_cut_off'], 'site')} today")
    if values.get("exposure") is not None:
        told.append(f"Exposure: {rough(values['exposure'])}")
    if values.get("protected_by"):
        told.append(f"First protected by link {values['protected_by']}")
    return told
