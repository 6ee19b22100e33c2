"""The paper's constants, and the guarantee that follows from them."""

import math
from dataclasses import dataclass

from netaug.errors import InputError

LAMBDA = 3 + math.sqrt(5)
DELTA = 8 * (23 + 3 * math.sqrt(5)) / 121
DELTA_EQUAL_COSTS = 5 / 3


@dataclass(frozen=True, kw_only=True)
class Bundle:
    """The paper's method with settings of your own, for `plan(method=...)`.

    Costs are bucketed into [1, `max_cost_ratio`], by default as wide as they are. The tree is
    split where both sides cost `piece_cost` on that scale. The theorem holds only for the
    default, 4 * max_cost_ratio / epsilon**2, or more.
    """

    epsilon: float = 0.01
    max_cost_ratio: float | None = None
    piece_cost: float | None = None

    def __post_init__(self) -> None:
        if not 1e-6 <= self.epsilon <= 1:
            raise InputError(f"--epsilon is {self.epsilon:g}. It must be from 1e-06 to 1.")
        if self.max_cost_ratio is not None and not 1 <= self.max_cost_ratio < math.inf:
            raise InputError(f"--max-cost-ratio is {self.max_cost_ratio:g}. It must be 1 or more.")
        if self.piece_cost is not None and not 0 < self.piece_cost < math.inf:
            raise InputError(f"--piece-cost is {self.piece_cost:g}. It must be above 0.")


def theorem_ratio(epsilon: float, *, equal_costs: bool) -> float:
    """The factor over the bundle LP with every loss counted, as derived in docs/algorithm.md."""
    delta = DELTA_EQUAL_COSTS if equal_costs else DELTA
    return epsilon + (delta + epsilon**2 / 4) / (1 - epsilon / 2)
