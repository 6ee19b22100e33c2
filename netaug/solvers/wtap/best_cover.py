"""The incumbent of a search on a tree."""

from netaug.arrays import Floats
from netaug.solvers.control import Control
from netaug.solvers.incumbent import Incumbent
from netaug.solvers.pools.links import Links
from netaug.solvers.wtap.instance import Cover, Instance
from netaug.solvers.wtap.redundancy import drop_redundant


class BestCover(Incumbent):
    def __init__(self, instance: Instance, links: Links, control: Control) -> None:
        super().__init__(links, control, step=instance.pool.cost_step())
        self.instance = instance

    def offer(self, links: Links, worth: Floats | None = None) -> None:
        """Take these links, less the redundant ones, if they cover the tree for less."""
        links = drop_redundant(self.instance.tree, links, worth)
        if links.total < self.value and not self.instance.uncovered(links).any():
            self.take(links)

    def cover(self) -> Cover:
        return Cover(self.links.key, self.value, self.bound)
