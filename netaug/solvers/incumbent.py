"""The best plan and the best bound that a search has so far."""

import math

from netaug.solvers.control import TOLERANCE, Control
from netaug.solvers.pools.links import Links


class Incumbent:
    """Keeps only what improves, and tells the control's listener.

    `value` is what the search minimises: the cost of the links, unless another is given.
    Every value is a whole multiple of `step`, if that is not 0.
    """

    def __init__(
        self, links: Links, control: Control, *, step: float = 0.0, value: float | None = None
    ) -> None:
        self.links, self.control, self.step = links, control, step
        self.value = links.total if value is None else value
        self.bound = 0.0

    @property
    def settled(self) -> bool:
        """Whether the search should end."""
        return self.control.close_enough(self.value, self.bound) or self.control.expired

    def improve(self, links: Links, value: float | None = None) -> None:
        """Take this plan if it is better. The caller vouches that it is a plan."""
        if (links.total if value is None else value) < self.value:
            self.take(links, value)

    def take(self, links: Links, value: float | None = None) -> None:
        """Take this plan, whatever its value."""
        self.links = links
        self.value = links.total if value is None else value
        self.bound = min(self.bound, self.value)
        self.control.report(self.value, self.bound)

    def prove(self, bound: float) -> None:
        """Record that no plan has a value under this bound."""
        if bound > self.bound:
            self.bound = min(rounded_up(min(bound, self.value), self.step), self.value)
            self.control.report(self.value, self.bound)


def rounded_up(bound: float, cost_step: float) -> float:
    """Return the least cost that a plan can have, given a bound and the step of all costs."""
    if not cost_step:
        return bound
    return max(bound, cost_step * math.ceil(bound / cost_step * (1 - TOLERANCE) - 1e-6))
