"""Costs brought into [1, M], as the paper's theorem needs."""

import math
from dataclasses import dataclass

import numpy as np

from netaug.arrays import Floats


@dataclass(frozen=True)
class Buckets:
    """A cost is divided by `scale`, lifted to 1, and rounded up to a power of `width` or to `top`.

    A bucketed cost times `scale` is from 1 to `distortion` times the true cost.
    """

    scale: float
    width: float
    top: float
    distortion: float

    @classmethod
    def fit(cls, cheapest: float, dearest: float, width: float, top: float) -> "Buckets":
        """Make buckets for costs from `cheapest`, above 0, to `dearest`. `top` narrows to fit."""
        if top >= dearest / cheapest:
            scale, top = cheapest, dearest / cheapest
        else:
            scale = dearest / top
        return cls(scale, width, top, max(scale / cheapest, min(width, top)))

    def __call__(self, cost: Floats) -> Floats:
        steps = np.log(np.maximum(cost / self.scale, 1)) / math.log(self.width)
        return np.asarray(np.minimum(self.width ** np.ceil(steps), self.top))
