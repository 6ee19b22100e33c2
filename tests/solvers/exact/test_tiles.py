"""Large trees are solved in tiles. Here tiles are tiny, so that most links cross a seam."""

import functools
import itertools
from dataclasses import replace

import numpy as np
import pytest

import netaug
from datasets import generators
from netaug.solvers.control import Control
from netaug.solvers.exact import seams, tiles
from netaug.solvers.exact.odd_cuts import OddCuts
from netaug.solvers.threads import side_by_side
from tests.support import all_pairs_instance, covers, integer_optimum, random_tree

SHAPES = ["uniform_tree", "clustered_tree", "lattice_tree"]


@pytest.fixture(autouse=True)
def tiny_tiles(monkeypatch):
    monkeypatch.setattr(seams, "LARGE_TREE", 30)
    monkeypatch.setattr(seams, "SHORT_EDGE", 1)
    monkeypatch.setattr(tiles, "TILE", 20)


@functools.cache
def solved(shape, seed, fixed=0):
    instance, links = all_pairs_instance(getattr(generators, shape)(70, seed))
    instance = replace(instance, pool=instance.pool.repriced(lambda cost: cost + fixed))
    return instance, integer_optimum(instance.tree, replace(links, cost=links.cost + fixed))


class Impatient(Control):
    """Runs out of time once it has been asked so often."""

    def __init__(self, patience):
        super().__init__()
        object.__setattr__(self, "asked", itertools.count(-patience))

    @property
    def seconds_left(self):
        return 60.0 if next(self.asked) < 0 else 0.0


@pytest.mark.parametrize("fixed", [0, 300, 1e5])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("shape", SHAPES)
def test_the_stitched_bound_and_cover_enclose_the_optimum(shape, seed, fixed):
    instance, optimum = solved(shape, seed, fixed)
    best = seams.start_by_tiles(instance, Control()).best
    assert covers(instance.tree, best.links)
    assert 0.8 * optimum <= best.bound <= optimum * (1 + 1e-9)
    assert best.value >= optimum * (1 - 1e-9)


@pytest.mark.parametrize("shape", SHAPES)
def test_every_bound_on_the_way_holds(shape, monkeypatch):
    # An incumbent never keeps a bound above its own cost, which could hide a false one.
    claimed = []
    monkeypatch.setattr(seams.BestCover, "prove", lambda _, bound: claimed.append(bound))
    for seed, fixed in itertools.product(range(3), [0, 1e5]):
        instance, optimum = solved(shape, seed, fixed)
        claimed.clear()
        seams.start_by_tiles(instance, Control())
        assert 0 < max(claimed) <= optimum * (1 + 1e-9)


@pytest.mark.parametrize("patience", [0, 3, 10, 30, 60, 100, 150, 250])
def test_a_search_that_is_cut_short_has_a_cover_and_a_true_bound(patience):
    instance, optimum = solved("clustered_tree", 0)
    best = seams.start_by_tiles(instance, Impatient(patience)).best
    assert covers(instance.tree, best.links)
    assert best.bound <= optimum * (1 + 1e-9)


def test_mending_the_seams_comes_near_the_optimum(monkeypatch):
    monkeypatch.setattr(tiles, "TILE", 250)
    instance, _ = all_pairs_instance(generators.uniform_tree(1000, 0))
    best = seams.start_by_tiles(instance, Control()).best
    assert best.value <= 1.02 * best.bound


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("shape", SHAPES)
def test_a_plan_begun_in_tiles_ends_at_the_optimum(shape, seed):
    instance, optimum = solved(shape, seed)
    assert seams.suits_tiles(instance)
    plan = netaug.plan(getattr(generators, shape)(70, seed))
    assert (plan.status, plan.cost) == ("optimal", pytest.approx(optimum))


def test_sites_on_the_globe_with_no_position_or_at_one_spot(monkeypatch):
    flat = generators.uniform_tree(60, 2)
    places = [(site.position[0] / 3 - 170, site.position[1] / 8 - 60) for site in flat.sites]
    places[5], places[6], places[7] = None, None, places[8]
    sites = [replace(site, position=at) for site, at in zip(flat.sites, places, strict=True)]
    network = replace(flat, sites=tuple(sites), geographic=True)
    tiled = netaug.plan(network)
    monkeypatch.setattr(seams, "LARGE_TREE", 1000)
    assert tiled.cost == pytest.approx(netaug.plan(network).cost)


def test_a_tree_that_ignores_the_map_is_not_tiled(monkeypatch):
    monkeypatch.undo()
    monkeypatch.setattr(seams, "LARGE_TREE", 30)
    assert seams.suits_tiles(all_pairs_instance(generators.uniform_tree(1000, 0))[0])
    assert not seams.suits_tiles(all_pairs_instance(generators.star(1000, 0))[0])


@pytest.mark.parametrize("seed", range(10))
def test_a_cut_is_made_again_from_its_border(seed):
    random = np.random.default_rng(seed)
    tree = random_tree(random, 30)
    borders = [np.sort(1 + random.choice(29, size, replace=False)) for size in (1, 3, 5, 9)]
    cuts = OddCuts.bordered_by(tree, borders)
    assert [sorted(border) for border in cuts.borders()] == [list(edges) for edges in borders]
    assert cuts.member.sum(axis=0).max() <= 15


def test_jobs_side_by_side_keep_their_order_and_stop_when_told():
    assert side_by_side(abs, range(0, -20, -1)) == list(range(20))
    asked = itertools.count()
    assert side_by_side(abs, range(20), until=lambda: next(asked) == 7) == list(range(7))
