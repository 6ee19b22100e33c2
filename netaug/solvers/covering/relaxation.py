"""The LP over the rows and links found so far."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from netaug.arrays import Floats, Ints
from netaug.solvers.control import TOLERANCE, Control
from netaug.solvers.covering.parity import parity_rows
from netaug.solvers.covering.payments import Payments
from netaug.solvers.covering.problem import Problem
from netaug.solvers.covering.rows import Row, Table
from netaug.solvers.highs import Program, cost_scale
from netaug.solvers.pools.links import Links

NOISE = 1e-6
PRICED_PER_NODE, FEWEST_PRICED = 20, 1000  # links in one round of pricing
IDLE_ROUNDS = 3  # a row that is slack for this long leaves the LP


@dataclass(frozen=True)
class Solution:
    """The links in use, their shares `x`, the duals, and what those prove over all links."""

    links: Links
    x: Floats
    payments: Payments
    bound: float = 0.0

    @property
    def cost(self) -> float:
        return float(self.links.cost @ self.x)

    @property
    def is_whole(self) -> bool:
        return bool((self.x > 1 - NOISE).all())


class Relaxation:
    """It holds the links of a `plan`, so it is always feasible.

    `cuts` keeps every cut that was ever needed, whether or not it is still among the `rows`.
    """

    def __init__(self, problem: Problem, plan: Links) -> None:
        self.problem = problem
        self.links = Links.join()
        self.rows: list[Row] = []
        self.cuts: dict[Row, None] = {}
        self._tight: list[Row] = []
        self._idle: Ints = np.empty(0, dtype=np.int64)
        self._scale = cost_scale(plan.total, len(plan))
        self._program = Program(presolve="off", simplex_dual_edge_weight_strategy=1)
        self.add_links(plan)

    def table(self, rows: list[Row]) -> Table:
        return Table(rows, self.problem.family.nodes)

    def add_links(self, links: Links) -> int:
        new = links[~np.isin(links.key, self.links.key)]
        if len(new):
            self._program.add_columns(
                new.cost * self._scale, self.table(self.rows).on(new), upper=1
            )
            self.links = Links.join(self.links, new)
        return len(new)

    def add_rows(self, rows: list[Row]) -> int:
        present = set(self.rows)
        new = [row for row in dict.fromkeys(rows) if row not in present]
        if new:
            table = self.table(new)
            self._program.add_rows(table.on(self.links), table.least)
            self.rows = self.rows + new
            self._idle = np.concatenate([self._idle, np.zeros(len(new), dtype=np.int64)])
            self.cuts.update(dict.fromkeys(row for row in new if not row.rank))
        return len(new)

    def require(self, built: ArrayLike = (), barred: ArrayLike = ()) -> None:
        """Settle the links with these keys, and leave the others free."""
        key = self.links.key
        self._program.bound_columns(np.arange(len(key)), np.isin(key, built), ~np.isin(key, barred))

    def solve(self, control: Control) -> Solution | None:
        """Solve over the rows and links so far. None if time ran out."""
        relaxed = self._program.solve_relaxed(control)
        if relaxed is None:
            return None
        used, weight = relaxed.values > NOISE / 5, relaxed.duals / self._scale
        self._idle = np.where(weight > 0, 0, self._idle + 1)
        payments = Payments.of(self.rows, weight, self.problem.family.nodes)
        return Solution(self.links[used], np.minimum(relaxed.values[used], 1), payments)

    def add_violated_cuts(self, solution: Solution, control: Control) -> int:
        return self.add_rows(
            self.problem.family.violated(solution.links, solution.x, control) or []
        )

    def add_parity_rows(self, solution: Solution, control: Control, *, fresh: bool = True) -> int:
        """Add the halved sums that the solution breaks. Only if `fresh` are tight cuts sought."""
        if fresh:
            self._tight = self.problem.family.tight(solution.links, solution.x, control)
        known = self.table(list(dict.fromkeys([*self.rows, *self.cuts, *self._tight])))
        return self.add_rows(parity_rows(known, solution.links, solution.x, control))

    def add_underpriced(self, solution: Solution, control: Control) -> tuple[float, int]:
        """Add the links that would help most. Returns a bound over all links, and how many."""
        problem, payments = self.problem, solution.payments
        noise = TOLERANCE / 10 * solution.cost / problem.most_links
        most = PRICED_PER_NODE * problem.family.nodes + len(solution.links) + FEWEST_PRICED
        priced = problem.price(payments.prices, below=-noise, most=most, control=control)
        fresh = np.flatnonzero(~np.isin(priced.links.key, self.links.key))
        # Ties would otherwise all go to the first few nodes.
        fresh = np.random.default_rng(len(self.links)).permutation(fresh)
        new = priced.links[fresh]
        new = problem.undominated(new[new.best_per_end(priced.reduced[fresh], 3)])
        return payments.bound(problem, priced), self.add_links(new)

    def drop_idle_rows(self, solution: Solution) -> None:
        idle = np.flatnonzero(self._idle >= IDLE_ROUNDS)
        table = self.table([self.rows[at] for at in idle.tolist()])
        slack = idle[table.on(solution.links) @ solution.x > table.least + NOISE]
        if len(slack):
            self._program.delete_rows(slack)
            kept = np.delete(np.arange(len(self.rows)), slack)
            self.rows, self._idle = [self.rows[at] for at in kept.tolist()], self._idle[kept]
