"""Each suspect says what it changes, and accepting it does just that."""

import random

import networkx as nx
import pytest

import netaug
from netaug_adapters.fibre.suspects import suspects_in
from netaug_adapters.fibre.suspects.plant import Plant
from tests.readers.samples import collection, feature, graph_of, save, shape, warnings
from tests.readers.test_hidden_bridges import POINTS, drawn, line

RING = line("C", "A", id="ca")
MAPS = {
    "gap": drawn(line("C", [10.0, 50.1], [10.0, 50.003])),
    "town beside cable": drawn(RING, feature("Point", [10.05, 49.995], id="D")),
    "twin sites": drawn(RING, feature("Point", [10.0, 49.999], id="A2")),
    "shared route": drawn(line("A", [10.03, 50.0], [10.03, 50.1], "C")),
    "doubtful span": drawn(line("C", "A", status="Held")),
    "possible copy": drawn(line("A", [10.002, 50.001], [10.098, 50.001], "B")),
}


def marked(folder, suspects, answer):
    return save(
        folder, "marks.csv", "doubt,accept\n" + "".join(f"{s.id},{answer}\n" for s in suspects)
    )


@pytest.mark.parametrize(
    ("kind", "metres", "change", "after"),
    [
        ("gap", 334, "puts 3 critical spans on a ring", (3, 3, 1, 0)),
        ("town beside cable", 556, "connects a lone site", (4, 4, 1, 0)),
        ("twin sites", 111, "connects a lone site", (3, 3, 1, 0)),
        ("shared route", 2190, "makes the shared stretch critical", (4, 4, 1, 1)),
        ("doubtful span", 13215, "leaves 2 more critical spans", (3, 2, 1, 2)),
        ("possible copy", 7220, "leaves 1 more critical span", (3, 2, 1, 2)),
    ],
)
def test_a_suspect_is_measured_and_mended(tmp_path, kind, metres, change, after):
    path = save(tmp_path, "map.geojson", MAPS[kind])
    [suspect] = suspects_in(netaug.read(path))
    assert (suspect.kind, suspect.change) == (kind, change)
    assert suspect.distance == pytest.approx(metres, rel=0.02)
    network = netaug.read(path, repairs=marked(tmp_path, [suspect], "Yes"))
    assert (shape(network), warnings(network), suspects_in(network)) == (after, [], [])
    for span in network.spans:
        ends = [network.site(end).position for end in (span.source, span.target)]
        assert span.geometry[[0, -1]].ravel() == pytest.approx([*ends[0], *ends[1]])


def test_a_rejected_doubt_is_no_warning(tmp_path):
    path = save(tmp_path, "map.geojson", MAPS["doubtful span"])
    network = netaug.read(path, repairs=marked(tmp_path, suspects_in(netaug.read(path)), "no"))
    assert (shape(network), warnings(network)) == ((3, 3, 1, 0), [])


def test_three_lines_in_one_trench_become_one(tmp_path):
    fork = [10.03, 50.0]
    lines = [
        line("A", "B"),
        line("A", fork, "C"),
        line("A", fork, [10.1, 49.9], "B"),
        line("B", "C"),
    ]
    path = save(tmp_path, "map.geojson", collection(POINTS + lines))
    suspects = suspects_in(netaug.read(path))
    network = netaug.read(path, repairs=marked(tmp_path, suspects, "x"))
    assert (len(suspects), shape(network)[2], graph_of(network).degree["A"]) == (3, 1, 1)


def test_a_short_spur_is_no_gap(tmp_path):
    spur = [line([10.05, 50.0], [10.05, 49.997]), line([10.05, 49.997], [10.05, 49.994])]
    assert suspects_in(netaug.read(save(tmp_path, "map.geojson", drawn(*spur)))) == []


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("doubt,accept\ngap-1,yes\n", "no doubt 'gap-1'"),
        ("doubt,accept\ngap-1,perhaps\n", "yes or no"),
        ("doubt,accept\ngap-1,\n", "No doubt in it is marked"),
        ("from,to\nA,B\n", "no column 'doubt'"),
    ],
)
def test_a_wrong_file_of_repairs_is_refused(tmp_path, rows, cause):
    with pytest.raises(netaug.InputError, match=cause):
        netaug.read(save(tmp_path, "map.geojson", drawn()), repairs=save(tmp_path, "r.csv", rows))


@pytest.mark.parametrize("seed", range(15))
def test_the_changes_are_those_that_networkx_counts(seed):
    graph = nx.gnm_random_graph(12, random.Random(seed).randint(11, 18), seed)
    plant, bridges = Plant(netaug.Network.from_networkx(graph)), len(list(nx.bridges(graph)))

    def count(change):
        return sum(int(word) for word in change.split() if word.isdigit())

    for number, (u, v) in enumerate(plant.ends.tolist()):
        opened = len(list(nx.bridges(nx.restricted_view(graph, [], [(u, v)])))) - bridges
        assert count(plant.dropping(number)) == max(opened, 0)
    for u, v in nx.non_edges(graph):
        if nx.has_path(graph, u, v):
            left = len(list(nx.bridges(nx.Graph([*graph.edges, (u, v)]))))
            assert count(plant.joining(u, [v])) == bridges - left
