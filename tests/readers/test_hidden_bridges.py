"""Inputs that draw a ring A-B-C, of which only the path is really there."""

import networkx as nx
import pytest

import netaug
from tests.readers.samples import collection, feature, save

AT = {"A": [10.0, 50.0], "B": [10.1, 50.0], "C": [10.1, 50.1]}
POINTS = [feature("Point", at, id=name) for name, at in AT.items()]
PATH_ROWS = "source,target\nA,B\nB,C\n"


def line(*stops, **properties):
    points = [AT[stop] if isinstance(stop, str) else stop for stop in stops]
    return feature("LineString", points, **properties)


def drawn(*more):
    return collection([*POINTS, line("A", "B", id="ab"), line("B", "C", id="bc"), *more])


def graphml(*edges):
    return "\n".join(nx.generate_graphml(nx.Graph(edges)))


@pytest.fixture
def bridges(tmp_path):
    def count(**files):
        paths = [save(tmp_path, name.replace("__", "."), text) for name, text in files.items()]
        return netaug.audit(netaug.read(*paths)).counts.bridges

    return count


@pytest.mark.parametrize(
    "properties",
    [
        {"name": "Planned_Network"},
        {"name": "Future route"},
        {"name": "Abandoned cable"},
        {"name": "Proposed route", "status": "Unknown"},
        {"LifecycleStage": "Proposed"},
        {"Link Type": "Planned", "ownership_status": "Owned"},
        {"stage": "Planned", "status": "Unknown"},
        {"Existing/Planned": "Planned"},
        {"in_service": False},
        {"decommissioned": "yes"},
        {"planned": "x"},
        {"status": "To be constructed"},
        {"running_cost": 3, "protects_count": 2},
    ],
    ids=str,
)
def test_a_line_that_is_not_in_service_closes_no_ring(bridges, properties):
    assert bridges(map__geojson=drawn(line("C", "A", id="ca", **properties))) == 2


@pytest.mark.parametrize(
    "properties",
    [
        {"name": "Future Park spur", "status": "operational"},
        {"name": "Existing, upgrade planned"},
        {"in_service": True, "planned": "no"},
        {"notes": "repair planned for May"},
    ],
    ids=str,
)
def test_a_built_line_still_does(bridges, properties):
    assert bridges(map__geojson=drawn(line("C", "A", id="ca", **properties))) == 0


def test_a_graph_edge_is_judged_by_its_label_too(bridges):
    ring = graphml(("A", "B"), ("B", "C"), ("C", "A", {"label": "Planned link"}))
    assert bridges(net__graphml=ring) == 2


@pytest.mark.parametrize("name", ["planned", "planned_no_1", "to_be_built", "retired"])
def test_a_file_name_is_the_status_of_spans_that_state_none(bridges, name):
    blank = collection([line("C", "A", status="")])
    assert bridges(now__geojson=drawn(), **{f"{name}__geojson": blank}) == 2
    path, closing = graphml(("A", "B"), ("B", "C")), graphml(("C", "A"))
    assert bridges(now__graphml=path, **{f"{name}__graphml": closing}) == 2
    assert bridges(**{f"{name}__graphml": path}) == 2


@pytest.mark.parametrize("name", ["candidates", "demands"])
def test_a_file_of_other_pairs_is_no_part_of_the_network(bridges, name):
    assert bridges(spans__csv=PATH_ROWS, **{f"{name}__csv": "source,target\nC,A\n"}) == 2


def test_two_exports_of_one_network_do_not_double_it(tmp_path):
    plan = netaug.plan(netaug.read(save(tmp_path, "map.geojson", drawn())))
    paths = [tmp_path / "one.geojson", tmp_path / "two.gpkg"]
    for path in paths:
        netaug.write(plan, path)
    assert netaug.audit(netaug.read(*paths)).counts.bridges == 2


def test_a_row_is_the_same_cable_as_a_chain_of_lines_between_its_ends(bridges):
    bend = [10.05, 50.02]
    parts = collection([*POINTS, line("A", bend), line(bend, "B"), line("B", "C")])
    assert bridges(map__geojson=parts, spans__csv=PATH_ROWS) == 3


def test_one_id_drawn_twice_is_one_cable_but_two_ids_are_two(bridges):
    assert bridges(map__geojson=drawn(line("A", [10.05, 49.97], "B", id="ab"))) == 2
    assert bridges(map__geojson=drawn(line("A", [10.05, 49.97], "B", id="south"))) == 1


def test_the_least_built_of_two_records_wins(bridges):
    rows = "id,source,target,status\n1,A,B,live\n2,B,C,live\n3,C,A,planned\n"
    assert bridges(map__geojson=drawn(line("C", "A")), status__csv=rows) == 2
    assert bridges(history__csv=rows + "3,C,A,live\n") == 2
    assert bridges(second_cable__csv=rows + "4,C,A,live\n") == 0


def test_a_table_stored_three_times_or_mostly_both_ways_counts_once(bridges):
    def table(pairs):
        return "id,source,target\n" + "".join(f"{n},{a},{b}\n" for n, (a, b) in enumerate(pairs))

    assert bridges(thrice__csv=table(["AB", "BC"] * 3)) == 2
    assert bridges(both__csv=table(["AB", "BA", "BC", "CB", "CD"])) == 3


def test_a_yes_no_column_named_as_the_status_keeps_its_no_rows(tmp_path):
    rows = save(tmp_path, "t.csv", "source,target,Planned\nA,B,no\nB,C,no\nC,A,yes\n")
    assert len(netaug.read(rows, columns={"status": "Planned"}).spans) == 2
