"""A minimisation in HiGHS that grows by rows and columns, stays quiet and stops when told."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from netaug.arrays import Floats, Ints
from netaug.solvers.control import TOLERANCE, Control
from netaug.solvers.highs.branching import branch_and_bound
from netaug.solvers.highs.isolation import search_in_child
from netaug.solvers.highs.scheduler import run_alone

OPTIMAL = highspy.HighsModelStatus.kOptimal
INFEASIBLE = highspy.HighsModelStatus.kInfeasible
# A search over more columns gets a process of its own. Starting one takes about 0.15 s.
LARGE_PROGRAM = 2500
LARGEST_EXPONENT = 1023  # of a float


@dataclass(frozen=True)
class Relaxed:
    """An optimal solution of the LP: `values` by column and `duals` by row."""

    objective: float
    values: Floats
    duals: Floats


@dataclass(frozen=True)
class Integral:
    """The best whole solution found, if any, and a bound on all: infinite if there are none."""

    values: Floats | None
    bound: float


class Program:
    """Each solve starts from the basis of the last. `options` are HiGHS's own.

    HiGHS's tolerances are absolute, so scale costs first: see `cost_scale`.
    A `brief` LP heeds only the time limit. Listening for Ctrl-C takes Python's lock at every pivot,
    which would keep two threads from solving at once.
    """

    def __init__(self, *, brief: bool = False, **options: bool | int | float | str) -> None:
        self._brief = brief
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._options: dict[str, object] = {}
        self._listener: Callable[[float, float], None] | None = None
        self.set(output_flag=False, **options)

    def set(self, **options: bool | int | float | str) -> None:
        self._options |= options
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    @property
    def columns(self) -> int:
        return int(self._highs.getNumCol())

    @property
    def rows(self) -> int:
        return int(self._highs.getNumRow())

    @property
    def infeasible(self) -> bool:
        """Whether the last solve proved that there is no solution."""
        return bool(self._highs.getModelStatus() == INFEASIBLE)

    def add_columns(
        self, cost: Floats, matrix: Any = None, lower: ArrayLike = 0.0, upper: ArrayLike = math.inf
    ) -> None:
        """Add columns. Any `matrix` of their entries is sparse, with a row per row so far."""
        count = len(cost)
        by_column = sparse.csc_array((self.rows, count) if matrix is None else matrix)
        bounds = _each(lower, count), _each(upper, count)
        _require(self._highs.addCols(count, cost, *bounds, *_packed(by_column)))

    def add_rows(self, matrix: Any, lower: ArrayLike, upper: ArrayLike = math.inf) -> None:
        """Add rows. The `matrix` of their entries is sparse, with a column per column so far."""
        by_row = sparse.csr_array(matrix)
        count = by_row.shape[0]
        bounds = _each(lower, count), _each(upper, count)
        _require(self._highs.addRows(count, *bounds, *_packed(by_row)))

    def delete_rows(self, rows: Ints) -> None:
        _require(self._highs.deleteRows(len(rows), rows.astype(np.int32)))

    def bound_columns(self, columns: Ints, lower: ArrayLike, upper: ArrayLike) -> None:
        count = len(columns)
        bounds = _each(lower, count), _each(upper, count)
        _require(self._highs.changeColsBounds(count, columns.astype(np.int32), *bounds))

    def solve_relaxed(self, control: Control) -> Relaxed | None:
        """Solve the LP. None if time ran out, it is infeasible, or HiGHS failed twice."""
        for _ in range(2):
            if control.expired:
                return None
            status = self._run_relaxed(control)
            if status == OPTIMAL:
                solution = self._highs.getSolution()
                objective = float(self._highs.getObjectiveValue())
                return Relaxed(objective, np.array(solution.col_value), np.array(solution.row_dual))
            if status == INFEASIBLE or control.expired:
                return None
            self._highs.clearSolver()  # numerical trouble seldom survives a fresh start
        return None

    def reduced_costs(self) -> Floats:
        """Return them by column, for the LP that was last solved."""
        return np.array(self._highs.getSolution().col_dual)

    def solve_integral(
        self, whole: Ints, control: Control, start: Floats | None = None
    ) -> Integral:
        """Make the columns `whole` integer, for good, and search until the control's gap is met."""
        if control.expired:
            return Integral(None, -math.inf)
        kinds = np.ones(len(whole), dtype=np.uint8)
        self._highs.changeColsIntegrality(len(whole), whole.astype(np.int32), kinds)
        self.set(mip_rel_gap=max(control.gap, TOLERANCE / 10), mip_abs_gap=0.0)
        # HiGHS times an integer search from its own start, and an LP from the program's first run.
        self.set(time_limit=control.seconds_left + 0.001)
        heard: dict[str, Any] = {"values": None, "bound": -math.inf, "progress": (0, -math.inf)}

        def hear(kind: str, content: Any) -> None:
            heard[kind] = content
            if kind == "progress" and self._listener:
                self._listener(*content)

        large = self.columns > LARGE_PROGRAM
        if not (large and search_in_child(self._highs, self._options, start, control, hear)):
            branch_and_bound(self._highs, start, lambda: control.expired, hear, run_alone)
        # A search that had to be killed never handed in its bound, but reported it on the way.
        return Integral(heard["values"], max(heard["bound"], heard["progress"][1]))

    def watch(self, listener: Callable[[float, float], None]) -> None:
        """Tell the listener the objective and the bound as an integer search goes."""
        self._listener = listener

    def _run_relaxed(self, control: Control) -> Any:
        self.set(time_limit=self._highs.getRunTime() + control.seconds_left + 0.001)
        # Ctrl-C is heard only while Python runs, so a time limit alone would not do.
        if not self._brief:
            for callback in (self._highs.cbSimplexInterrupt, self._highs.cbIpmInterrupt):
                callback.subscribe(lambda event: event.interrupt(control.expired))
        try:
            run_alone(self._highs)
        finally:
            self._highs.clearCallbacks()
        return self._highs.getModelStatus()


def cost_scale(plan_cost: float, links: int) -> float:
    """A factor for costs that puts HiGHS's tolerances below TOLERANCE of a plan like this one."""
    if plan_cost <= 0:
        return 1.0
    exponent = round(math.log2(1000 * max(links, 10)) - math.log2(plan_cost))
    return 2.0 ** min(exponent, LARGEST_EXPONENT)


def _each(value: ArrayLike, count: int) -> Floats:
    return np.full(count, value, dtype=float)


def _packed(matrix: Any) -> tuple[int, Ints, Ints, Floats]:
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    starts, indices = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
    return matrix.nnz, starts, indices, matrix.data.astype(float)


def _require(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused a change to the program")
