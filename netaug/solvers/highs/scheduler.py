"""Running HiGHS without a trace on the caller's thread.

A thread's first run gives it a scheduler, which then refuses runs that ask for another number of
threads. Its workers do not survive a fork either, so a search in the child would wait for ever.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import highspy


def run_alone(highs: Any) -> None:
    """Run on a scheduler with no workers, and remove it afterwards."""
    highs.setOptionValue("threads", 1)
    if not _ran_here(highs):
        # The caller's own runs gave this thread a scheduler. A new thread has none.
        with ThreadPoolExecutor(1) as elsewhere:
            elsewhere.submit(_ran_here, highs).result()


def _ran_here(highs: Any) -> bool:
    refused = False
    try:
        refused = highs.run() == highspy.HighsStatus.kError
    finally:
        if not refused:
            highspy.Highs.resetGlobalScheduler(True)  # despite its name, this thread's alone
    return not refused
