"""What each command prints for a person."""

from collections.abc import Iterator, Sequence

from netaug.model.network import Network
from netaug.model.notices import counted
from netaug.model.results import (
    Audit,
    Bridge,
    Counts,
    CutSite,
    Link,
    Plan,
    Result,
    Unprotected,
    Verdict,
)
from netaug_adapters import wording
from netaug_adapters.cli.terminal import table

# Longer lists are cut, so that the totals stay on the screen.
MOST_ROWS = 40
MOST_WEAK_POINTS = 10

# The side that it is aligned to, its title and its cells.
Column = tuple[str, str, list[str]]


def plan_summary(plan: Plan) -> Iterator[str]:
    yield _heading(plan.title or plan.name, plan.counts)
    yield wording.finding(plan)
    yield ""
    yield from _before_and_after(plan)
    if plan.links:
        yield ""
        yield from _links(plan)
    yield from _downtime(plan)
    if plan.unprotected:
        yield ""
        yield "Still unprotected:"
        yield from _weak_points(plan.unprotected, plan.network, MOST_WEAK_POINTS)
    yield from _digs(plan)
    yield ""
    yield from _totals(plan)


def audit_summary(audit: Audit) -> Iterator[str]:
    yield _heading(audit.title or audit.name, audit.counts)
    yield wording.finding(audit)
    yield ""
    yield from table(wording.standing(audit), "<><")
    yield from _downtime(audit)
    if audit.weak_points:
        yield from ("", "Weak points for this target:")
        yield from _weak_points(audit.weak_points, audit.network, 2 * MOST_WEAK_POINTS)
    yield from _digs(audit)
    if len(audit.pieces) > 1:
        yield from ("", "Pieces, the largest first:")
        for piece in audit.pieces[:MOST_WEAK_POINTS]:
            yield f"  {wording.piece_label(piece, audit.network)}"
        yield from _rest(len(audit.pieces), MOST_WEAK_POINTS)
    if shown := audit.bridges[: 2 * MOST_WEAK_POINTS]:
        title = "Critical spans, the most exposed first"
        columns = [("<", title, [wording.ends_label(bridge, audit.network) for bridge in shown])]
        columns += _lengths(shown) + _cut_off(shown, audit.weight)
        columns.append((">", "Exposure", [wording.rough(bridge.exposure) for bridge in shown]))
        yield from ("", *_listing(columns, len(audit.bridges)))
    if sites := audit.cut_sites[:MOST_WEAK_POINTS]:
        columns = [
            (
                "<",
                "Sites whose loss cuts others off",
                [wording.cut_site_label(site, audit.network) for site in sites],
            )
        ]
        yield from ("", *_listing(columns + _cut_off(sites, audit.weight), len(audit.cut_sites)))
    repairs = audit.network.notices
    yield from ("", f"Repairs made in reading:{'' if repairs else ' none.'}")
    for notice in sorted(repairs, key=lambda notice: notice.severity != "warning"):
        mark = "Warning: " if notice.severity == "warning" else ""
        yield f"  {mark}{wording.relabelled(notice.message, audit.network)}"


def verdict_summary(verdict: Verdict, network: Network) -> Iterator[str]:
    links, goal = counted(len(verdict.links), "new link"), wording.goal(verdict.target)
    if verdict.met:
        warnings = sum(notice.severity == "warning" for notice in verdict.notices)
        doubt = f" See {counted(warnings, 'warning')} before you rely on this." if warnings else ""
        yield f"Target met: with {links}, the network will {goal}.{doubt}"
        return
    yield f"Target not met: with {links}, the network will not {goal}."
    yield f"{counted(len(verdict.open_cuts), 'weak point')} still open:"
    yield from _weak_points(verdict.open_cuts, network, MOST_ROWS)


def _heading(name: str, counts: Counts) -> str:
    return f"{name or 'Network'}: {wording.size(counts)}"


def _before_and_after(plan: Plan) -> list[str]:
    rows = [(f"{c.label} ({c.meaning})", c.before, c.after) for c in wording.changes(plan)]
    return table([("", "Today", "With the plan"), *rows], "<>>")


def _lengths(edges: Sequence[Link | Bridge]) -> list[Column]:
    known = any(edge.length_km is not None for edge in edges)
    return [(">", "km", [wording.figure(edge.length_km) for edge in edges])] if known else []


def _cut_off(points: Sequence[Bridge | CutSite], weight: str | None) -> list[Column]:
    columns = [(">", "Sites cut off", [f"{point.sites_cut_off:,}" for point in points])]
    if weight:
        columns.append((">", weight, [wording.rough(point.weight_cut_off) for point in points]))
    return columns


def _listing(columns: Sequence[Column], count: int) -> list[str]:
    rows = list(zip(*([title, *cells] for _, title, cells in columns), strict=True))
    return table(rows, "".join(side for side, _, _ in columns)) + _rest(count, len(rows) - 1)


def _links(plan: Plan) -> list[str]:
    shown = plan.links[:MOST_ROWS]
    columns = [
        (">", "#", [str(link.order) for link in shown]),
        (
            "<",
            "New links, in build order",
            [wording.ends_label(link, plan.network) for link in shown],
        ),
    ]
    columns += _lengths(shown)
    for title, key in ("At sea", "sea_km"), ("Abroad", "abroad_km"), ("Shared", "shared_km"):
        if any((getattr(link, key) or 0) >= 0.05 for link in shown):
            columns.append(
                (">", title, [wording.figure(getattr(k, key) or None, 1) for k in shown])
            )
    columns.append((">", "Cost", [wording.cost_figure(k.cost, plan.cost_unit) for k in shown]))
    if plan.exposure.before or any(link.exposure_left for link in shown):
        columns.append((">", "Exposure left", [wording.rough(k.exposure_left) for k in shown]))
    columns.append(("<", "Why", [_why(link, plan.network) for link in shown]))
    return _listing(columns, len(plan.links))


def _digs(result: Result) -> list[str]:
    if not (digs := wording.unplanned_digs(result)):
        return []
    title = f"Where one dig, {result.dig_width:,g} m across, takes several cables:"
    return ["", title, *_weak_points(digs, result.network, MOST_WEAK_POINTS // 2)]


def _downtime(result: Result) -> list[str]:
    sites = wording.worst_first(result)
    # Those that are not connected come first, and must not hide the worst of the rest.
    apart = [site for site in sites if site.hours_before is None]
    shown = sites[len(apart) :][:MOST_WEAK_POINTS] + apart[:3]
    if not shown:
        return []
    names = [wording.joined(wording.site_label(site.id, result.network)) for site in shown]
    columns = [("<", "Downtime a year, the worst first", names)]
    stages = {"Today": [(site.hours_before, site.interval_before) for site in shown]}
    if isinstance(result, Plan):
        stages["With the plan"] = [(site.hours_after, site.interval_after) for site in shown]
    for title, hours in stages.items():
        columns.append((">", title, [wording.duration(*own) for own in hours]))
        columns.append((">", "Availability", [wording.uptime(*own) for own in hours]))
    return ["", *_listing(columns, len(sites))]


def _why(link: Link, network: Network | None) -> str:
    purpose = wording.purpose(link, network, most=0)
    return purpose[0].lower() + purpose[1:]


def _weak_points(cuts: Sequence[Unprotected], network: Network | None, most: int) -> list[str]:
    lines = [
        f"  {wording.weak_label(cut, network)}: {wording.reason(cut, network)}"
        for cut in cuts[:most]
    ]
    return lines + _rest(len(cuts), most)


def _rest(count: int, shown: int) -> list[str]:
    return [f"... and {count - shown:,} more. --json lists them all."] if count > shown else []


def _totals(plan: Plan) -> Iterator[str]:
    total = f"Total cost   {wording.amount(plan.cost, plan.cost_unit)}"
    if plan.budget is None:
        yield total
    else:
        yield f"{total}, of a budget of {wording.amount(plan.budget, plan.cost_unit)}"
        yield f"Exposure     {wording.rough(plan.exposure.after)} left"
    yield f"Lower bound  {wording.bound(plan)}"
    yield f"Proof        {wording.proof(plan)} ({plan.status})"
    if guarantee := plan.method.get("guarantee"):
        ratio = plan.method.get("proved_ratio")
        proved = f" This plan is proved within {ratio:.4g} times the cheapest." if ratio else ""
        yield f"Guarantee    {str(guarantee).rstrip('.')}.{proved}"
