"""Sums in which a small weight is not lost beside a huge one."""

import math
from collections.abc import Callable

import numpy as np

from netaug.arrays import Floats

EXACT_BITS = 51  # a float holds 53, and the other two leave room for a sum of sums


def exactly(sums: Callable[[Floats], Floats], weight: Floats) -> Floats:
    """Return `sums(weight)`, free of the error that comes of subtracting large totals.

    `sums` may only add and subtract the weights, which must not be negative. They are split into
    layers of leading bits, and within a layer that arithmetic is exact.
    """
    result = None
    while True:
        unit = max(math.ldexp(1.0, math.frexp(weight.sum())[1] - EXACT_BITS), math.ulp(0.0))
        layer = np.floor(weight / unit) * unit
        result = sums(layer) if result is None else result + sums(layer)
        weight = weight - layer
        if not weight.any():
            return result
