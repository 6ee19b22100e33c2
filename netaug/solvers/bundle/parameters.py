"""The paper's constants, and the guarantee that follows from them."""

import math
from dataclasses import dataclass

from netaug.errors import InputError
from netaug.solvers.wtap.buckets import Buckets

LAMBDA = 3 + math.sqrt(5)
DELTA = 8 * (23 + 3 * math.sqrt(5)) / 121
DELTA_EQUAL_COSTS = 5 / 3
WIDEST_COST_RATIO = 1e150  # its multiples must not overflow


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
            raise InputError(f"`epsilon` is {self.epsilon:g}. It must be from 1e-06 to 1.")
        if self.max_cost_ratio is not None and not 1 <= self.max_cost_ratio < math.inf:
            raise InputError(f"`max_cost_ratio` is {self.max_cost_ratio:g}. It must be 1 or more.")
        if self.piece_cost is not None and not 0 < self.piece_cost < math.inf:
            raise InputError(f"`piece_cost` is {self.piece_cost:g}. It must be above 0.")


@dataclass(frozen=True)
class Constants:
    """The settings, worked out for one instance. `alpha` is the threshold for splitting."""

    epsilon: float
    buckets: Buckets
    piece_cost: float | None = None

    @classmethod
    def fit(cls, settings: Bundle, cheapest: float, dearest: float) -> "Constants":
        width = 1 + settings.epsilon / 10
        top = settings.max_cost_ratio or WIDEST_COST_RATIO
        return cls(
            settings.epsilon, Buckets.fit(cheapest, dearest, width, top), settings.piece_cost
        )

    @property
    def equal_costs(self) -> bool:
        return self.buckets.top == 1

    @property
    def paper_alpha(self) -> float:
        return 4 * self.buckets.top / self.epsilon**2

    @property
    def alpha(self) -> float:
        return self.piece_cost or self.paper_alpha

    @property
    def ratio(self) -> float:
        """The factor over the bundle LP with every loss counted, as the docs derive it."""
        delta, epsilon = DELTA_EQUAL_COSTS if self.equal_costs else DELTA, self.epsilon
        return epsilon + (delta + epsilon**2 / 4) / (1 - epsilon / 2)
