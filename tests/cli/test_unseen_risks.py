"""Ways in which a shared risk or an option could go unseen, on the path A - B - C."""

import json
from pathlib import Path

import pytest

from netaug_adapters.cli.app import run
from tests.readers.samples import collection, feature

A, B, C = [10.0, 50.0], [10.1, 50.0], [10.1, 50.1]
SITES = "id,lon,lat\nA,10,50\nB,10.1,50\nC,10.1,50.1\n"
SPANS = "source,target,duct,bridge\nA,B,river,Severn\nB,C,,\n"
BY_DUCT = ("--risk-groups", "duct", "--candidates", "offers.csv")


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def call(verb, *words, **files):
        for name, text in ({"sites__csv": SITES, "spans__csv": SPANS} | files).items():
            Path(name.replace("__", ".")).write_text(text)
        return run([verb, "sites.csv", "spans.csv", *words]), *capsys.readouterr()

    return call


def test_verify_does_not_take_one_attributes_groups_for_anothers(command):
    offers = "source,target,cost,duct\nA,C,10,hill\n"
    assert command("plan", *BY_DUCT, "-o", "p.json", offers__csv=offers)[0] == 0
    assert command("verify", "--plan", "p.json", "--risk-groups", "dcut")[0] == 2
    assert "no risk group" in command("verify", "--plan", "p.json", "--risk-groups", "bridge")[2]


def test_a_group_column_is_found_in_another_spelling_or_missed_aloud(command):
    rows = "source,target,cost,{}\nA,C,10,river\n"
    assert command("plan", *BY_DUCT, offers__csv=rows.format("DUCT_"))[0] == 3
    assert "No candidate has" in command("plan", *BY_DUCT, offers__csv=rows.format("duct_id"))[2]
    spans = SPANS.replace("duct", "duct_id")
    said = command("plan", *BY_DUCT, offers__csv=rows.format("duct"), spans__csv=spans)[2]
    assert "No span has" in said


def test_a_second_risk_attribute_is_refused(command):
    code, _, said = command("plan", "--risk-groups", "duct", "--risk-groups", "bridge")
    assert (code, "one attribute" in said) == (2, True)


def test_a_candidate_listed_both_ways_is_in_the_groups_of_both_rows(command):
    offers = "source,target,cost,duct\nA,C,10,\nC,A,10,river\n"
    assert command("plan", *BY_DUCT, offers__csv=offers)[0] == 3


def test_groups_that_overflow_a_shapefile_are_not_verified_in_part(command):
    groups = ";".join([*(f"culvert-number-{n:04}" for n in range(16)), "river"])
    offers = f"source,target,cost,duct\nA,C,10,{groups}\n"
    assert command("plan", *BY_DUCT, "-o", "p.shp", offers__csv=offers)[0] == 3
    assert command("verify", "--plan", "p.shp")[0] == 2


def test_a_link_too_short_for_the_corridor_is_pointed_out(command):
    plan = json.loads(command("plan", "--corridor", "7000", "--json")[1])
    assert [n["details"] for n in plan["notices"] if n["code"] == "short-links"] == [["A - C"]]


def test_forcing_the_link_that_a_routed_plan_chose_changes_nothing(command):
    west = [9.98, 50.1]
    roads = collection([feature("LineString", way) for way in ([A, B, C], [A, west, C])])
    words = "--routes", "roads.geojson", "--corridor", "100", "--json"
    free = json.loads(command("plan", *words, roads__geojson=roads)[1])
    forced = json.loads(command("plan", *words, "--force", "A,C")[1])
    assert (len(forced["links"]), forced["cost"]) == (1, free["cost"])


def test_an_avoid_file_without_polygons_is_refused_among_others(command):
    far = collection([feature("Polygon", [[[0, 0], [1, 0], [1, 1], [0, 0]]])])
    outline = collection([feature("LineString", [A, B, C, A])])
    words = "--avoid", "far.geojson", "--avoid", "outline.geojson"
    code, _, said = command("plan", *words, far__geojson=far, outline__geojson=outline)
    assert (code, "outline.geojson" in said) == (2, True)


def test_a_budget_does_not_pass_over_protected_sites_that_are_apart(command):
    words = "--protect", "A,C", "--budget", "100"
    code, _, said = command("plan", *words, spans__csv="source,target\nA,B\n")
    assert (code, "separate pieces" in said) == (2, True)
