"""What Windows does differently, as far as another system can imitate it."""

import errno
import io
import os
import sys
import tempfile
from pathlib import Path

import pytest

import netaug
from netaug.planning import planner
from netaug_adapters.cli.app import run
from netaug_adapters.cli.terminal import show
from tests.writers.samples import FORTHNET


def test_a_pattern_stands_for_its_files(tmp_path, capsys):
    folder = tmp_path / "maps [2026]"
    folder.mkdir()
    (folder / "east.csv").write_text("source,target\na,b\n")
    (folder / "west.csv").write_text("source,target\nb,c\n")
    assert run(["audit", str(folder / "*.csv")]) == 0
    assert "3 sites and 2 spans" in capsys.readouterr().out
    assert run(["audit", str(folder / "*.kml")]) == 2
    assert "*.kml" in capsys.readouterr().err


def test_einval_is_a_closed_pipe_on_windows_alone(tmp_path, monkeypatch):
    class ClosedPipe(io.FileIO):
        def write(self, data):
            raise OSError(errno.EINVAL, "Invalid argument")

    with io.TextIOWrapper(ClosedPipe(tmp_path / "out", "w")) as stdout, monkeypatch.context() as on:
        on.setattr(sys, "stdout", stdout)
        on.setattr(sys, "platform", "win32")
        show(["a line"])
        on.setattr(sys, "platform", "linux")
        with pytest.raises(netaug.InputError, match="Invalid argument"):
            show(["a line"])


@pytest.mark.parametrize("name", ["plan.json", "plan.gpkg"])
def test_on_windows_no_output_is_moved_out_of_a_private_folder(tmp_path, monkeypatch, name):
    plan, private, moved = netaug.plan(netaug.read(FORTHNET)), set(), set()
    netaug.write(plan, tmp_path / name)  # so that nothing is imported while posing as Windows

    def mkdir(path, mode=0o777, make=os.mkdir):
        if mode == 0o700:
            private.add(Path(path))
        make(path, mode)

    def move(source, target, replace=os.replace):
        moved.add(Path(source).parent)
        replace(source, target)

    with monkeypatch.context() as on:
        on.setattr(tempfile, "tempdir", str(tmp_path))
        on.setattr(sys, "platform", "win32")
        on.setattr(os, "mkdir", mkdir)
        on.setattr(os, "rename", move)
        on.setattr(os, "replace", move)
        netaug.write(plan, tmp_path / name)
    assert moved - {tmp_path}
    assert not moved & private
    assert [file.name for file in tmp_path.iterdir()] == [name]


def test_a_stop_file_ends_the_search_and_keeps_a_plan(tmp_path, monkeypatch, capsys):
    class Patient:
        """Starts to search only once it has been told to stop."""

        def __init__(self, request, choose=planner.question_for):
            self.question = choose(request)
            self.prepare = self.question.prepare

        def solve(self, request, control):
            control.report(10, 5)
            (tmp_path / "stop").touch()
            assert control.interrupted.wait(20)
            return self.question.solve(request, control)

    monkeypatch.setenv("NETAUG_STOP_FILE", str(tmp_path / "stop"))
    monkeypatch.setattr(planner, "question_for", Patient)
    assert run(["plan", str(FORTHNET), "-o", str(tmp_path / "plan.json")]) == 0
    assert "Progress: cost 10.00  bound 5.00  within 50.00%" in capsys.readouterr().err
    assert netaug.verify(netaug.read(FORTHNET), tmp_path / "plan.json")
