"""Seeded maps under every option, each plan dug up along its whole length."""

import itertools

import numpy as np
import pytest
import shapely

import netaug
from netaug import Candidate, Failures, Rules
from netaug.verification.damage import Cabling
from tests.ground import maps

WIDTH = 600


def plan_for(seed, threats=None, **options):
    failures = Failures(corridor=WIDTH, **threats or {})
    plan = netaug.plan(
        maps.random_map(seed), buildable=True, failures=failures, gap=0.05, **options
    )
    assert not plan.unprotected
    assert not maps.fatal_digs(plan, WIDTH)
    return plan


@pytest.mark.parametrize("seed", range(8))
def test_no_dig_is_fatal(seed):
    plan_for(seed)


def test_straight_plans_own_up_to_their_fatal_digs():
    plans = [netaug.plan(maps.random_map(seed, forks=0)) for seed in range(6)]
    unsafe = [plan for plan in plans if maps.fatal_digs(plan, plan.dig_width)]
    assert len(unsafe) > 2
    assert all(plan.open_digs for plan in unsafe)


@pytest.mark.parametrize("seed", range(3))
def test_with_hubs_and_site_failures(seed):
    plan = plan_for(seed, {"survive": "site"}, hubs=["Town 0", "Town 1"])
    cables = maps.lines_of(plan)
    assert not any(maps.parts_sites(plan, cables, lost_site=id) for id in plan.network.arrays.index)


@pytest.mark.parametrize("seed", range(3))
def test_with_risk_groups(seed):
    plan = plan_for(seed, {"risk_groups": "duct"})
    for duct in "ab":
        lost = [at for at, span in enumerate(plan.network.spans) if span.attributes["duct"] == duct]
        assert not maps.parts_sites(plan, maps.lines_of(plan), lost)


@pytest.mark.parametrize("seed", range(2))
def test_with_two_cuts_at_once(seed):
    assert not maps.any_cuts_part(plan_for(seed, k=3), 2)


@pytest.mark.parametrize("seed", range(2))
def test_with_a_forced_link(seed):
    plan = plan_for(seed, rules=Rules(force=["Town 0,Town 1"]))
    assert [{link.source, link.target} for link in plan.links if link.forced] == [
        {"Town 0", "Town 1"}
    ]


@pytest.mark.parametrize("seed", range(3))
def test_along_roads(seed):
    plan = plan_for(seed, rules=Rules(routes=maps.street_grid()))
    for _, _, line in maps.lines_of(plan)[len(plan.network.spans) :]:
        inner = shapely.get_coordinates(line)[1:-1]
        assert (np.abs((inner + 3) % 6 - 3).min(axis=1) < 0.01).all()


@pytest.mark.parametrize("seed", range(4))
def test_no_cheaper_choice_of_drawn_candidates_survives_every_dig(seed):
    random = np.random.default_rng(seed)
    spots = dict(zip("abcd", [(0, 0), (30, 2), (32, 30), (0, 28)], strict=True))
    network = maps.fibre_map(spots, [("a", "b", (15, 8)), ("b", "c"), ("c", "d")])
    candidates = [Candidate("a", "d", 60, geometry=maps.in_degrees([(0, 0), (-9, 9), (0, 28)]))]
    for u, v in itertools.combinations("abcd", 2):
        route = maps.in_degrees([spots[u], random.uniform(-10, 40, 2), spots[v]])
        candidates.append(Candidate(u, v, float(random.integers(5, 30)), geometry=route))
    options = {"buildable": True, "failures": Failures(corridor=WIDTH)}
    plan = netaug.plan(network, candidates=candidates, **options)
    assert plan.status == "optimal"
    assert not maps.fatal_digs(plan, WIDTH)
    for size in range(1, 4):
        for some in itertools.combinations(candidates, size):
            if sum(one.cost for one in some) < plan.cost:
                links = [
                    netaug.Link(source=c.source, target=c.target, cost=0, geometry=c.geometry)
                    for c in some
                ]
                assert not netaug.verify(network, links, **options)


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_is_no_more_than_any_other_plan_costs(seed):
    free = plan_for(seed)
    others = [plan_for(seed, rules=Rules(force=[(a, b)])) for a, b in [("Town 0", "Town 2")]]
    others.append(plan_for(seed, time_limit=0))
    assert free.lower_bound <= min(other.cost for other in others)
    assert free.gap < 0.06


def test_no_second_cable_is_bought_in_the_only_road():
    sites = {"Ash": (0, 0), "Bay": (30, 0), "Cove": (15, 20), "Dale": (-20, 0), "Elm": (50, 0)}
    network = maps.fibre_map(
        sites, [("Ash", "Bay"), ("Bay", "Cove"), ("Cove", "Ash"), ("Ash", "Dale")]
    )
    roads = [maps.shape(shapely.LineString([(-20, 0), (50, 0)]))]
    plan = netaug.plan(network, buildable=True, rules=Rules(routes=roads))
    assert plan.status == "partial"
    assert [{link.source, link.target} for link in plan.links] == [{"Bay", "Elm"}]
    assert plan.lower_bound == pytest.approx(plan.cost, rel=0.02)
    assert "no-diverse-road" in [notice.code for notice in plan.notices]


@pytest.mark.parametrize("seed", range(10))
def test_the_verifiers_quick_test_passes_over_no_cut(seed):
    ends = np.random.default_rng(seed).integers(7, size=(11, 2))
    cabling = Cabling(ends, np.ones(7, dtype=bool), np.zeros(7, dtype=np.int64)).together_without(
        []
    )
    bridges = [cable for cable in range(11) if len(cabling.cut_off([cable])[0])]
    ringed = cabling.together_without(bridges)
    for cables in itertools.combinations(range(11), 3):
        assert ringed.may_part(cables) == bool(len(ringed.cut_off(cables)[0]))
