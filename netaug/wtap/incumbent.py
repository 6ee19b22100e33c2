"""The best cover and the best bound that a search has so far."""

from netaug.arrays import Floats
from netaug.candidates.links import Links
from netaug.control import Control
from netaug.wtap.instance import Cover, Instance
from netaug.wtap.reductions import rounded_up
from netaug.wtap.redundancy import drop_redundant


class Incumbent:
    """Keeps only what improves, and tells the control's listener."""

    def __init__(self, instance: Instance, links: Links, control: Control) -> None:
        self.instance, self.links, self.control = instance, links, control
        self.step = instance.pool.cost_step()
        self.bound = 0.0

    @property
    def cost(self) -> float:
        return self.links.total

    @property
    def settled(self) -> bool:
        """Whether the search should end."""
        return self.control.close_enough(self.cost, self.bound) or self.control.expired

    def offer(self, links: Links, worth: Floats | None = None) -> None:
        """Take these links, less the redundant ones, if they cover the tree for less."""
        links = drop_redundant(self.instance.tree, links, worth)
        if links.total < self.cost and not self.instance.uncovered(links).any():
            self.links = links
            self.control.report(self.cost, self.bound)

    def restart(self, links: Links) -> None:
        """Take this cover whatever it costs."""
        self.links = links
        self.control.report(self.cost, self.bound)

    def prove(self, bound: float) -> None:
        if bound > self.bound:
            self.bound = min(rounded_up(min(bound, self.cost), self.step), self.cost)
            self.control.report(self.cost, self.bound)

    def cover(self) -> Cover:
        return Cover(self.links.key, self.cost, min(self.bound, self.cost))
