"""Each data format, read back by another program's reader."""

import csv
import itertools
import json
import sqlite3
import zipfile
from contextlib import closing
from xml.etree import ElementTree

import geopandas
import networkx as nx
import numpy as np
import openpyxl
import pyogrio
import pyproj
import pytest
import shapely

import netaug
from netaug import audit
from netaug_adapters.writers.palette import PENS
from tests.writers import samples
from tests.writers.samples import AWKWARD_NAMES, DATA_FORMATS, SAMPLES, written

KML = "{http://www.opengis.net/kml/2.2}"
MAPS = ["geojson", "gpkg", "shp", "kml", "kmz"]


def link_frame(path):
    if path.suffix == ".geojson":
        return geopandas.read_file(path).query("kind == 'link'")
    return geopandas.read_file(path, layer=None if path.suffix == ".shp" else "links")


def link_rows(path):
    if path.suffix == ".json":
        return json.loads(path.read_bytes())["links"]
    if path.suffix == ".csv":
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        return [{key: cell.removeprefix("'") for key, cell in row.items()} for row in rows]
    if path.suffix == ".xlsx":
        header, *rows = openpyxl.load_workbook(path).active.values
        rows = itertools.takewhile(any, rows)  # An empty row comes before the total.
        return [dict(zip(header, row, strict=True)) for row in rows]
    if path.suffix == ".graphml":
        edges = nx.read_graphml(path, force_multigraph=True).edges(data=True)
        return [{"source": u, "target": v, **data} for u, v, data in edges if data["new"]]
    return link_frame(path).to_dict("records")


@pytest.mark.parametrize("extension", DATA_FORMATS)
@pytest.mark.parametrize("sample", SAMPLES)
def test_links_and_costs_read_back(sample, extension, tmp_path):
    plan = sample()
    rows = link_rows(written(plan, tmp_path, extension))
    rows.sort(key=lambda row: int(row["order"]))
    assert [{row["source"], row["target"]} for row in rows] == [
        {link.source, link.target} for link in plan.links
    ]
    costs = [float(row["cost"]) for row in rows]
    assert costs == pytest.approx([link.cost for link in plan.links], rel=1e-12)


@pytest.mark.parametrize("extension", DATA_FORMATS)
@pytest.mark.parametrize("sample", SAMPLES)
def test_an_audit_names_every_bridge(sample, extension, tmp_path):
    found = audit(sample().network)
    path = written(found, tmp_path, extension)
    if extension == "json":
        rows = json.loads(path.read_bytes())["bridges"]
    elif extension in ("csv", "xlsx"):
        rows = link_rows(path)
    elif extension == "graphml":
        rows = [row for *_, row in nx.read_graphml(path).edges(data=True) if "exposure" in row]
    else:
        frame = geopandas.read_file(path, layer="spans" if extension[0] == "k" else 0)
        rows = [row for row in frame.to_dict("records") if row.get("protection") == "bridge"]
    assert len(rows) == found.counts.bridges
    assert sum(float(row["exposure"]) for row in rows) == pytest.approx(found.exposure)


@pytest.mark.parametrize("extension", MAPS)
def test_a_link_is_cut_at_the_antimeridian_and_follows_its_geodesic(extension, tmp_path):
    plan = samples.pacific()
    [line] = link_frame(written(plan, tmp_path, extension)).geometry
    one, other = (shapely.get_coordinates(part) for part in line.geoms)
    assert {one[-1, 0], other[0, 0]} == {180, -180}
    assert one[-1, 1] == other[0, 1]
    assert max(np.abs(np.diff(part, axis=0)).max() for part in (one, other)) <= 1.001
    metres = pyproj.Geod(ellps="WGS84").geometry_length(line)
    assert metres / 1000 == pytest.approx(plan.links[0].length_km, rel=1e-6)


def test_geojson_is_wgs84_whatever_the_input_was(tmp_path):
    document = json.loads(written(samples.partial(), tmp_path, "geojson").read_bytes())
    assert "crs" not in document
    link, *others = document["features"]
    assert link["geometry"]["coordinates"][::2] == [[-3.0, 52.0], [-3.15, 51.9], [-3.3, 52.0]]
    assert link["properties"]["stroke"] == PENS["link"].colour
    assert [f["properties"]["kind"] for f in others] == ["span"] * 3 + ["site"] * 4
    assert [f["properties"]["protection"] for f in others[:3]] == ["protected"] * 2 + ["bridge"]
    assert others[-1]["geometry"] is None


def test_plain_positions_are_never_passed_off_as_degrees(tmp_path):
    document = json.loads(written(samples.planar(), tmp_path, "geojson").read_bytes())
    assert {feature["geometry"] for feature in document["features"]} == {None}
    sites = geopandas.read_file(written(samples.planar(), tmp_path, "gpkg"), layer="sites")
    assert sites.geometry[2] == shapely.Point(4000, 3000)
    assert sites.crs is None


@pytest.mark.parametrize("extension", ["gpkg", "shp"])
def test_gis_files_are_in_the_inputs_system(extension, tmp_path):
    links = link_frame(written(samples.partial(), tmp_path, extension))
    assert links.crs.to_epsg() == 27700
    assert links.to_crs(4326).geometry[0].coords[0] == pytest.approx((-3.0, 52.0))


def test_a_geopackage_has_a_default_style_for_each_layer(tmp_path):
    path = written(samples.forthnet(), tmp_path, "gpkg")
    with closing(sqlite3.connect(path)) as database:
        query = "SELECT f_table_name, styleQML FROM layer_styles WHERE useAsDefault"
        styles = dict(database.execute(query))
        assert database.execute("PRAGMA user_version").fetchone() == (10200,)
    assert list(styles) == ["links", "spans", "sites"] == list(pyogrio.list_layers(path)[:3, 0])
    rules = ElementTree.fromstring(styles["spans"]).iter("rule")
    assert [rule.get("key") for rule in rules] == ["redundant", "protected", "bridge"]


def test_input_columns_that_clash_are_renamed_and_kept(tmp_path):
    sites = geopandas.read_file(written(samples.awkward(), tmp_path, "gpkg"), layer="sites")
    first = sites.iloc[0]
    assert (first["kind"], first["input_kind"], first["input_fid"]) == ("site", 1, "x")
    assert (first["name"], first["input_Name"]) == (AWKWARD_NAMES[0], "y")
    written(samples.awkward(), tmp_path, "shp")
    first = geopandas.read_file(tmp_path / "out_sites.shp").iloc[0]
    assert (first["a_very_lon"], first["a_very_l_2"]) == (1, True)


def test_graphml_keeps_attributes_and_gives_each_edge_its_own_id(tmp_path):
    path = written(samples.awkward(), tmp_path, "graphml")
    ids = [edge.get("id") for edge in ElementTree.parse(path).findall(".//{*}edge")]
    assert len(set(ids)) == len(ids) == samples.awkward().counts_after.spans
    graph = nx.read_graphml(path)
    assert graph.nodes["a b"]["name"] == AWKWARD_NAMES[3]
    assert graph.nodes["007"]["tags"] == '["a", 2]'
    assert graph.edges["007", "NA"]["cost"] == 5
    assert nx.edge_connectivity(graph) == 2


@pytest.mark.parametrize("sample", [samples.forthnet, samples.partial, samples.planar])
def test_graphml_reads_back_as_the_network_with_its_links(sample, tmp_path):
    plan = sample()
    again = netaug.read(written(plan, tmp_path, "graphml"))
    assert (again.sites, again.geographic) == (plan.network.sites, plan.network.geographic)
    assert audit(again).counts == plan.counts_after


def test_names_are_never_formulas(tmp_path):
    with written(samples.awkward(), tmp_path, "csv").open(encoding="utf-8-sig") as file:
        cells = {cell for row in csv.reader(file) for cell in row}
    assert {"'=1+1", "'@SUM(A1)", "-5"} <= cells
    assert not any(cell.startswith(("=", "@", "+")) for cell in cells)
    book = openpyxl.load_workbook(written(samples.awkward(), tmp_path, "xlsx"))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert "=1+1" in {cell.value for cell in cells}
    assert "f" not in {cell.data_type for cell in cells}


def test_kml_has_folders_colours_and_no_markup_from_names(tmp_path):
    with zipfile.ZipFile(written(samples.awkward(), tmp_path, "kmz")) as archive:
        root = ElementTree.fromstring(archive.read("doc.kml"))
    folders = {folder.findtext(KML + "name"): folder for folder in root.iter(KML + "Folder")}
    assert list(folders) == ["links", "spans", "sites"]
    assert root.findtext(".//{*}Style[@id='link']//{*}color") == "ffc26100"
    assert folders["sites"].findtext("{*}Placemark/{*}name") == AWKWARD_NAMES[0]
    balloons = "".join(element.text for element in root.iter(KML + "description"))
    assert "&lt;img" in balloons
    assert "<img" not in balloons
    assert "$[" not in balloons
