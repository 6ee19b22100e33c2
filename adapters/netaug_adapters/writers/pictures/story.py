"""The few figures and sentences that make a result's case."""

from dataclasses import dataclass

from netaug.model.notices import counted
from netaug.model.results import Audit, Plan, Result
from netaug_adapters import wording

ARROW = "\u2192"


@dataclass(frozen=True)
class Headline:
    label: str
    value: str
    note: str


def headlines(result: Result) -> list[Headline]:
    return _of_plan(result) if isinstance(result, Plan) else _of_audit(result)


def _of_plan(plan: Plan) -> list[Headline]:
    unit = plan.cost_unit

    def spelled(cost: float) -> str:
        return wording.cost_figure(cost, unit) if cost < 1e4 else wording.rough(cost)

    label = "Cost" if unit == "cost units" else f"Cost ({unit})"
    proved = "proved the cheapest" if not plan.gap else "at most this much could be saved"
    links, gap = counted(len(plan.links), "new link"), "Gap"
    if plan.budget is not None:
        links, gap = f"{links}, of a budget of {spelled(plan.budget)}", "Gap on exposure"
        proved = "at most this much could go" if plan.gap else "proved the least for the budget"
    return [
        Headline(label, spelled(plan.cost), links),
        Headline(gap, wording.share(plan.gap), proved),
        *(
            Headline(change.label, f"{change.before} {ARROW} {change.after}", change.meaning)
            for change in wording.changes(plan)
        ),
    ]


def _of_audit(audit: Audit) -> list[Headline]:
    return [Headline(*figure) for figure in wording.standing(audit)]


def spending_curve(plan: Plan) -> list[tuple[float, float]]:
    """Spend and exposure, today and after each link. Empty if there is never any exposure."""
    points = [(0.0, plan.exposure.before)]
    points += [(k.running_cost, k.exposure_left) for k in plan.links if k.exposure_left is not None]
    return points if plan.links and any(left for _, left in points) else []


def takeaway(plan: Plan) -> str:
    """What the first links achieve, if a part of the plan removes most of the exposure."""
    before = plan.exposure.before
    if any(left > before for _, left in spending_curve(plan)):
        return (
            "It rises where a link joins pieces, as that link is a bridge until a ring is closed."
        )
    for link in plan.links[:-1] if before and plan.cost else ():
        if link.exposure_left is not None and link.exposure_left <= before / 4:
            if link.running_cost / plan.cost >= 1 - link.exposure_left / before:
                break
            first = f"{link.order:,} links" if link.order > 1 else "link"
            return (
                f"The first {first}, at {_percent(link.running_cost / plan.cost)} of the cost, "
                f"remove{'' if link.order > 1 else 's'} "
                f"{_percent(1 - link.exposure_left / before)} of the exposure."
            )
    return ""


def _percent(share: float) -> str:
    """Never rounded to all or nothing."""
    return "under 1%" if 0 < share < 0.01 else "over 99%" if 0.99 < share < 1 else f"{share:.0%}"


def tick(value: float) -> str:
    """A figure short enough for an axis."""
    for size, letter in ((1e9, "bn"), (1e6, "M"), (1e3, "k")):
        if size <= abs(value) < 1e12:
            return f"{value / size:g}{letter}"
    return f"{value:,g}"
