import math
import os
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
import shapely

import netaug
from netaug import Candidate, Failures, InputError, Rules, Span
from netaug.errors import VerificationError
from netaug.verification import check_rules
from tests.solvers.survival.brute import Oracle, all_pairs, random_network
from tests.support import make_network

ROUNDS = int(os.environ.get("NETAUG_ROUNDS", "12"))
# An L, whose ends need one link.
CORNER = make_network(["ab", "bc"], {"a": (0, 10), "b": (0, 0), "c": (10, 0)})


def line_between(network, link):
    return shapely.LineString([network.site(end).position for end in (link.source, link.target)])


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_straight_links_obey_every_rule_at_the_least_cost(seed):
    random = np.random.default_rng(seed)
    network = random_network(random, 6, pieces=1 + seed % 2, extra=0)
    every = all_pairs(network)
    lake = shapely.Point(random.uniform(20, 80, 2)).buffer(8) if seed % 3 else None
    longest = 75 if seed % 3 == 1 else None
    fit = [
        one
        for one in every
        if one.cost <= (longest or math.inf) and not line_between(network, one).intersects(lake)
    ]
    forced, forbidden, *rest = (fit[at] for at in random.permutation(len(fit)))
    rules = Rules(
        avoid=lake,
        max_length=longest,
        force=[(forced.source, forced.target)],
        forbid=[f"{forbidden.target},{forbidden.source}"],
    )
    failures = Failures(survive="site") if seed % 4 == 3 else None
    plan = netaug.plan(
        network, rules=rules, failures=failures, candidates=[None, every][seed % 5 > 2]
    )
    built = replace(network, spans=(*network.spans, Span(forced.source, forced.target)))
    cost, whole = Oracle(built, rest, failures=failures).cheapest()
    assert (plan.cost, plan.lower_bound) == pytest.approx((cost + forced.cost,) * 2)
    assert (plan.status == "optimal") == whole
    assert [link.cost for link in plan.links if link.forced] == pytest.approx([forced.cost])


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_routed_links_are_the_cheapest_along_the_roads(seed):
    random = np.random.default_rng(seed)
    grid = nx.grid_2d_graph(6, 6)
    grid = nx.relabel_nodes(grid, {n: tuple(n + random.uniform(-0.3, 0.3, 2)) for n in grid})
    lake = shapely.Point(2.5, 2.5).buffer(0.6) if seed % 2 else None
    roads = [shapely.LineString(edge) for edge in grid.edges]
    grid.remove_edges_from([e for e in grid.edges if shapely.LineString(e).intersects(lake)])
    spots = [spot for spot in grid if grid.degree(spot)]
    spots = {n: spots[at] for n, at in enumerate(random.choice(len(spots), 6, replace=False))}
    network = make_network([(int(random.integers(v)), v) for v in range(1, 6)], spots)
    offered = []
    for one in all_pairs(network):
        ends = spots[int(one.source)], spots[int(one.target)]
        cost = nx.shortest_path_length(grid, *ends, weight=lambda u, v, _: math.dist(u, v))
        offered.append(replace(one, cost=cost))
    plan = netaug.plan(network, rules=Rules(routes=roads, avoid=lake))
    assert (plan.cost, plan.lower_bound) == pytest.approx(
        (Oracle(network, offered).cheapest()[0],) * 2
    )
    paved = shapely.union_all(roads).buffer(1e-6)
    for link in plan.links:
        route = shapely.LineString(link.geometry)
        assert route.length == pytest.approx(link.cost)
        assert paved.contains(route)
        assert not route.intersects(lake)


@pytest.mark.parametrize(
    ("roads", "cost"),
    [
        ([[(-5, 10), (15, 10)], [(10, -5), (10, 15)]], 20),  # they cross with no shared point
        ([[(0, 10), (15, 10)], [(10, 0), (10, 10 - 1e-6)]], 20),  # one stops just short
        ([[(0, 11), (11, 11), (11, 0)]], 24),  # the sites lie off the road
        # The two are joined elsewhere, so their crossing is a bridge.
        ([[(0, 10), (12, 10), (12, 12)], [(10, 0), (10, 12), (12, 12)]], 28),
    ],
)
def test_how_lines_join(roads, cost):
    plan = netaug.plan(CORNER, rules=Rules(routes=map(shapely.LineString, roads)))
    assert plan.cost == pytest.approx(cost)


def test_a_corridor_sends_a_link_the_long_way_round():
    roads = shapely.MultiLineString([[(0, 10), (0, 0), (10, 0)], [(0, 10), (13, 13), (10, 0)]])
    along, around = (
        netaug.plan(CORNER, rules=Rules(routes=roads), failures=Failures(corridor=width))
        for width in (None, 0.1)
    )
    assert (along.cost, around.cost) == pytest.approx((20, 2 * math.hypot(13, 3)))
    assert around.status == "optimal"
    verdict = netaug.verify(CORNER, along, failures=Failures(corridor=0.1))
    assert {cut.failure for cut in verdict.open_cuts} == {"corridor"}


def test_two_new_links_on_one_road_fail_together():
    spots = {"a": (0, 0), "b": (0, 2), "c": (-2, 1), "far": (20, 1)}
    network = make_network(["ab", "bc", "ca"], spots)
    trunk = [[(0, 0), (2, 1)], [(0, 2), (2, 1)], [(2, 1), (20, 1)]]
    detour = [[(-2, 1), (-2, 9), (20, 9), (20, 1)]]
    failures = Failures(corridor=0.1)
    alone, both = (
        netaug.plan(network, rules=Rules(routes=shapely.MultiLineString(roads)), failures=failures)
        for roads in (trunk, trunk + detour)
    )
    assert (alone.status, alone.unprotected[0].source) == ("partial", "far")
    assert both.status == "optimal"
    assert both.cost == pytest.approx(math.hypot(2, 1) + 18 + 38)


def test_a_supplied_candidate_keeps_its_own_price_and_route():
    roads = [shapely.LineString([(0, 10), (10, 10), (10, 0)])]
    drawn = Candidate("a", "c", geometry=np.array([(0, 10), (12, 12), (10, 0)]))
    for offered, cost, corner in ([Candidate("a", "c", 7)], 7, 10), ([drawn], 24.331, 12):
        [link] = netaug.plan(CORNER, candidates=offered, rules=Rules(routes=roads)).links
        assert link.cost == pytest.approx(cost, abs=1e-3)
        assert link.geometry.max() == corner
    rules = Rules(avoid=shapely.box(11, 11, 13, 13))
    plan = netaug.plan(CORNER, candidates=[drawn], rules=rules)
    assert (plan.status, plan.notices[1].code) == ("partial", "ruled-out-candidates")


def test_an_area_is_avoided_across_the_antimeridian():
    spots = {"a": (179, 0), "b": (180, 2), "c": (-179, 0)}
    network = make_network(["ab", "bc"], spots, geographic=True)
    for box, status in ((-179.8, -1, -179.5, 1), "partial"), ((0, -1, 10, 1), "optimal"):
        assert netaug.plan(network, rules=Rules(avoid=shapely.box(*box))).status == status


def test_a_forced_link_may_double_a_span():
    for rules in Rules(force="a,b"), Rules(force="a,b", max_length=50):
        plan = netaug.plan(CORNER, rules=rules)
        assert plan.cost == pytest.approx(10 + math.hypot(10, 10))


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"force": ["a,c"], "forbid": ["c,a"]}, "both `force` and `forbid`"),
        ({"force": ["a,c"], "max_length": 11}, "not on offer"),
        ({"force": ["a"]}, "two different sites"),
        ({"forbid": ["a,z"]}, "no site with the id or name 'z'"),
        ({"max_length": 0}, "more than 0"),
        ({"routes": "roads.shp"}, "read_shapes"),
        ({"routes": [shapely.box(0, 0, 1, 1)]}, "no lines"),
        ({"avoid": [shapely.LineString([(0, 0), (1, 1)])]}, "no polygons"),
    ],
)
def test_a_rule_that_cannot_hold_is_refused(rules, message):
    with pytest.raises(InputError, match=message):
        netaug.plan(CORNER, rules=Rules(**rules))


@pytest.mark.parametrize(
    ("rules", "named"),
    [
        (Rules(force="a,b"), "`force`"),
        (Rules(forbid="c,a"), "`forbid`"),
        (Rules(max_length=19), "`max_length`"),
        (Rules(avoid=shapely.box(9, 9, 11, 11)), "`avoid`"),
        (Rules(routes=shapely.LineString([(0, 10), (10, 0)])), "`routes`"),
    ],
)
def test_the_verifier_withholds_a_plan_that_breaks_a_rule(rules, named):
    road = shapely.LineString([(0, 10), (5, 10), (10, 10), (10, 5), (10, 0)])
    plan = netaug.plan(CORNER, rules=Rules(routes=road))
    with pytest.raises(VerificationError, match=named):
        check_rules(CORNER, plan, rules, all_routed=True)


def test_rules_of_the_ground_need_positions():
    with pytest.raises(InputError, match="No site has a position"):
        netaug.plan(nx.path_graph(4), rules=Rules(max_length=3))
