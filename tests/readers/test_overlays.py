import geopandas
import networkx as nx
import pytest
import shapely

import netaug
from netaug import InputError
from tests.support import make_network

NETWORK = make_network(["ab"], {"a": (10, 50), "b": (10.1, 50)}, geographic=True)
RING = shapely.box(10, 50, 10.02, 50.02).difference(shapely.box(10.005, 50.005, 10.01, 50.01))
AREAS = shapely.MultiPolygon([RING, shapely.box(10.05, 50, 10.06, 50.01)])
ROAD = shapely.LineString([(10, 50), (10.01, 50.01), (10.02, 50)])


@pytest.mark.parametrize("shape", [AREAS, ROAD])
@pytest.mark.parametrize(
    ("suffix", "crs"),
    [("geojson", 4326), ("kml", 4326), ("csv", 4326), ("gpkg", 25832), ("shp", 3857)],
)
def test_shapes_come_back_in_the_networks_coordinates(tmp_path, shape, suffix, crs):
    path = tmp_path / f"layer.{suffix}"
    frame = geopandas.GeoDataFrame({"name": ["one"]}, geometry=[shape], crs=4326).to_crs(crs)
    if suffix == "csv":
        frame.to_csv(path, index=False)
    else:
        frame.to_file(path, driver="KML" if suffix == "kml" else None)
    found = shapely.union_all(netaug.read_shapes(path, NETWORK))
    assert found.hausdorff_distance(shape) < 1e-5
    assert (found.area, found.length) == pytest.approx((shape.area, shape.length), rel=1e-4)


def test_an_osmnx_graph_gives_its_curved_and_straight_edges(tmp_path):
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from((n, {"x": str(10 + n / 50), "y": "50"}) for n in range(3))
    graph.add_edges_from([(0, 1, {"geometry": ROAD.wkt}), (1, 2)])
    nx.write_graphml(graph, tmp_path / "roads.graphml")
    curved, straight = netaug.read_shapes(tmp_path / "roads.graphml", NETWORK)
    assert curved.equals(ROAD)
    assert straight.length == pytest.approx(0.02)


@pytest.mark.parametrize(
    ("geometry", "message"),
    [
        ('"Polygon", "coordinates": [[[0, 0], [1, "x"], [1, 1], [0, 0]]]', "broken"),
        ('"Polygon", "coordinates": 5', "broken"),
        ('"Point", "coordinates": [0, 0]', "no lines and no polygons"),
    ],
)
def test_no_area_is_lost_in_silence(tmp_path, geometry, message):
    (tmp_path / "areas.geojson").write_text(f'{{"type": {geometry}}}')
    with pytest.raises(InputError, match=message):
        netaug.read_shapes(tmp_path / "areas.geojson", NETWORK)
