"""Plans, verdicts and exposure with hubs, against brute force."""

import itertools
import os

import networkx as nx
import numpy as np
import pytest

import netaug
from netaug import Failures
from tests.solvers.survival.brute import Oracle, all_pairs, random_candidates, random_network
from tests.support import make_network

ROUNDS = int(os.environ.get("NETAUG_ROUNDS", "6"))
SITE = Failures(survive="site")
QUESTIONS = {
    "cuts": {},
    "joined": {"k": 1},
    "two cuts": {"k": 3},
    "by piece": {"islands": "separate"},
    "two cuts by piece": {"k": 3, "islands": "separate"},
    "chosen": {"protect": ["3", "5"]},
    "chosen by piece": {"protect": ["3", "5"], "islands": "separate"},
    "chosen and two cuts": {"protect": ["3", "5"], "k": 3},
    "sites": {"failures": SITE},
    "sites alone": {"failures": SITE, "k": 1},
    "sites by piece": {"failures": SITE, "islands": "separate"},
    "chosen and sites": {"protect": ["3", "5"], "failures": SITE},
    "ducts": {"failures": Failures(risk_groups="duct")},
    "corridors": {"failures": Failures(corridor=3)},
    "everything": {"failures": Failures(survive="site", risk_groups="duct", corridor=3)},
}


class HubOracle(Oracle):
    """A site is served while it shares a part with any hub that stands."""

    def __init__(self, network, candidates, hubs, *, islands="join", protect=None, **question):
        super().__init__(network, candidates, **question)
        self.hubs, self.wanted = set(hubs), set(protect or self.sites) - set(hubs)
        if islands == "separate":
            served = self.served(range(self.spans))
            self.wanted &= served
            self.offered = [n for n in self.offered if set(self._ends(n)) <= served]
        self.events = [(site, cut) for site, cut in self.events if {site} != self.hubs]

    def served(self, cables, lost=None):
        part = self._parts(cables)
        fed = {part[hub] for hub in self.hubs - {lost}}
        return {site for site in self.sites if part[site] in fed}

    def open_pairs(self, links):
        built = {*range(self.spans), *links}
        cuts = (itertools.combinations(built, size) for size in range(self.k))
        events = self.events + [(None, set(cut)) for cut in itertools.chain(*cuts)]
        for lost, cut in events:
            for site in self.wanted - self.served(built - cut, lost) - {lost}:
                yield lost, frozenset(cut), site


def cases(name):
    for seed in range(ROUNDS):
        random = np.random.default_rng([seed, len(name), 1])
        drawing = {"groups": "abc", "bends": True}
        network = random_network(random, 6, pieces=1 + seed % 3, extra=seed % 2, **drawing)
        supplied = random_candidates(random, network, 11, **drawing) if seed % 4 else None
        hubs = random.choice(list("0124"), random.integers(1, 4), replace=False).tolist()
        if any(span.attributes["duct"] for span in network.spans):
            yield network, supplied, hubs


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_plan_is_the_cheapest(name):
    question, compared = QUESTIONS[name], 0
    for network, supplied, hubs in cases(name):
        plan = netaug.plan(network, candidates=supplied, hubs=hubs, **question)
        assert netaug.verify(network, plan).met == (plan.status == "optimal")
        # The solver's margin puts its answer between those for a corridor and a wider one.
        exact, wider = (
            HubOracle(network, supplied or all_pairs(network), hubs, margin=margin, **question)
            for margin in (1, 1.006)
        )
        if any(exact.open_pairs(exact.offered)):
            assert plan.status == "partial"
        elif not any(wider.open_pairs(wider.offered)):
            least = exact.cheapest()[0]
            most = wider.cheapest()[0] if plan.target.corridor else least
            assert plan.status == "optimal"
            assert least - 1e-6 <= plan.cost == plan.lower_bound <= most + 1e-6
            compared += 1
    assert compared


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_verifier_judges_any_links_as_brute_force_does(name):
    random = np.random.default_rng(0)
    for network, _, hubs in cases(name):
        offered = random_candidates(random, network, 12, groups="abc", bends=True)
        oracle = HubOracle(network, offered, hubs, **QUESTIONS[name])
        for size in range(len(oracle.offered) + 1):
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
            assert netaug.verify(network, links, hubs=hubs, **QUESTIONS[name]).met == met


def exposure(oracle, network, links):
    """The homes that lose every hub, summed over the cables. Plain x/y gives each a length of 1."""
    built = {*range(oracle.spans), *links}
    lost = (oracle.served(built) - oracle.served(built - {cable}) for cable in built)
    return sum(network.site(site).attributes["homes"] for sites in lost for site in sites)


def test_a_budget_leaves_the_least_exposure():
    for network, supplied, hubs in cases("budget"):
        offered = (supplied or all_pairs(network))[:8]
        oracle = HubOracle(network, offered, hubs, islands="separate")
        budget = float(np.median([candidate.cost for candidate in offered]))
        affordable = (
            links
            for size in range(4)
            for links in itertools.combinations(oracle.offered, size)
            if sum(oracle.cables[link].cost for link in links) <= budget
        )
        plan = netaug.plan(network, candidates=offered, hubs=hubs, budget=budget, weight="homes")
        assert plan.exposure.before == exposure(oracle, network, [])
        assert plan.exposure.after == min(exposure(oracle, network, one) for one in affordable)


def test_exposure_and_cut_sites_count_from_the_hubs():
    for network, _, hubs in cases("exposure"):
        plan = netaug.plan(network, hubs=hubs, weight="homes")
        oracle = HubOracle(network, plan.links, hubs, failures=SITE)
        for link in plan.links:
            assert link.exposure_left == exposure(oracle, network, oracle.offered[: link.order])
        spans = set(range(oracle.spans))
        lost = {
            site: len(oracle.served(spans) - oracle.served(spans - cut, site) - {site})
            for site, cut in oracle.events
        }
        cut_sites = netaug.audit(network, hubs=hubs).cut_sites
        assert {s.id: s.sites_cut_off for s in cut_sites} == {s: n for s, n in lost.items() if n}


def test_the_side_away_from_the_hub_is_cut_off_even_if_it_is_larger():
    [bridge] = netaug.audit(make_network(["ab", "bc", "ca", "ha"]), hubs="h").bridges
    assert (bridge.source, bridge.target, bridge.sites_cut_off) == ("h", "a", 3)


@pytest.mark.parametrize("method", ["auto", "bundle", "fast"])
def test_every_method_plans_between_hubs(method):
    network = random_network(np.random.default_rng(3), 14, extra=0)
    best = netaug.plan(network, hubs=["5", "9", "13"])
    plan = netaug.plan(network, hubs=["5", "9", "13"], method=method)
    graph = nx.MultiGraph([(c.source, c.target) for c in (*network.spans, *plan.links)])
    graph = nx.relabel_nodes(graph, {"9": "5", "13": "5"})
    assert not nx.has_bridges(graph)
    assert best.cost <= plan.cost + 1e-9 <= 2 * best.cost
    assert best.cost < netaug.plan(network).cost


def test_nothing_is_bought_for_a_piece_that_cannot_reach_a_hub():
    network = make_network(["ha", "xy", "yz"])
    plan = netaug.plan(network, hubs="h", candidates=[("h", "a", 1), ("x", "z", 1)])
    assert (plan.status, plan.cost) == ("partial", 1)
    assert [cut.source for cut in plan.unprotected] == ["x"]


def test_next_counts_from_the_hubs():
    assert netaug.plan(make_network(["ga", "ah"]), hubs="g,h", k="next").target.k == 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"hubs": []}, "chooses no site"),
        ({"hubs": "Alder,Birch,Cedar"}, "every site"),
        ({"hubs": "Alder", "protect": "Alder"}, "no site but `hubs`"),
        ({"hubs": "Adler"}, "Did you mean 'Alder'"),
    ],
)
def test_a_choice_that_means_nothing_is_refused(options, message):
    with pytest.raises(netaug.InputError, match=message):
        netaug.plan(make_network([("Alder", "Birch"), ("Birch", "Cedar")]), **options)


@pytest.mark.parametrize("kinds", [["pop", "landingStation"], '["pop", "landingStation"]'])
def test_a_list_value_is_matched_and_suggested(kinds):
    sites = (netaug.Site("a", attributes={"type": kinds}), netaug.Site("b"), netaug.Site("c"))
    network = netaug.Network(sites, (netaug.Span("a", "b"), netaug.Span("b", "c")))
    [note] = netaug.audit(network).notices
    assert "--hubs type=landingStation" in note.message
    assert netaug.audit(network, hubs="type=landingStation").target.hubs == ("a",)


@pytest.mark.parametrize("suffix", ["json", "csv", "geojson", "gpkg", "graphml", "xlsx", "kml"])
def test_an_export_remembers_its_hubs(suffix, tmp_path):
    spots = {"g": (20, 50), "a": (21, 50), "h": (22, 50), "b": (21, 51)}
    network = make_network(["ga", "ah", "ab"], spots, geographic=True)
    netaug.write(netaug.plan(network, hubs="g,h"), path := tmp_path / f"plan.{suffix}")
    verdict = netaug.verify(network, path)
    assert verdict.met
    assert verdict.target.hubs == ("g", "h")
