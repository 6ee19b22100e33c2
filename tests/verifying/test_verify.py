"""Exports are edited as a planner would edit them, and then verified."""

import csv
import json

import geopandas
import networkx as nx
import pandas
import pytest
import shapely

import netaug
from netaug import InputError, Network, Site, Span, verify
from tests.writers import samples
from tests.writers.samples import DATA_FORMATS, SAMPLES, written

PLACES = {"007": (0.0, 50.0), "b": (0.2, 50.1), "c": (0.4, 50.1), "d": (0.6, 50.0)}
NAMES = dict(zip(PLACES, ["Ash", "Beech", "Cedar", "Deal"], strict=True))
PATH = Network(
    tuple(Site(id, name=NAMES[id], position=at) for id, at in PLACES.items()),
    (Span("007", "b"), Span("b", "c"), Span("c", "d")),
    crs="EPSG:3857",
)


@pytest.fixture(scope="module")
def plan():
    """Its one link runs from Ash to Deal."""
    return netaug.plan(PATH)


def open_pairs(verdict):
    return [(cut.source, cut.target) for cut in verdict.open_cuts]


def edited_bill(plan, folder, edit, delimiter=","):
    path = written(plan, folder, "csv")
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter=delimiter)
        writer.writeheader()
        writer.writerows(edit(rows))
    return path


def edited_map(plan, folder, geometry, properties=None):
    path = written(plan, folder, "geojson")
    document = json.loads(path.read_bytes())
    link = document["features"][0]
    link["geometry"] = shapely.geometry.mapping(geometry)
    link["properties"] = link["properties"] if properties is None else properties
    path.write_text(json.dumps(document))
    return path


@pytest.mark.parametrize("extension", DATA_FORMATS)
@pytest.mark.parametrize("sample", SAMPLES)
def test_an_untouched_export_verifies_as_its_plan_does(sample, extension, tmp_path):
    plan = sample()
    verdict = verify(plan.network, written(plan, tmp_path, extension))
    assert verdict.links == tuple((link.source, link.target) for link in plan.links)
    assert open_pairs(verdict) == [(cut.source, cut.target) for cut in plan.unprotected]
    assert verdict.target == plan.target
    # An export with no links has nowhere to record its target.
    told = [notice for notice in verdict.notices if plan.links or notice.code != "assumed-target"]
    assert tuple(told) == plan.network.notices


def test_each_link_that_is_dropped_opens_the_bridges_that_networkx_finds():
    plan = samples.forthnet()
    for dropped in plan.links:
        kept = [link for link in plan.links if link is not dropped]
        graph = nx.Graph((edge.source, edge.target) for edge in (*plan.network.spans, *kept))
        verdict = verify(plan.network, kept)
        assert not verdict
        assert set(map(frozenset, open_pairs(verdict))) == set(map(frozenset, nx.bridges(graph)))


def test_a_plan_files_claims_are_not_believed(plan, tmp_path):
    path = written(plan, tmp_path, "json")
    document = json.loads(path.read_bytes())
    document["links"][0]["target"] = "c"
    path.write_text(json.dumps(document))
    assert open_pairs(verify(PATH, path)) == [("c", "d")]


def test_the_target_can_be_given(plan):
    assert verify(PATH, plan).met
    assert not verify(PATH, plan, k=3).met
    assert verify(PATH, [], k=1).met
    assert verify(PATH, [("Ash", "Deal")], k="next").target.k == 2


@pytest.mark.parametrize(
    "change",
    [
        {"target": "c"},
        {"target_name": "Cedar"},
        {"target": "Cedar"},
        {"target": "", "target_name": "Cedar"},
        {"target": "c", "target_name": "Cedar", "source": "7"},
    ],
)
@pytest.mark.parametrize("delimiter", ",;")
def test_whichever_cell_was_edited_counts(plan, tmp_path, change, delimiter):
    path = edited_bill(plan, tmp_path, lambda rows: [rows[0] | change], delimiter)
    assert open_pairs(verify(PATH, path)) == [("c", "d")]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"target": "c", "target_name": "Beech"}, "row 2: by its ids .* but by its names"),
        ({"target": "z"}, "row 2: the network has no site with the id or name 'z'"),
        ({"target_name": "Elm"}, "no site with the id or name 'Elm'"),
        ({"target": "", "target_name": ""}, "row 2: it has no target"),
        ({"target": "007"}, "both its ends are at 'Ash'"),
        ({"k": "two"}, "is not valid"),
    ],
)
def test_a_row_that_makes_no_sense_is_refused(plan, tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        verify(PATH, edited_bill(plan, tmp_path, lambda rows: [rows[0] | change]))


def test_a_bill_may_lose_all_its_rows_or_gain_a_total(plan, tmp_path):
    assert len(verify(PATH, edited_bill(plan, tmp_path, lambda rows: [])).open_cuts) == 3
    total = {"order": "Total", "cost": "43"}
    assert verify(PATH, edited_bill(plan, tmp_path, lambda rows: [*rows, total])).met


def test_a_row_pasted_twice_is_one_link(tmp_path):
    network = Network(PATH.sites[:2], ())
    path = edited_bill(netaug.plan(network, k=1), tmp_path, lambda rows: rows * 2)
    verdict = verify(network, path, k=2)
    assert not verdict.met
    assert [notice.code for notice in verdict.notices] == ["repeated-links"]


@pytest.mark.parametrize("properties", [None, {}])
def test_a_line_that_was_moved_or_drawn_anew_counts_as_drawn(plan, tmp_path, properties):
    line = shapely.LineString([PLACES["007"], (0.401, 50.1)])
    verdict = verify(PATH, edited_map(plan, tmp_path, line, properties))
    assert open_pairs(verdict) == [("c", "d")]
    assert "snapped-links" in [notice.code for notice in verdict.notices]


def test_a_line_that_stops_short_protects_nothing_unless_snap_allows(plan, tmp_path):
    path = edited_map(plan, tmp_path, shapely.LineString([PLACES["007"], (0.55, 50.0)]))
    with pytest.raises(InputError, match=r"ends 3,585 m from the nearest site, 'Deal'.*`snap`"):
        verify(PATH, path)
    assert verify(PATH, path, snap=4000).met


def test_two_separate_lines_are_not_one_link(plan, tmp_path):
    lines = shapely.MultiLineString([[PLACES["007"], PLACES["b"]], [PLACES["c"], PLACES["d"]]])
    with pytest.raises(InputError, match="parts that do not meet"):
        verify(PATH, edited_map(plan, tmp_path, lines))


def test_a_geopackage_edited_in_its_own_system(plan, tmp_path):
    path = written(plan, tmp_path, "gpkg")
    links = geopandas.read_file(path, layer="links").assign(target="c")
    links.to_file(path, layer="links")
    assert open_pairs(verify(PATH, path)) == [("c", "d")]
    line = geopandas.GeoSeries([shapely.LineString([PLACES["b"], PLACES["d"]])], crs=4326)
    drawn = geopandas.GeoDataFrame(geometry=line.to_crs(links.crs))
    pandas.concat([links, drawn]).to_file(path, layer="links")
    assert verify(PATH, path).met


def test_the_network_is_no_plan_for_itself(tmp_path):
    path = tmp_path / "spans.csv"
    path.write_text("source,target\na,b\n")
    with pytest.raises(InputError, match="the network itself"):
        verify(netaug.read(path), path)


def codes(verdict):
    return [notice.code for notice in verdict.notices]


def test_only_the_layer_named_links_is_read(plan, tmp_path):
    path = written(plan, tmp_path, "gpkg")
    links = geopandas.read_file(path, layer="links")
    links.to_file(path, layer="backup")
    links[:0].to_file(path, layer="links")
    verdict = verify(PATH, path)
    assert (verdict.met, "unread-layers" in codes(verdict)) == (False, True)


@pytest.mark.parametrize(("status", "met"), [("cancelled", False), ("planned", True), ("", True)])
def test_a_cancelled_link_is_not_built(tmp_path, status, met):
    (tmp_path / "new.csv").write_text(f"source,target,Status\n007,d,{status}\n")
    assert verify(PATH, tmp_path / "new.csv").met == met


def test_a_copy_of_the_network_is_no_plan(tmp_path):
    (tmp_path / "copy.csv").write_text("source,target\n007,b\nc,b\nc,d\n")
    with pytest.raises(InputError, match="copy of the network"):
        verify(PATH, tmp_path / "copy.csv")


@pytest.mark.parametrize(("bend", "met"), [(50.2, False), (49.9, True)])
def test_a_line_along_its_own_span_protects_nothing(tmp_path, bend, met):
    def line(latitude):
        return shapely.LineString([PLACES["c"], (0.5, latitude), PLACES["d"]])

    spur = Span("c", "d", geometry=shapely.get_coordinates(line(50.2)))
    network = Network(PATH.sites, (*PATH.spans[:2], Span("c", "007"), spur))
    geopandas.GeoSeries([line(bend)], crs=4326).to_file(tmp_path / "new.geojson")
    assert verify(network, tmp_path / "new.geojson").met == met


def test_an_assumed_target_is_pointed_out(plan, tmp_path):
    (tmp_path / "new.csv").write_text("source,target\n007,d\n")
    assert "assumed-target" in codes(verify(PATH, tmp_path / "new.csv"))
    assert not codes(verify(PATH, tmp_path / "new.csv", k=2))
    assert not codes(verify(PATH, written(plan, tmp_path, "csv")))
