"""Nothing is lost: not an input, and not an older output."""

import shutil

import pytest

import netaug
from netaug import InputError
from netaug_adapters.writers import geojson
from netaug_adapters.writers.outputs import check_outputs
from tests.writers import samples


def test_an_input_is_not_overwritten_by_any_of_its_names(tmp_path):
    source = tmp_path / "net.graphml"
    shutil.copy(samples.FORTHNET, source)
    (tmp_path / "soft.graphml").symlink_to(source)
    (tmp_path / "hard.graphml").hardlink_to(source)
    plan = netaug.plan(netaug.read(source), method="fast")
    for name in ("net.graphml", "soft.graphml", "hard.graphml"):
        with pytest.raises(InputError, match="is an input"):
            netaug.write(plan, tmp_path / name)
    assert source.read_bytes() == samples.FORTHNET.read_bytes()


@pytest.mark.parametrize("name", ["net_spans.shp", "net.SHP"])
def test_a_shapefiles_companions_do_not_overwrite_an_input(name, tmp_path):
    source = tmp_path / name
    for file in (source, source.with_suffix(".dbf")):
        file.touch()
    with pytest.raises(InputError, match="is an input"):
        check_outputs([tmp_path / "net.shp"], [source])


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("plan.pdf", "names no output format"),
        ("plan", "names no output format"),
        ("missing/plan.json", "does not exist"),
        ("folder.json", "is a folder"),
        ("open.gpkg", "open in another program"),
        ("x" * 300 + ".json", "cannot be written"),
    ],
)
def test_a_path_that_cannot_be_written_is_refused_and_leaves_nothing(name, message, tmp_path):
    (tmp_path / "folder.json").mkdir()
    (tmp_path / "open.gpkg").touch()
    (tmp_path / "open.gpkg-wal").touch()
    with pytest.raises(InputError, match=message):
        check_outputs([tmp_path / name], [])
    assert len(list(tmp_path.iterdir())) == 3


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def fill_the_disk(result, path):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    path = tmp_path / "plan.geojson"
    path.write_text("old")
    monkeypatch.setattr(geojson, "save", fill_the_disk)
    with pytest.raises(InputError, match="No space left"):
        netaug.write(samples.pacific(), path)
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]


def test_a_new_shapefile_leaves_no_stale_index_or_projection(tmp_path):
    path = samples.written(samples.pacific(), tmp_path, "shp")
    path.with_suffix(".qix").touch()
    netaug.write(samples.planar(), path)
    assert {file.suffix for file in tmp_path.iterdir()} == {".shp", ".shx", ".dbf", ".cpg", ".qml"}


@pytest.mark.parametrize("extension", ["json", "geojson", "kmz", "graphml", "html", "svg", "SHP"])
def test_the_same_plan_gives_the_same_file(extension, tmp_path):
    first = samples.written(samples.partial(), tmp_path, extension).read_bytes()
    assert samples.written(samples.partial(), tmp_path, extension).read_bytes() == first
