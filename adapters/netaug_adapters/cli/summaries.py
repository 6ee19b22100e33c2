"""What each command prints for a person."""

from collections.abc import Iterator, Sequence

from netaug.network import Network
from netaug.network.notices import counted
from netaug.result import Counts, Plan, Unprotected
from netaug_adapters import wording
from netaug_adapters.cli.terminal import table

# Longer lists are cut, so that the totals stay on the screen.
MOST_ROWS = 40
MOST_WEAK_POINTS = 10


def plan_summary(plan: Plan) -> Iterator[str]:
    yield _heading(plan.name, plan.counts)
    yield wording.outcome(plan)
    yield ""
    yield from _before_and_after(plan)
    if plan.links:
        yield ""
        yield from _links(plan)
    if plan.unprotected:
        yield ""
        yield "Still unprotected:"
        yield from _weak_points(plan.unprotected, plan.network, MOST_WEAK_POINTS)
    yield ""
    yield from _totals(plan)


def _heading(name: str, counts: Counts) -> str:
    size = f"{counted(counts.sites, 'site')}, {counted(counts.spans, 'span')}"
    return f"{name or 'Network'}: {size}"


def _before_and_after(plan: Plan) -> list[str]:
    before, after, exposure = plan.counts, plan.counts_after, plan.exposure
    rows = [("Weak points", "Today", "With the plan")]
    if before.pieces > 1:
        rows.append(("Separate pieces", f"{before.pieces:,}", f"{after.pieces:,}"))
    unit = wording.exposure_unit(exposure.weight, plan.bridges)
    rows += [
        ("Bridges (one cut splits the network)", f"{before.bridges:,}", f"{after.bridges:,}"),
        (
            f"Exposure ({unit} cut off)",
            wording.rough(exposure.before),
            wording.rough(exposure.after),
        ),
    ]
    return table(rows, "<>>")


def _links(plan: Plan) -> list[str]:
    shown = plan.links[:MOST_ROWS]
    columns = [
        (">", "#", [str(link.order) for link in shown]),
        ("<", "New links, in build order", [wording.ends_label(link) for link in shown]),
    ]
    if any(link.length_km is not None for link in shown):
        columns.append((">", "km", [wording.figure(link.length_km) for link in shown]))
    columns.append((">", "Cost", [wording.cost_figure(k.cost, plan.cost_unit) for k in shown]))
    if plan.exposure.before or any(link.exposure_left for link in shown):
        columns.append((">", "Exposure left", [wording.rough(k.exposure_left) for k in shown]))
    columns.append(("<", "Why", [wording.purpose(link, None, most=0).lower() for link in shown]))
    rows = list(zip(*([title, *cells] for _, title, cells in columns), strict=True))
    return table(rows, "".join(side for side, _, _ in columns)) + _rest(len(plan.links), MOST_ROWS)


def _weak_points(cuts: Sequence[Unprotected], network: Network | None, most: int) -> list[str]:
    lines = [
        f"  {wording.pair_label((cut.source, cut.target), network)}: {cut.reason}"
        for cut in cuts[:most]
    ]
    return lines + _rest(len(cuts), most)


def _rest(count: int, shown: int) -> list[str]:
    return [f"... and {count - shown:,} more. --json lists them all."] if count > shown else []


def _totals(plan: Plan) -> Iterator[str]:
    yield f"Total cost   {wording.amount(plan.cost, plan.cost_unit)}"
    yield f"Lower bound  {wording.amount(plan.lower_bound, plan.cost_unit)}"
    yield f"Gap          {wording.share(plan.gap)} ({plan.status}). {wording.proof(plan)}"
    if guarantee := plan.method.get("guarantee"):
        ratio = plan.method.get("proved_ratio")
        proved = f" This plan is proved within {ratio:.4g} times the cheapest." if ratio else ""
        yield f"Guarantee    {str(guarantee).rstrip('.')}.{proved}"
