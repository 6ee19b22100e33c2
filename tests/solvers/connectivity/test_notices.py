import pytest

import netaug
from netaug import InputError
from netaug.model.target import Target
from netaug_adapters.cli.app import run
from tests.support import make_network

RING = ["ab", "bc", "cd", "da"]


def notice(plan, code):
    [found] = [one for one in plan.notices if one.code == code]
    return found


def test_pieces_are_counted_and_their_gaps_listed_narrowest_first():
    at = {"a": (0, 0), "b": (1, 0), "c": (1.0001, 0), "d": (1, 1), "e": (0, -1)}
    plan = netaug.plan(make_network(["ab", "cd"], at, geographic=True))
    said = notice(plan, "separate-pieces")
    assert "3 pieces, of which 1 is a lone site" in said.message
    assert said.details == ("11.1 m from 'b' to 'c'", "110.6 km from 'a' to 'e'")


def test_joining_and_protecting_at_once_beats_one_after_the_other():
    network = make_network(["ab", "cd"])
    offered = [("b", "c", 1), ("a", "c", 2), ("b", "d", 2), ("a", "d", 9)]
    assert netaug.plan(network, k=1, candidates=offered).cost == 1
    assert netaug.plan(network, candidates=offered).cost == 4


def test_a_partial_plan_names_the_cut_that_proves_it():
    plan = netaug.plan(make_network(RING), k=3, candidates=[("a", "c", 1), ("a", "b", 1)])
    assert (plan.status, plan.cost) == ("partial", 2)
    assert [(cut.source, cut.target) for cut in plan.unprotected] == [("a", "d"), ("c", "d")]
    assert plan.unprotected[0].reason == (
        "cutting it and 'c' - 'd' splits the network, and no other candidate crosses that cut"
    )


def test_a_piece_that_no_candidate_reaches_is_listed_and_the_rest_protected():
    network = make_network(["ab", "bc"], {"a": (0, 0), "b": (1, 0), "c": (2, 0), "z": None})
    plan = netaug.plan(network)
    assert (plan.status, plan.cost) == ("partial", 2)
    assert [cut.source for cut in plan.unprotected] == ["z"]


@pytest.mark.parametrize(("islands", "k"), [("join", 1), ("separate", 2)])
def test_next_counts_from_the_weakest_piece_when_they_stay_separate(islands, k):
    network = make_network([*RING, "xy", "yz"], {"lone": None})
    assert netaug.plan(network, k="next", islands=islands).target == Target(k=k, islands=islands)


def test_a_target_that_is_met_points_to_the_next():
    assert "-k 3" in notice(netaug.plan(make_network(RING)), "target-met").message
    assert "-k 4" in notice(netaug.plan(make_network(RING * 2), k=3), "target-met").message


@pytest.mark.parametrize(
    ("spans", "k", "why"),
    [(RING, 3, "can cross"), (RING[1:], 3, "more than one step"), (["ab", "cd"], 2, "pieces")],
)
def test_bundle_says_where_its_theorem_ends(spans, k, why):
    with pytest.raises(InputError, match=f"{why}.*method='auto'"):
        netaug.plan(make_network(spans), k=k, method="bundle")


def test_bundle_takes_separate_islands():
    plan = netaug.plan(make_network(["ab", "bc", "xy", "yz"]), islands="separate", method="bundle")
    assert plan.cost == 2
    assert [island["sites"] for island in plan.method["islands"]] == [3, 3]


@pytest.mark.parametrize("k", [0, -1, 2.5, True, "3", None, 10**6])
def test_a_bad_k_is_refused(k):
    with pytest.raises(InputError, match="`k` is"):
        Target(k=k)


@pytest.mark.parametrize(("k", "code"), [("next", 0), ("3", 0), ("60", 3), ("two", 2), ("0", 2)])
def test_the_command_line(k, code):
    assert run(["plan", "datasets/topologies/carnet.graphml", "-k", k]) == code
