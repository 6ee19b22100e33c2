"""Work on two cores. HiGHS, and numpy on large arrays, let other threads run."""

from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

# A constant, not the machine's core count, so that every machine finds the same plan.
AT_ONCE = 2

Job = TypeVar("Job")
Result = TypeVar("Result")


def side_by_side(
    work: Callable[[Job], Result], jobs: Iterable[Job], until: Callable[[], bool] = lambda: False
) -> list[Result]:
    """Return the jobs' results in order. No job is begun once `until` holds.

    Jobs are drawn only as threads come free, so that they need not all be in memory.
    """
    results: list[Result] = []
    waiting: deque[Future[Result]] = deque()
    with ThreadPoolExecutor(AT_ONCE) as threads:
        for job in jobs:
            if until():
                break
            waiting.append(threads.submit(work, job))
            if len(waiting) > 2 * AT_ONCE:
                results.append(waiting.popleft().result())
        return results + [future.result() for future in waiting]
