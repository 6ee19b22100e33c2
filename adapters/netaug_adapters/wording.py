"""Figures and findings in words, the same in the terminal, in files and in pictures."""

from collections.abc import Sequence

from netaug.network import Network
from netaug.network.notices import counted
from netaug.result import Bridge, Link, Pair, Plan
from netaug.target import Target

# Keeps a link's purpose within a spreadsheet cell and a screen.
_MOST_NAMED = 20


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


def ends_label(edge: Link | Bridge) -> str:
    return f"{edge.source_name or edge.source} - {edge.target_name or edge.target}"


def pair_label(pair: Pair, network: Network | None) -> str:
    return " - ".join(network.site(end).label if network else end for end in pair)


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
