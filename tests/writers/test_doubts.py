"""An audit's doubts go out to a GIS or a spreadsheet, and come back as repairs."""

import json
from pathlib import Path

import geopandas
import openpyxl
import pytest

import netaug
from netaug_adapters.cli.app import run
from tests.fibre.test_suspects import MAPS
from tests.readers.samples import notice, save, shape


@pytest.fixture
def town(tmp_path):
    return save(tmp_path, "map.geojson", MAPS["town beside cable"])


@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "shp", "xlsx"])
def test_a_doubt_that_is_accepted_in_an_export_is_repaired(town, tmp_path, suffix):
    path = tmp_path / f"audit.{suffix}"
    netaug.write(netaug.audit(netaug.read(town)), path)
    if suffix == "xlsx":
        book = openpyxl.load_workbook(path)
        book["doubts"]["B2"] = "yes"
        book.save(path)
    else:
        path = path.with_stem("audit_doubts") if suffix == "shp" else path
        layer = {"layer": "doubts"} if suffix == "gpkg" else {}
        frame = geopandas.read_file(path, **layer)
        frame.loc[frame["kind"] == "doubt", "accept"] = "yes"
        frame.to_file(path, **layer)
    assert shape(netaug.read(town, repairs=path)) == (4, 4, 1, 0)


@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "kml", "kmz"])
def test_doubts_are_no_cables_when_an_export_is_read_back(town, tmp_path, suffix):
    netaug.write(netaug.audit(netaug.read(town)), tmp_path / f"audit.{suffix}")
    assert shape(netaug.read(tmp_path / f"audit.{suffix}")) == (4, 3, 2, 0)


def test_an_audit_accounts_for_its_input(town, tmp_path, capsys):
    run(["audit", str(town), "-o", str(tmp_path / "a.html"), "-o", str(tmp_path / "a.json")])
    for words in (capsys.readouterr().out, (tmp_path / "a.html").read_text(encoding="utf-8")):
        assert "map.geojson: 4 sites and 3 lines (id=id)" in words
        assert "556 m from the cable" in words
    document = json.loads((tmp_path / "a.json").read_bytes())
    assert document["sources"][0]["columns"] == [{"role": "id", "column": "id"}]
    assert document["doubts"][0]["distance"] == pytest.approx(556, abs=1)


def test_a_plan_measures_a_gap_to_the_nearest_cable(town):
    pieces = notice(netaug.plan(netaug.read(town)), "separate-pieces")
    assert pieces.details == ("556 m from 'D' to the cable 'A' - 'B'",)
    assert "--repairs" in pieces.message


@pytest.mark.parametrize("name", ["new!net.gpkg", "v;2.gpkg", "a#b?c.shp", "x!y/out.shp"])
def test_no_output_path_is_taken_for_an_address(town, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    Path("x!y").mkdir()
    Path("net.gpkg").write_text("mine")
    netaug.write(netaug.audit(netaug.read(town)), name)
    assert Path("net.gpkg").read_text() == "mine"
    assert len(netaug.read(name).spans) == 3


def locking(monkeypatch, name, *, after):
    """Let a file be replaced this many times, and then refuse as Windows does."""
    replace, calls = Path.replace, []

    def locked(new, target):
        if Path(target).name == name:
            calls.append(new)
            if len(calls) > after:
                raise PermissionError(13, "The file is in use")
        return replace(new, target)

    monkeypatch.setattr(Path, "replace", locked)


@pytest.mark.parametrize(("after", "cause"), [(0, "open in another program"), (1, "in use")])
def test_a_locked_shapefile_is_left_whole(town, tmp_path, monkeypatch, after, cause):
    path = tmp_path / "out.shp"
    netaug.write(netaug.audit(netaug.read(town)), path)
    before = {file.name: file.read_bytes() for file in tmp_path.iterdir()}
    locking(monkeypatch, "out.dbf", after=after)
    with pytest.raises(netaug.InputError, match=cause):
        netaug.write(netaug.plan(netaug.read(town)), path)
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == before
