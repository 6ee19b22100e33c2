"""HiGHS is shared with the calling program. Each case runs in a process of its own."""

import subprocess
import sys

import pytest

START = """
import multiprocessing, highspy, netaug
from datasets.generators import uniform_tree

def own_run(threads):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    highs.addVar(0, 1)
    return highs.run() == highspy.HighsStatus.kOk

def budget_plan():
    return netaug.plan(uniform_tree(20, seed=1), budget=700).status
"""


def run(script):
    subprocess.run([sys.executable, "-c", START + script], check=True, timeout=120)


def test_the_callers_own_runs_work_before_and_after_a_plan():
    run(
        "assert budget_plan() == 'optimal'\n"
        "assert own_run(3)\n"
        "assert budget_plan() == 'optimal'\n"
        "assert not own_run(2), 'the scheduler of three threads was removed'\n"
        "assert own_run(3)\n"
    )


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
def test_a_forked_child_plans_though_the_workers_are_gone():
    run(
        "assert own_run(4)\n"
        "budget_plan()\n"
        "with multiprocessing.get_context('fork').Pool(1) as pool:\n"
        "    assert pool.apply_async(budget_plan).get(60) == 'optimal'\n"
    )
