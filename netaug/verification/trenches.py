"""Whether a plan's shared trenches meet where it says, and are paid for in full."""

import math
from collections.abc import Iterator

import numpy as np

from netaug.model import geodesy
from netaug.model.network import Network
from netaug.model.results import Plan


def misdug(network: Network, plan: Plan, per_km: float) -> Iterator[str]:
    """Yield each fault. The network has a site at each of the plan's splices."""
    for link in plan.links:
        tips = network.arrays.positions[network.arrays.numbered([(link.source, link.target)])[0]]
        if link.geometry is None or not np.array_equal(link.geometry[[0, -1]], tips):
            yield "a link is not drawn from its source to its target"
            continue
        length = geodesy.line_length(link.geometry, geographic=network.geographic)
        if not math.isclose(link.cost, per_km * length):
            yield "a link does not cost what its trench does"
