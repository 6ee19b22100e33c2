import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import netaug
from netaug.errors import InputError
from netaug.model.geodesy import line_length
from netaug_adapters.readers import read
from tests.readers import samples
from tests.readers.samples import (
    BUILT,
    collection,
    feature,
    joined,
    kml_line,
    kml_of,
    notice,
    save,
    shape,
)

RING = [[(0, 0), (1, 0)], [(1, 0), (1, 1)], [(1, 1), (0, 0)]]


@pytest.fixture
def geojson(tmp_path):
    def reader(features, members=None, **options):
        return read(save(tmp_path, "map.geojson", collection(features, **members or {})), **options)

    return reader


def test_parts_are_lines_and_the_unusable_are_skipped(geojson):
    network = geojson(
        [
            feature("MultiLineString", [[(0, 0, 5), (1, 0, 5)], [(1, 0), (1, 1, 2)]], id="both"),
            feature("LineString", []),
            feature("LineString", [(3, 3)]),
            feature("LineString", [(3, 3), (3, 3)]),
            feature("LineString", [(3, 3), (None, "x")]),
            feature("Polygon", [[(0, 0), (1, 0), (1, 1), (0, 0)]]),
            feature(None, None),
        ]
    )
    assert [span.id for span in network.spans] == ["both", "both"]
    assert len(notice(network, "skipped-features").details) == 6


def test_spans_keep_their_ids_attributes_and_geometry(geojson):
    route = [(0, 0), (0.5, 0.1), (1, 0)]
    network = geojson(
        [feature("LineString", route, cable_id=7.0, owner="Us"), feature("LineString", RING[1])]
    )
    assert [span.id for span in network.spans] == ["7", "2"]
    assert network.spans[0].attributes == {"cable_id": 7.0, "owner": "Us"}
    assert np.array_equal(network.spans[0].geometry, route)


def test_a_map_of_unbuilt_lines_says_why_it_is_empty(geojson):
    with pytest.raises(InputError, match=r"nothing is left.*--include-planned"):
        geojson([feature("LineString", line, status="planned") for line in RING])


def test_a_legacy_crs_member_is_followed(geojson):
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
    network = geojson([feature("LineString", [(0, 0), (1113194.9079, 0)])], {"crs": crs})
    assert line_length(network.spans[0].geometry, geographic=True) == pytest.approx(1113.1949)
    assert network.crs == "EPSG:3857"


def test_a_spur_meets_a_long_line_where_its_own_projection_draws_it(geojson):
    lines = [[(0, 6e6), (1e6, 7e6)], [(5e5, 6.5e6), (9e5, 6.1e6)]]
    network = geojson([feature("LineString", line) for line in lines], crs="EPSG:3857")
    assert shape(network) == (4, 3, 1, 3)


def test_a_shapefile_in_feet_has_geodesic_lengths(tmp_path):
    line = shapely.LineString([(6_500_000, 1_750_000), (6_510_000, 1_750_000)])
    geopandas.GeoDataFrame(geometry=[line], crs=2229).to_file(tmp_path / "feet.shp")
    [span] = read(tmp_path / "feet.shp").spans
    assert line_length(span.geometry, geographic=True) == pytest.approx(3.048, rel=1e-3)


def test_projected_numbers_and_swapped_axes_are_refused(geojson):
    projected = [feature("LineString", [(500_000, 5_500_000), (510_000, 5_500_000)])]
    with pytest.raises(InputError, match=r"map\.geojson.*`crs`"):
        geojson(projected)
    assert geojson(projected, crs="EPSG:32632").sites[0].position[0] == pytest.approx(9)
    assert not geojson(projected, crs="plane").geographic
    with pytest.raises(InputError, match="swapped"):
        geojson([feature("LineString", [(35, 139), (36, 140)])])
    with pytest.raises(InputError, match="no known coordinate system"):
        geojson(projected, crs="EPSG:0")


def test_crs_is_for_the_input_that_lacks_one(tmp_path):
    lines = save(tmp_path, "lines.geojson", collection([feature("LineString", [(9, 0), (9, 1)])]))
    sites = save(tmp_path, "sites.csv", "id,easting,northing\nhome,500000,0\n")
    with pytest.raises(InputError, match=r"sites\.csv has plain x/y"):
        read(lines, sites)
    assert read(lines, sites, crs="EPSG:32632").spans[0].source == "home"


def test_an_integer_id_column_with_a_gap(tmp_path):
    points = shapely.points([(0, 0), (1, 0)])
    sites = geopandas.GeoDataFrame({"id": pd.array([1, None], "Int64")}, geometry=points, crs=4326)
    sites.to_file(tmp_path / "net.gpkg", layer="sites")
    lines = geopandas.GeoDataFrame(geometry=[shapely.LineString(RING[0])], crs=4326)
    lines.to_file(tmp_path / "net.gpkg", layer="lines")
    assert read(tmp_path / "net.gpkg").spans[0].source == "1"
    assert (
        netaug.Network.from_geodataframe(sites.astype({"id": float}), lines).spans[0].source == "1"
    )


def test_layers_are_all_read_or_chosen(tmp_path):
    folders = {"North": kml_line(RING[0]) + kml_line(RING[1]), "South": kml_line(RING[2])}
    path = save(tmp_path, "net.kml", kml_of(folders))
    assert shape(read(path)) == (3, 3, 1, 0)
    assert shape(read(path, layer="north")) == (3, 2, 1, 2)
    with pytest.raises(InputError, match=r"no layer 'East'.*'North', 'South'"):
        read(path, layer="East")


def test_a_folder_called_planned_is_unbuilt(tmp_path):
    inner = f"<Folder><name>South</name>{kml_line(RING[2])}</Folder>"
    path = save(
        tmp_path,
        "net.kml",
        kml_of({"Fibre": kml_line(RING[0]) + kml_line(RING[1]), "Planned routes": inner}),
    )
    assert shape(read(path)) == (3, 2, 1, 2)
    assert shape(read(path, include_planned=True)) == (3, 3, 1, 0)
    assert shape(read(path, layer="Planned routes")) == (2, 1, 1, 1)


def test_a_line_called_proposed_is_unbuilt_unless_its_status_says_otherwise(geojson):
    lines = [feature("LineString", line) for line in RING[:2]]
    assert len(geojson([*lines, feature("LineString", RING[2], name="Proposed link")]).spans) == 2
    built = feature("LineString", RING[2], name="Proposed link", status="built")
    assert len(geojson([*lines, built]).spans) == 3


def test_status_in_an_arcgis_description(tmp_path):
    table = "<table><tr><td>STATUS</td>\n<td>Proposed</td></tr></table>"
    cells = f"<description><![CDATA[{table}]]></description>"
    path = save(tmp_path, "net.kml", kml_of({"All": kml_line(RING[0]) + kml_line(RING[1], cells)}))
    assert len(read(path).spans) == 1


@pytest.mark.parametrize(
    ("inner", "cause"),
    [
        ("<NetworkLink><Link><href>more.kml</href></Link></NetworkLink>", "only 1 network link"),
        ("<Placemark><Polygon/></Placemark>" * 2, "only 2 polygons"),
    ],
)
def test_kml_without_lines_says_what_it_has(tmp_path, inner, cause):
    save(tmp_path, "more.kml", samples.kml())
    with pytest.raises(InputError, match=cause):
        read(save(tmp_path, "net.kml", kml_of({"All": inner})))


def test_files_that_number_their_sites_alike(tmp_path):
    def region(name, y):
        sites = [feature("Point", (x, y), id=x) for x in (1, 2)]
        line = feature("LineString", [(1, y), (2, y)], source=1, target=2)
        return save(tmp_path, name, collection([*sites, line]))

    network = read(region("a.geojson", 0), region("b.geojson", 5))
    assert shape(network) == (4, 2, 2, 2)
    assert len(notice(network, "repeated-ids").details) == 2


def test_frames_indexed_as_osmnx_has_them():
    nodes = geopandas.GeoDataFrame({"osmid": [5, 6]}, geometry=shapely.points(RING[0]), crs=4326)
    line = shapely.LineString(RING[0])
    columns = {"u": [5, 6], "v": [6, 5], "key": 0, "osmid": [[1, 2], [1, 2]]}
    edges = geopandas.GeoDataFrame(columns, geometry=[line, line.reverse()], crs=4326)
    network = netaug.Network.from_geodataframe(
        nodes.set_index("osmid"), edges.set_index(["u", "v", "key"])
    )
    assert [(span.source, span.target) for span in network.spans] == [("5", "6")]


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "kml"])
def test_an_export_reads_back_as_the_network_of_today(tmp_path, suffix):
    twin = '<edge source="NA" target="c"/><node id="e"/><edge source="e" target="c"/></graph>'
    network = read(save(tmp_path, "net.graphml", samples.graphml().replace("</graph>", twin)))
    plan = netaug.plan(network)
    netaug.write(plan, tmp_path / f"out.{suffix}")
    back = read(tmp_path / f"out.{suffix}")
    assert joined(back) == joined(network) > BUILT
    assert [(s.id, s.position) for s in back.sites] == [(s.id, s.position) for s in network.sites]
    with_links = read(tmp_path / f"out.{suffix}", include_planned=True)
    assert len(with_links.spans) == len(network.spans) + len(plan.links) > len(network.spans)


def test_an_exported_graph_has_its_links_built_and_says_so(tmp_path):
    plan = netaug.plan(read(save(tmp_path, "net.gml", samples.gml())))
    netaug.write(plan, tmp_path / "out.graphml")
    back = read(tmp_path / "out.graphml")
    assert shape(back) == (4, 5, 1, 0)
    assert len(notice(back, "plan-links-counted").details) == 1
