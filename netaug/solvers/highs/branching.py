"""One integer search. Run as a script, it serves `isolation`, so it imports nothing of netaug."""

import math
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

STATUS = highspy.HighsModelStatus
STOPPED = (STATUS.kTimeLimit, STATUS.kInterrupt, STATUS.kSolutionLimit)
FEASIBLE = int(highspy.SolutionStatus.kSolutionStatusFeasible)


def branch_and_bound(
    highs: Any,
    start: Any,
    should_stop: Callable[[], bool],
    tell: Callable[[str, Any], None],
    run: Callable[[Any], object] = highspy.Highs.run,
) -> None:
    """`run` the search, and `tell` of each `progress` and better `values`, and last the `bound`."""
    reported = None

    def look_up(event: Any) -> None:
        nonlocal reported
        now = event.data_out.mip_primal_bound, event.data_out.mip_dual_bound
        if now != reported:
            tell("progress", reported := now)
        event.interrupt(should_stop())

    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    highs.cbMipInterrupt.subscribe(look_up)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: tell("values", np.array(event.data_out.mip_solution))
    )
    try:
        run(highs)
    finally:
        highs.clearCallbacks()
    status, info = highs.getModelStatus(), highs.getInfo()
    if info.primal_solution_status == FEASIBLE:
        tell("values", np.array(highs.getSolution().col_value))
    if status == STATUS.kOptimal or (status in STOPPED and info.mip_node_count > 0):
        tell("bound", float(info.mip_dual_bound))
    else:
        tell("bound", math.inf if status == STATUS.kInfeasible else -math.inf)


def model_of(highs: Any) -> tuple[Any, ...]:
    """The arguments that make `passModel` rebuild this program."""
    lp = highs.getLp()
    matrix = lp.a_matrix_
    sizes = lp.num_col_, lp.num_row_, len(matrix.value_), int(matrix.format_), int(lp.sense_), 0.0
    reals = lp.col_cost_, lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_
    return (
        *sizes,
        *(np.array(values, dtype=float) for values in reals),
        np.array(matrix.start_, dtype=np.int32),
        np.array(matrix.index_, dtype=np.int32),
        np.array(matrix.value_, dtype=float),
        np.array([int(kind) for kind in lp.integrality_], dtype=np.int32),
    )


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # HiGHS has been known to print
    options, model, start = pickle.load(sys.stdin.buffer)
    stop = threading.Event()

    def tell(*message: Any) -> None:
        pickle.dump(message, replies)
        replies.flush()

    def stop_once_input_ends() -> None:
        os.read(0, 1)
        stop.set()
        threading.Event().wait(2)
        os._exit(1)  # the parent is gone, or it would have ended this process by now

    threading.Thread(target=stop_once_input_ends, daemon=True).start()
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.passModel(*model)
    branch_and_bound(highs, start, stop.is_set, tell)


if __name__ == "__main__":
    _serve()
