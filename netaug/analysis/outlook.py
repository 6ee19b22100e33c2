"""Which side of a bridge counts as cut off: the lighter one, or the one away from the hubs."""

from dataclasses import dataclass

import numpy as np

from netaug.arrays import Floats, Ints, Mask
from netaug.model.hubs import merged
from netaug.solvers.cuts.forest import Forest


@dataclass(frozen=True)
class HubForest(Forest):
    """A forest in which all hubs lie in `hub_node`, at the top of their piece."""

    hub_node: int

    @property
    def served(self) -> Mask:
        """By node, whether it reaches a hub."""
        return np.asarray(self.top == self.hub_node)

    def exposure(self, km: Floats, weight: Floats) -> Floats:
        """By edge, its length times the weight beyond it. A piece with no hub has none to lose."""
        return self.lengths(km) * self.sides(weight)[0] * self.served


def forest_of(sites: int, ends: Ints, hubs: Ints) -> Forest:
    """Return the forest of bridges, in which the hubs, if there are any, are one site."""
    if not len(hubs):
        return Forest.of(sites, ends)
    number = merged(sites, hubs)
    # Each piece hangs by its lowest number, and the hubs have 0.
    forest = Forest.of(int(number.max()) + 1, number[ends])
    hub_node = int(forest.node_of[0])
    return HubForest(forest.tree, forest.node_of[number], forest.row_of, forest.top, hub_node)
