import os

import networkx as nx
import numpy as np
import pytest

import netaug
from netaug import Failures
from netaug.model.geodesy import WGS84
from tests.solvers.survival.brute import Oracle, all_pairs, random_candidates, random_network
from tests.support import built_graph, make_network

ROUNDS = int(os.environ.get("NETAUG_ROUNDS", "8"))
SITE, DUCTS = Failures(survive="site"), Failures(risk_groups="duct")
QUESTIONS = {
    "sites": {"failures": SITE},
    "sites and two cuts": {"failures": SITE, "k": 3},
    "sites alone": {"failures": SITE, "k": 1},
    "sites by piece": {"failures": SITE, "islands": "separate"},
    "chosen": {"protect": ["0", "3", "5"]},
    "chosen and joined": {"protect": ["0", "3", "5"], "k": 1},
    "chosen and two cuts": {"protect": ["0", "3", "5"], "k": 3},
    "chosen by piece": {"protect": ["0", "2", "3", "5"], "islands": "separate"},
    "chosen and sites": {"protect": ["0", "3", "5"], "failures": SITE},
    "ducts": {"failures": DUCTS},
    "chosen, sites and ducts": {
        "protect": ["1", "2", "4", "5"],
        "failures": Failures(survive="site", risk_groups="duct"),
    },
}


def cases(name, **drawing):
    for seed in range(ROUNDS):
        random = np.random.default_rng([seed, len(name)])
        network = random_network(random, 6, pieces=1 + seed % 3, extra=seed % 2, **drawing)
        supplied = random_candidates(random, network, 10, **drawing) if seed % 4 else None
        if any(span.attributes["duct"] for span in network.spans):
            yield network, supplied


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_plan_is_the_cheapest_that_protects_all_it_can(name):
    question = QUESTIONS[name]
    for network, supplied in cases(name, groups="abc"):
        plan = netaug.plan(network, candidates=supplied, **question)
        cost, whole = Oracle(network, supplied or all_pairs(network), **question).cheapest()
        assert (plan.cost, plan.lower_bound) == pytest.approx((cost, cost))
        assert plan.status == ("optimal" if whole else "partial")
        assert netaug.verify(network, plan).met == whole


@pytest.mark.parametrize("more", [{}, {"protect": ["0", "3", "5"]}, {"survive": "site"}])
def test_corridor_plans_are_the_cheapest(more):
    protect, survive, compared = more.get("protect"), more.get("survive", "span"), 0
    for network, supplied in cases("corridor", groups="abc", bends=True):
        plan = netaug.plan(
            network,
            candidates=supplied,
            protect=protect,
            failures=Failures(corridor=3, survive=survive),
        )
        # The solver's margin puts its answer between those for this corridor and a wider one.
        (least, possible), (most, surely) = (
            Oracle(
                network,
                supplied or all_pairs(network),
                protect=protect,
                failures=Failures(corridor=3, survive=survive),
                margin=margin,
            ).cheapest()
            for margin in (1, 1.006)
        )
        assert possible >= (plan.status == "optimal") >= surely
        if surely:
            assert least - 1e-6 <= plan.cost == plan.lower_bound <= most + 1e-6
            compared += 1
    assert compared


@pytest.mark.parametrize("name", [*QUESTIONS, "corridor"])
def test_the_verifier_judges_any_links_as_brute_force_does(name):
    question = QUESTIONS.get(name, {"failures": Failures(corridor=4)})
    random = np.random.default_rng(0)
    for network, _ in cases(name, groups="abc", bends=True):
        offered = random_candidates(random, network, 12, groups="abc", bends=True)
        oracle = Oracle(network, offered, **question)
        for size in range(0, len(oracle.offered) + 1, 2):
            chosen = oracle.offered[:size]
            links = [
                netaug.Link(
                    source=one.source,
                    target=one.target,
                    cost=0,
                    geometry=one.geometry,
                    risk_groups=tuple(one.attributes["duct"].split(";")),
                )
                for one in (oracle.cables[number] for number in chosen)
            ]
            met = not any(oracle.open_pairs(chosen))
            assert netaug.verify(network, links, **question).met == met


def test_a_hub_needs_a_spanning_tree_of_its_spokes():
    spots = dict(enumerate(map(tuple, np.random.default_rng(1).uniform(0, 100, (41, 2)))))
    network = make_network([(0, leaf) for leaf in range(1, 41)], spots)
    plan = netaug.plan(network, failures=SITE)
    leaves = nx.Graph((c.source, c.target, {"weight": c.cost}) for c in all_pairs(network))
    assert plan.status == "optimal"
    assert plan.cost == pytest.approx(nx.minimum_spanning_tree(leaves).size("weight"))
    assert {link.needed_for for link in plan.links} == {"", "the loss of 0"}


@pytest.mark.parametrize("failures", [SITE, Failures(survive="site", corridor=0.5)])
def test_a_plan_is_safe_with_no_time_at_all(failures):
    network = random_network(np.random.default_rng(2), 40, pieces=3)
    plan = netaug.plan(network, failures=failures, time_limit=0)
    assert nx.is_biconnected(nx.Graph(built_graph(network, plan)))


@pytest.mark.parametrize(("latitude", "longitude"), [(0, 0), (65, 179.99), (-40, -70)])
def test_a_corridor_is_measured_in_metres_on_the_globe(latitude, longitude):
    """A ring whose long sides are 100 m apart."""
    a = (longitude, latitude)
    b, c = (WGS84.fwd(*a, bearing, metres)[:2] for bearing, metres in ((90, 5000), (0, 100)))
    spots = {"a": a, "b": b, "c": c, "d": WGS84.fwd(*b, 0, 100)[:2]}
    network = make_network(["ab", "bd", "dc", "ca"], spots, geographic=True)
    narrow, wide = (Failures(corridor=width) for width in (99, 100.1))
    assert netaug.verify(network, [], failures=narrow)
    assert not netaug.plan(network, failures=narrow).links
    [cut] = netaug.verify(network, [], failures=wide).open_cuts
    assert cut.cables == (("a", "b"), ("d", "c"))
    north, east = map(float, cut.name.split(","))
    assert WGS84.inv(*a, east, north)[2] < 5000
    assert netaug.plan(network, failures=wide).status == "partial"


@pytest.mark.parametrize("name", [name for name in QUESTIONS if name.startswith("chosen")])
def test_with_few_candidates_the_plan_mends_each_cut_that_any_plan_could(name):
    question = QUESTIONS[name]
    for seed in range(3 * ROUNDS):
        random = np.random.default_rng(seed)
        network = random_network(random, 8, pieces=1 + seed % 3, extra=0, groups="abc")
        supplied = random_candidates(random, network, 2 + seed % 4, groups="abc")
        if any(span.attributes["duct"] for span in network.spans):
            plan = netaug.plan(network, candidates=supplied, **question)
            cost, _ = Oracle(network, supplied, **question).cheapest()
            assert (plan.cost, plan.lower_bound) == pytest.approx((cost, cost))


@pytest.mark.parametrize("lone", [{}, {"lone": None}])
def test_an_unrelated_site_does_not_change_a_partial_plan(lone):
    network = make_network(["pq", "qr", "rs"], lone)
    plan = netaug.plan(network, protect=["p", "s"], candidates=[("p", "r", 7)])
    assert (plan.status, plan.cost) == ("partial", 7)
    assert [{cut.source, cut.target} for cut in plan.unprotected] == [{"r", "s"}]
