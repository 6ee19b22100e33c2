"""What reading keeps beside the network: the unbuilt spans, and which sites it made up."""

import networkx as nx

import netaug
from tests.readers.samples import collection, feature, graphml, save, shape
from tests.readers.test_hidden_bridges import AT, drawn, line


def test_unbuilt_lines_keep_their_route_and_find_their_sites(tmp_path):
    map = drawn(
        line("A", [10.0, 50.1], "C", id="named", status="planned", source="C", target="A"),
        line("B", [10.3, 50.0], id="loose", status="proposed"),
        line("C", "A", id="gone", status="abandoned"),
    )
    path = save(tmp_path, "map.geojson", map)
    named, loose = netaug.read(path).planned
    assert (named.id, named.source, named.target) == ("named", "C", "A")
    assert named.geometry.tolist() == [AT["C"], [10.0, 50.1], AT["A"]]
    assert (loose.source, loose.target, loose.attributes["status"]) == ("B", "", "proposed")
    assert netaug.read(path, include_planned=True).planned == ()


def test_unbuilt_rows_and_edges_have_both_ends_or_a_line(tmp_path):
    [span] = netaug.read(save(tmp_path, "net.graphml", graphml())).planned
    assert (span.source, span.target, span.geometry) == ("d", "007", None)
    sites = save(tmp_path, "s.csv", "id,lon,lat,status\nA,1,2,\nB,2,2,\nC,3,3,planned\nD,,,planned")
    rows = save(tmp_path, "r.csv", "from,to,status\nA,B,\nB,C,planned\nB,D,planned\n")
    [span] = netaug.read(sites, rows).planned
    assert (span.source, span.target, span.geometry.tolist()) == ("B", "", [[2, 2], [3, 3]])
    graph = nx.Graph([(1, 2), (2, 3), (1, 3, {"status": "planned"})])
    assert len(netaug.Network.from_networkx(graph).planned) == 1


def test_only_a_node_without_a_name_of_its_own_is_inferred(tmp_path):
    spur = line([10.05, 50.0], [10.05, 49.9])
    network = netaug.read(save(tmp_path, "map.geojson", drawn(spur)))
    assert [site.inferred for site in network.sites] == [False] * 3 + [True] * 2
    named = collection([line("A", "B", **{"from": "Ash", "to": "Box"}), line("B", "C")])
    sites = netaug.read(save(tmp_path, "named.geojson", named)).sites
    assert [site.name for site in sites if not site.inferred] == ["Ash", "Box"]
    assert len(sites) == 3


def test_the_pieces_of_a_spliced_span_in_an_export_are_no_copies(tmp_path):
    at = AT | {"S": [10.05, 50.0]}
    sites = [
        feature("Point", at[id], kind="site", id=id, role="splice" if id == "S" else "site")
        for id in at
    ]
    spans = [
        line(at[a], at[b], kind="span", id=id, protection=protection, source=a, target=b)
        for id, a, b, protection in [
            ("1", "A", "S", "bridge"),
            ("1", "S", "B", "protected"),
            ("2", "B", "C", "protected"),
        ]
    ]
    network = netaug.read(save(tmp_path, "plan.geojson", collection(sites + spans)))
    assert shape(network) == (4, 3, 1, 3)
    assert [n for n in network.notices if n.severity == "warning"] == []
