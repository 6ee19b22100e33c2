import math
import sys
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from netaug.solvers.control import Control
from netaug.solvers.highs import Program, isolation
from netaug.solvers.highs import program as program_module

TRIANGLE = sparse.csr_array([[1, 1, 0], [0, 1, 1], [1, 0, 1]])


def triangle(least=1):
    program = Program()
    program.add_columns(np.array([2.0, 3.0, 4.0]), upper=1)
    program.add_rows(TRIANGLE, least)
    return program


@pytest.fixture(params=["here", "child", "no python", "child dies"])
def place(request, monkeypatch, tmp_path):
    if request.param != "here":
        monkeypatch.setattr(program_module, "LARGE_PROGRAM", 0)
    if request.param == "child":
        monkeypatch.setattr(program_module, "branch_and_bound", None)
    if request.param == "no python":
        monkeypatch.setattr(sys, "executable", "qgis")
    if request.param == "child dies":
        monkeypatch.setattr(isolation.branching, "__file__", str(tmp_path / "missing.py"))


def test_the_relaxation_and_its_duals():
    found = triangle().solve_relaxed(Control())
    assert found.values == pytest.approx([0.5] * 3)
    assert found.objective == pytest.approx(4.5) == found.duals.sum()


@pytest.mark.usefixtures("place")
def test_integer_search_gives_the_same_wherever_it_runs():
    found = triangle().solve_integral(np.arange(3), Control(), start=np.ones(3))
    assert (found.values.round().tolist(), found.bound) == ([1, 1, 0], pytest.approx(5))
    impossible = triangle(least=3).solve_integral(np.arange(3), Control())
    assert (impossible.values, impossible.bound) == (None, math.inf)


def test_a_child_that_will_not_stop_is_ended_and_its_last_solution_kept(monkeypatch, tmp_path):
    script = tmp_path / "deaf.py"
    script.write_text(
        "import pickle, sys, threading\n"
        "for message in [('values', [1, 1, 1]), ('progress', (9, 7))]:\n"
        "    pickle.dump(message, sys.stdout.buffer)\n"
        "sys.stdout.flush()\n"
        "threading.Event().wait()\n"
    )
    monkeypatch.setattr(program_module, "LARGE_PROGRAM", 0)
    monkeypatch.setattr(isolation.branching, "__file__", str(script))
    program, control = triangle(), Control()
    program.watch(lambda *_: control.interrupted.set())
    found = program.solve_integral(np.arange(3), control)
    assert (found.values, found.bound) == ([1, 1, 1], 7)


def test_a_search_that_a_gap_ends_gives_its_bound_and_not_its_solution():
    ends = nx.incidence_matrix(nx.gnm_random_graph(40, 300, seed=0)).T
    searches = []
    for gap in (0, 0.9):
        vertex_cover = Program()
        vertex_cover.add_columns(np.ones(40), upper=1)
        vertex_cover.add_rows(ends, 1)
        searches.append(vertex_cover.solve_integral(np.arange(40), Control(gap=gap), np.ones(40)))
    exact, hasty = searches
    assert hasty.bound < exact.values.sum() - 0.5 < hasty.values.sum()


def test_a_path_object_among_the_import_folders_is_no_obstacle(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "path", [*sys.path, tmp_path])
    monkeypatch.setattr(program_module, "LARGE_PROGRAM", 0)
    assert triangle().solve_integral(np.arange(3), Control()).bound == pytest.approx(5)


def test_earlier_runs_do_not_lengthen_the_limit_of_an_integer_search():
    program = triangle()
    program.solve_integral(np.arange(3), Control())
    earlier = program._highs.getRunTime()
    program.solve_integral(np.arange(3), SimpleNamespace(expired=False, gap=0, seconds_left=5))
    assert earlier > 0
    assert program._highs.getOptions().time_limit == 5.001
