import networkx as nx
import numpy as np
import pytest
import shapely

from netaug.errors import InputError
from netaug.model.network import Network
from tests.readers.samples import codes, notice, shape


def ring_closed_by(**attributes):
    graph = nx.path_graph(3)
    graph.add_edge(2, 0, **attributes)
    return graph


@pytest.mark.parametrize(
    "word",
    [
        "planned",
        "PROPOSED",
        "Future",
        "Planning",
        "underConstruction",
        "Under construction",
        "not built",
        "Planifié",
    ],
)
@pytest.mark.parametrize("key", ["status", "LinkStatus", "BUILD_STATUS", "State"])
def test_unbuilt_spans_protect_nothing(key, word):
    graph = ring_closed_by(**{key: word})
    network = Network.from_networkx(graph)
    assert shape(network) == (3, 2, 1, 2)
    assert notice(network, "unbuilt-spans").details == (f"0 - 2: {word}",)
    assert shape(Network.from_networkx(graph, include_planned=True)) == (3, 3, 1, 0)


@pytest.mark.parametrize("word", ["decommissioned", "Abandoned", "out of service"])
def test_decommissioned_spans_never_count(word):
    assert len(Network.from_networkx(ring_closed_by(status=word), include_planned=True).spans) == 2


@pytest.mark.parametrize("word", ["Operational", "dark", "Unknown", "", None, float("nan")])
def test_built_dark_and_unknown_spans_count(word):
    network = Network.from_networkx(ring_closed_by(status=word, state="ME"))
    assert (len(network.spans), network.notices) == (3, ())


def test_an_unfamiliar_status_counts_and_is_told():
    network = Network.from_networkx(ring_closed_by(status="S3"))
    assert len(network.spans) == 3
    assert "'S3'" in notice(network, "unknown-status").message


def test_peers_loops_and_unbuilt_sites_are_left_out():
    graph = nx.MultiGraph([("a", "b"), ("a", "a"), ("a", "peer"), ("b", "peer")])
    graph.add_nodes_from(
        [("peer", {"Internal": 0}), ("soon", {"status": "planned"}), ("b", {"status": "planned"})]
    )
    network = Network.from_networkx(graph)
    assert shape(network) == (2, 1, 1, 1)
    assert codes(network) > {"external-peers", "loops", "unbuilt-sites", "unbuilt-sites-kept"}


def test_parallel_spans_count_unless_they_have_one_route():
    bent = shapely.LineString([(0, 0), (1, 1), (2, 0)])
    graph = nx.MultiGraph()
    graph.add_nodes_from([(0, {"lon": 0, "lat": 0}), (1, {"lon": 2, "lat": 0})])
    graph.add_edges_from([(0, 1, {"geometry": bent}), (0, 1, {"geometry": bent.reverse()})])
    assert len(Network.from_networkx(graph).spans) == 1
    graph.add_edge(0, 1, geometry="LINESTRING (0 0, 1 -1, 2 0)")
    assert len(Network.from_networkx(graph).spans) == 2


@pytest.mark.parametrize("seed", range(10))
def test_a_digraph_is_its_undirected_graph(seed):
    graph = nx.gnp_random_graph(8, 0.4, seed=seed, directed=True)
    assert len(Network.from_networkx(graph).spans) == graph.to_undirected().number_of_edges()


@pytest.mark.parametrize(
    ("attributes", "geographic"),
    [
        ({"Longitude": -3.5, "Latitude": 40.25}, True),
        ({"LNG": "-3,5", "lat": " 40.25"}, True),
        ({"long": "3°30'W", "Lat (deg)": "40° 15' 0\" N"}, True),
        ({"lon": np.float32(-3.5), "lat": 40.25, "x": 300, "y": 200}, True),
        ({"wkt": "SRID=4326;POINT(-3.5 40.25)"}, True),
        ({"geometry": shapely.Point(-3.5, 40.25, 9)}, True),
        ({"X": -3.5, "Y": 40.25}, False),
        ({"pos": np.array([-3.5, 40.25])}, False),
        ({"pos": "-3.5,40.25!"}, False),
    ],
)
def test_positions_in_any_spelling(attributes, geographic):
    graph = nx.Graph()
    graph.add_nodes_from([("here", attributes), "nowhere"])
    network = Network.from_networkx(graph)
    assert [site.position for site in network.sites] == [(-3.5, 40.25), None]
    assert network.geographic == geographic
    assert Network.from_networkx(graph, crs="EPSG:4326").geographic


def test_any_hashable_is_a_node_and_the_graph_is_untouched():
    graph = nx.grid_2d_graph(2, 2)
    before = graph.copy()
    assert Network.from_networkx(graph).sites[1].id == "(0, 1)"
    assert nx.utils.graphs_equal(graph, before)
    with pytest.raises(InputError, match="Several sites have the id '1'"):
        Network.from_networkx(nx.Graph([(1, "1")]))


def test_placeholders_are_no_part_of_a_name():
    graph = nx.Graph()
    graph.add_nodes_from((n, {"name": name}) for n, name in enumerate(["n/a;n/a", "Hub;n/a;Hub"]))
    assert [site.label for site in Network.from_networkx(graph).sites] == ["0", "Hub"]


@pytest.mark.parametrize(
    ("attributes", "spans"),
    [
        ({"under_construction": True}, 2),
        ({"is_built": "No"}, 2),
        ({"planned": 0, "built": 1}, 3),
        ({"TYPE": "Proposed fibre"}, 2),
        ({"status": "active", "build_status": "planned"}, 2),
        ({"status": "operational", "phase": "Future Net 2"}, 3),
    ],
)
def test_status_in_other_columns(attributes, spans):
    assert len(Network.from_networkx(ring_closed_by(**attributes)).spans) == spans
