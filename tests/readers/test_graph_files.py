import json

import networkx as nx
import pytest

from netaug.errors import InputError
from netaug_adapters.readers import read
from tests.readers.samples import METIS, codes, graph_of, notice, save, shape


@pytest.fixture
def graphml(tmp_path):
    def reader(body, keys="", direction="undirected", **options):
        text = (
            f'<graphml xmlns:y="http://www.yworks.com/xml/graphml">{keys}'
            f'<graph edgedefault="{direction}">{body}</graph></graphml>'
        )
        return read(save(tmp_path, "net.graphml", text), **options)

    return reader


AB = '<node id="a"/><node id="b"/>'


def test_parallel_edges_with_one_id_both_count(graphml):
    network = graphml(AB + '<edge id="0" source="a" target="b"/>' * 2)
    assert shape(network) == (2, 2, 1, 0)
    assert notice(network, "parallel-spans").details == ("a - b",)


def test_values_are_read_as_meant(graphml):
    keys = (
        '<key id="s" for="edge" attr.name="status"><default>planned</default></key>'
        '<key id="lat" for="node"/><key id="k" for="node" attr.name="LON" attr.type="string"/>'
        '<key id="n" for="node" attr.name="users" attr.type="int"/>'
    )
    body = (
        '<node id="a"><data key="lat"> 1.5 </data><data key="k">2</data>'
        '<data key="n">3.0</data></node>'
        '<node id="b"><data key="lat"/><data key="n"></data></node>'
        '<edge source="a" target="b"/><edge source="a" target="b"><data key="s">live</data></edge>'
    )
    network = graphml(body, keys)
    assert [site.position for site in network.sites] == [(2, 1.5), None]
    assert repr(network.site("a").attributes["users"]) == "3"
    assert len(network.spans) == 1


def test_an_undeclared_node_is_named(graphml):
    with pytest.raises(InputError, match=r"net\.graphml.*'ghost'"):
        graphml(AB + '<edge source="a" target="ghost"/>')


def test_hyperedges_are_refused(graphml):
    with pytest.raises(InputError, match="hyperedges"):
        graphml(AB + '<hyperedge><endpoint node="a"/><endpoint node="b"/></hyperedge>')


def test_yed_labels_groups_and_screen_positions(graphml):
    def node(id, label, x):
        box = f'<y:Geometry x="{x}" y="10" width="20" height="20"/>'
        look = f"<y:ShapeNode>{box}<y:NodeLabel>{label}</y:NodeLabel></y:ShapeNode>"
        return f'<node id="{id}"><data key="d">{look}</data></node>'

    group = f'<node id="g" yfiles.foldertype="group"><graph>{node("g::a", "Hub", 0)}</graph></node>'
    network = graphml(group + node("b", "Leaf", 30) + '<edge source="g::a" target="b"/>')
    assert [(s.name, s.position) for s in network.sites] == [
        ("Hub", (10, -20)),
        ("Leaf", (40, -20)),
    ]
    assert not network.geographic


def test_a_directed_file_holds_each_span_both_ways(graphml):
    there, back = '<edge source="a" target="b"/>', '<edge source="b" target="a"/>'
    assert shape(graphml(AB + there + back, direction="directed")) == (2, 1, 1, 1)
    assert shape(graphml(AB + (there + back) * 2, direction="directed")) == (2, 2, 1, 0)
    assert shape(graphml(AB + there + back)) == (2, 2, 1, 0)


def test_an_osmnx_graph_keeps_its_routes_in_degrees(tmp_path):
    graph = nx.MultiDiGraph(crs="EPSG:3857")
    graph.add_nodes_from([(1, {"x": "0", "y": "0"}), (2, {"x": "111319.49", "y": "0"})])
    graph.add_edge(2, 1, geometry="LINESTRING (0 0, 55659.745 0, 111319.49 0)")
    nx.write_graphml(graph, tmp_path / "roads.graphml")
    network = read(tmp_path / "roads.graphml")
    assert network.site("2").position == pytest.approx((1, 0))
    assert network.spans[0].geometry[:, 0] == pytest.approx([1, 0.5, 0])
    assert network.crs == "EPSG:3857"


def test_gml_with_repeated_labels_and_unannounced_parallel_edges(tmp_path):
    text = """Creator "me" # a comment
    graph [ label "Twins" node [ id 0 label "A &amp; [B]" ] node [ id 1 label "A &amp; [B]" ]
      node [ id 2 label "Peer" Internal 0 ]
      edge [ source 0 target 1 ] edge [ source 0 target 1 ] edge [ source 1 target 2 ] ]"""
    network = read(save(tmp_path, "net.gml", text))
    assert shape(network) == (2, 2, 1, 0)
    assert (network.name, network.site("1").name) == ("Twins", "A & [B]")
    assert "external-peers" in codes(network)


@pytest.mark.parametrize("seed", range(5))
def test_what_networkx_writes_is_read_back(tmp_path, seed):
    graph = nx.MultiGraph(nx.random_geometric_graph(12, 0.4, seed=seed))
    graph.add_edges_from(list(graph.edges())[:3])
    nx.write_gml(graph, tmp_path / "net.gml")
    save(tmp_path, "net.json", json.dumps(nx.node_link_data(graph, edges="edges")))
    for name in ("net.gml", "net.json"):
        network = read(tmp_path / name)
        back = nx.relabel_nodes(graph_of(network), int)
        assert sorted(map(sorted, back.edges())) == sorted(map(sorted, graph.edges()))
        assert network.site("3").position == pytest.approx(graph.nodes[3]["pos"])
        assert not network.geographic


@pytest.mark.parametrize(
    "document",
    [
        {"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]},
        {"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 0, "target": 1}]},
        {"nodes": ["a", "b"], "edges": [["a", "b"], ["b", "a"]]},
        {"nodes": [{"id": "a"}, {"id": "b"}], "edges": [{"from": "a", "to": "b"}]},
        {
            "elements": {
                "nodes": [{"data": {"id": "a"}}, {"data": {"id": "b"}}],
                "edges": [{"data": {"source": "a", "target": "b"}}],
            }
        },
    ],
)
def test_node_link_dialects(tmp_path, document):
    network = read(save(tmp_path, "net.json", json.dumps(document)))
    assert [site.label for site in network.sites] == ["a", "b"]
    assert shape(network) == (2, 1, 1, 1)


def test_sndlib_links_listed_twice_and_pixel_positions(tmp_path):
    text = (
        "NODES (\n A ( 283 248 )\n B ( 10 20 )\n)\nLINKS (\n L1 ( A B ) 0 0\n L2 ( B A ) 0 0\n)\n"
    )
    network = read(save(tmp_path, "net.txt", text))
    assert shape(network) == (2, 1, 1, 1)
    assert not network.geographic
    with pytest.raises(InputError, match="LINKS section is missing or cut short"):
        read(save(tmp_path, "net.txt", text[:-2]))


def test_metis(tmp_path):
    assert shape(read(save(tmp_path, "a.graph", METIS))) == (4, 4, 1, 1)
    weighted = read(save(tmp_path, "b.graph", "3 1 011\n7 2 5\n8 1 5\n9\n"))
    assert shape(weighted) == (3, 1, 2, 1)
    assert (weighted.site("3").attributes, weighted.spans[0].attributes) == (
        {"weight": 9},
        {"weight": 5},
    )
    miscounted = read(save(tmp_path, "c.graph", METIS.replace("4 4", "4 5")))
    assert "promises 5" in notice(miscounted, "edge-count").message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2 1\n2\n\n", "lists the other"),
        ("2 1\n3\n1\n", "site 3"),
        ("1 2\n2 3\n3 1\n", "source target"),
    ],
)
def test_broken_metis(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(save(tmp_path, "net.graph", text))
