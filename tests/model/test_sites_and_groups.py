import numpy as np
import pytest

import netaug
from netaug import Failures, InputError, Network, Site, Span
from netaug.model.risk_groups import group_names
from netaug.model.site_lookup import chosen_sites

SITES = (
    Site("1", name="Washington, DC", position=(0, 0), attributes={"Tier": 1.0}),
    Site("2", name="Boston", position=(1000, 0), attributes={"Tier": 2}),
    Site("3", name="Portland", position=(1000, 15), attributes={"Tier": "1"}),
    Site("4", name="Portland"),
)
NETWORK = Network(SITES, (Span("1", "2"), Span("2", "3"), Span("3", "4")), geographic=False)


@pytest.mark.parametrize(
    ("given", "ids"),
    [
        ("tier=1", "13"),
        ({"tier": 1}, "13"),
        ([1, "boston"], "12"),
        ("Washington, DC, 4", "14"),
        (["name=Portland", "2"], "234"),
    ],
)
def test_sites_are_chosen_by_attribute_id_or_name(given, ids):
    assert chosen_sites(NETWORK, given) == tuple(ids)


def test_a_name_that_two_sites_have_is_refused():
    with pytest.raises(InputError, match="2 sites are named 'Portland'"):
        chosen_sites(NETWORK, "Boston,Portland")


@pytest.mark.parametrize(
    "value", ["7; b", "b|7", "7,b,", [7.0, "b"], '[7, "b"]', np.array(["b", "7"])]
)
def test_groups_are_read_however_they_are_listed(value):
    assert group_names(value) == ("7", "b")


@pytest.mark.parametrize("blank", [None, "", float("nan"), "n/a", []])
def test_a_blank_is_no_group(blank):
    assert group_names(blank) == ()


def test_a_corridor_names_the_spans_that_it_cannot_judge():
    notices = netaug.audit(NETWORK, failures=Failures(corridor=10)).notices
    assert {notice.code: notice.details for notice in notices} == {
        "straight-spans": ("Washington, DC - Boston",),
        "short-spans": ("Boston - Portland",),
        "unlocated-spans": ("Portland - Portland",),
    }


@pytest.mark.parametrize(
    "rows",
    [
        "id,source,target,duct\ns,a,b,x\ns,a,b,y\nt,b,c,y\nu,c,a,z\n",
        "source,target,duct\na,b,x\nb,a,y\nb,c,y\nc,a,z\n",
        'wkt,duct\n"LINESTRING(0 0,1 0)",x\n"LINESTRING(1 0,0 0)",y\n'
        '"LINESTRING(1 0,1 1)",y\n"LINESTRING(1 1,0 0)",z\n',
    ],
)
def test_a_cable_stored_twice_is_in_the_groups_of_both_copies(tmp_path, rows):
    (tmp_path / "spans.csv").write_text(rows)
    ring = netaug.read(tmp_path / "spans.csv")
    assert netaug.verify(ring, [])
    assert not netaug.verify(ring, [], failures=Failures(risk_groups="duct"))


def test_groups_that_differ_only_in_case_are_pointed_out(tmp_path):
    (tmp_path / "spans.csv").write_text("source,target,duct\na,b,D1\nb,c,d1\n")
    audit = netaug.audit(netaug.read(tmp_path / "spans.csv"), failures=Failures(risk_groups="duct"))
    assert (audit.notices[-1].code, audit.notices[-1].details) == ("similar-groups", ("D1 / d1",))


def test_a_candidate_finds_its_sites_as_protect_does():
    plan = netaug.plan(NETWORK, candidates=[("WASHINGTON, dc", "4", 1)])
    assert [(link.source, link.target) for link in plan.links] == [("1", "4")]


def test_case_tells_apart_two_names_that_differ_in_nothing_else():
    network = Network((Site("1", name="Hub"), Site("2", name="HUB"), Site("3")), ())
    assert chosen_sites(network, "HUB,3") == ("2", "3")
    with pytest.raises(InputError, match="2 sites are named 'hub'"):
        chosen_sites(network, "hub,3")
