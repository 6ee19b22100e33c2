"""What a run of the paper's method did, and the guarantee that really applies to it."""

import math
from dataclasses import dataclass

from netaug.solvers.bundle.parameters import Constants
from netaug.solvers.bundle.rounding import Rounded


@dataclass
class Run:
    """LP values and `cheapest` are in bucketed costs. `rounded` gave the plan."""

    constants: Constants
    cut_lp: float | None = None
    bundle_lp: float | None = None
    bundles_added: int = 0
    rounds: int = 0
    cheapest: float = math.inf
    rounded: Rounded | None = None

    @property
    def within_theorem(self) -> bool:
        """Checked on this run's own figures, so a search cut short claims nothing it lacks."""
        return self.cheapest <= self.constants.ratio * (self.bundle_lp or 0.0)

    def record(self, cost: float, lower_bound: float) -> dict[str, object]:
        constants, buckets, rounded = self.constants, self.constants.buckets, self.rounded
        wins = dict(rounded.wins.most_common()) if rounded else {}
        ratio, guarantee = self._guarantee()
        return {
            "epsilon": constants.epsilon,
            "max_cost_ratio": buckets.top,
            "distortion": buckets.distortion,
            "piece_cost": constants.alpha,
            "cut_lp": self.cut_lp and self.cut_lp * buckets.scale,
            "bundle_lp": self.bundle_lp and self.bundle_lp * buckets.scale,
            "bundles_added": self.bundles_added,
            "rounds": self.rounds,
            "heavy_edges": rounded.heavy_edges if rounded else 0,
            "pieces": sum(wins.values()),
            "rounding": next(iter(wins), None),
            "pieces_by_rounding": wins,
            "theorem_ratio": ratio,
            "proved_ratio": cost / lower_bound if lower_bound else None,
            "guarantee": guarantee,
        }

    def _guarantee(self) -> tuple[float | None, str]:
        constants = self.constants
        if constants.alpha < constants.paper_alpha:
            return None, "The theorem does not apply, as the piece cost is below 4M/epsilon^2."
        if not self.within_theorem:
            return None, "The theorem does not apply, as the search was stopped early."
        ratio = constants.ratio * constants.buckets.distortion
        shown = math.ceil(ratio * 1000) / 1000
        return ratio, f"By the theorem the plan costs at most {shown:,.3f} times the optimum."
