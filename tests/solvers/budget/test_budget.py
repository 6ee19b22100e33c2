import itertools
import os
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import netaug
from netaug import Failures, InputError, Rules, Site
from netaug.model.geodesy import WGS84
from tests.solvers.survival.brute import all_pairs, random_candidates, random_network
from tests.support import make_network

ROUNDS = int(os.environ.get("NETAUG_ROUNDS", "24"))


def on_the_globe(network):
    sites = tuple(
        Site(site.id, position=tuple(np.divide(site.position, 100)), attributes=site.attributes)
        for site in network.sites
    )
    return replace(network, sites=sites, geographic=True)


def km(network, u, v):
    return WGS84.inv(*network.site(u).position, *network.site(v).position)[2] / 1000


def exposure(network, links, weight):
    graph = nx.MultiGraph((cable.source, cable.target) for cable in (*network.spans, *links))
    total = 0.0
    for u, v in list(nx.bridges(graph)):
        graph.remove_edge(u, v)
        sides = (sum(map(weight.get, nx.node_connected_component(graph, end))) for end in (u, v))
        total += km(network, u, v) * min(sides)
        graph.add_edge(u, v)
    return total


def affordable(candidates, budget):
    yield ()
    for at, one in enumerate(candidates):
        if one.cost <= budget:
            yield from (
                (one, *rest) for rest in affordable(candidates[at + 1 :], budget - one.cost)
            )


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_no_links_within_the_budget_leave_less(seed):
    random = np.random.default_rng(seed)
    network = on_the_globe(random_network(random, 8, pieces=1 + seed % 2, extra=seed % 3 // 2))
    supplied = random_candidates(random, network, 10) if seed % 4 < 2 else None
    offered = supplied or [
        replace(one, cost=km(network, one.source, one.target)) for one in all_pairs(network)
    ]
    today = nx.Graph((span.source, span.target) for span in network.spans)
    today.add_nodes_from(network.arrays.index)
    offered = [one for one in offered if nx.has_path(today, one.source, one.target)]
    protect = ["1", "4", "6", "7"] if seed % 5 == 0 else None
    weight = {
        site.id: site.attributes["homes"] * (site.id in (protect or site.id))
        for site in network.sites
    }
    budget = float(random.integers(25 if supplied else 110))
    plan = netaug.plan(network, budget=budget, candidates=supplied, weight="homes", protect=protect)
    least = min(exposure(network, links, weight) for links in affordable(offered, budget))
    assert (plan.status, plan.objective, plan.gap) == ("optimal", "exposure", 0)
    assert plan.cost <= budget
    assert exposure(network, plan.links, weight) == pytest.approx(least)
    assert (plan.exposure.after, plan.lower_bound) == pytest.approx((least, least))
    for fewer in itertools.combinations(plan.links, max(len(plan.links) - 1, 0)):
        assert not plan.links or exposure(network, fewer, weight) > least


PATH = make_network(list(itertools.pairwise("abcdef")))
QUOTES = [("a", "f", 10), ("c", "d", 2), ("a", "c", 7), ("b", "e", 9)]


def test_it_is_not_the_full_plan_cut_short():
    assert [link.cost for link in netaug.plan(PATH, candidates=QUOTES).links] == [10]
    plan = netaug.plan(PATH, candidates=QUOTES, budget=9)
    assert ([link.cost for link in plan.links], plan.exposure.after) == ([9], 2)
    assert len(plan.unprotected) == 2
    assert not netaug.verify(PATH, plan)


def test_an_ample_budget_buys_the_cheapest_full_plan():
    plan = netaug.plan(PATH, candidates=QUOTES, budget=100)
    assert (plan.cost, plan.exposure.after, plan.unprotected) == (10, 0, ())


def test_a_forced_link_comes_out_of_the_budget():
    plan = netaug.plan(PATH, candidates=QUOTES, budget=9, rules=Rules(force=["a,c"]))
    assert sorted((link.cost, link.forced) for link in plan.links) == [(2, False), (7, True)]


def test_with_no_time_the_bound_still_holds():
    network = on_the_globe(random_network(np.random.default_rng(0), 60))
    hasty, best = (netaug.plan(network, budget=150, time_limit=limit) for limit in (0, 60))
    assert hasty.lower_bound <= best.exposure.after <= hasty.exposure.after < hasty.exposure.before


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"k": 3}, "k=3"),
        ({"failures": Failures(survive="site")}, "survive='site'"),
        ({"failures": Failures(corridor=5)}, "`corridor`"),
        ({"failures": Failures(risk_groups="duct")}, "`risk_groups`"),
        ({"method": "bundle"}, "method='bundle'"),
        ({"budget": -1}, "from 0"),
        ({"budget": 1, "candidates": QUOTES, "rules": Rules(force=["a,c"])}, "`force`"),
    ],
)
def test_what_it_cannot_go_with_is_refused_by_name(options, named):
    with pytest.raises(InputError, match=named):
        netaug.plan(PATH, **{"budget": 5} | options)


def test_pieces_are_not_joined():
    network = make_network(["ab", "bc", "de"])
    assert "joins none" in netaug.plan(network, budget=5).notices[-1].message
    with pytest.raises(InputError, match="islands='join'"):
        netaug.plan(network, budget=5, islands="join")
