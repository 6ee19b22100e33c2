"""Pruned pricing against pricing every pair."""

import itertools

import numpy as np
import pyproj
import pytest

from netaug.solvers.bundle.constraints import BundleRows
from netaug.solvers.control import Control
from netaug.solvers.exact.odd_cuts import OddCuts
from netaug.solvers.pools.all_pairs import AllPairs
from netaug.solvers.pools.pool import Prices
from netaug.solvers.wtap.instance import Instance
from netaug.solvers.wtap.starting import starting_links
from tests.support import cover_matrix, covers, random_tree

SITES = 150
PLACES = {
    "north pole": ((-180, 89), (180, 90)),
    "south pole": ((-180, -90), (180, -89.999)),
    "antimeridian": ((179, -20), (181, -18)),
    "globe": ((-180, -90), (180, 90)),
    "one street": ((10, 50), (10.0001, 50.0001)),
    "plane": ((0, 0), (1000, 1000)),
}


def make_instance(random, place, per_km, nodes=60):
    positions = random.uniform(*PLACES[place], (SITES, 2))
    if place != "plane":
        positions[:, 0] = (positions[:, 0] + 180) % 360 - 180
    positions[:5] = positions[5]
    pool = AllPairs(
        positions,
        usable=random.random(SITES) < 0.9,
        barred=random.integers(SITES, size=(200, 2)),
        tariff=lambda length: per_km * length,
        geographic=place != "plane",
    )
    return Instance(random_tree(random, nodes), random.integers(nodes, size=SITES), pool)


def every_link(instance):
    links = instance.pool.between(*np.triu_indices(SITES, 1))
    return links[instance.pool.usable[links.u] & instance.pool.usable[links.v]]


def random_rows(random, kind, tree, typical):
    if kind == "odd cuts":
        return OddCuts.of(tree, [random.choice(len(tree), 5, replace=False) for _ in range(8)])
    sets = random.random((8, len(tree))) < 0.1
    return sum((BundleRows.of(tree, edges, typical) for edges in sets), BundleRows(tree))


@pytest.mark.parametrize("kind", ["odd cuts", "bundles"])
@pytest.mark.parametrize("per_km", [1e-3, 1, 1e9])
@pytest.mark.parametrize("place", PLACES)
def test_pruning_finds_what_pricing_every_pair_finds(place, per_km, kind, monkeypatch):
    monkeypatch.setattr("netaug.solvers.pools.all_pairs.FIRST_LEVEL", 1)
    monkeypatch.setattr("netaug.solvers.pools.all_pairs.BLOCK", 500)
    random = np.random.default_rng([len(place), len(kind), int(per_km)])
    instance = make_instance(random, place, per_km)
    tree, links = instance.tree, every_link(instance).mapped(instance.node_of).without_loops()
    typical = np.median(links.cost)
    rows = random_rows(random, kind, tree, typical)
    of_edges, of_rows = (random.uniform(0, typical / 100, count) for count in (len(tree), 8))
    on_edges = (of_edges + rows.on_edges.T @ of_rows)[1:]
    reduced = links.cost - on_edges @ cover_matrix(tree, links) - of_rows @ rows.on_links(links)
    prices = rows.prices(of_edges, of_rows)

    for below in (0, typical / 5):
        found = instance.price(prices, below=below, most=SITES**2, control=Control())
        assert sorted(found.links.key) == sorted(links.key[reduced < below])
        assert 0 < len(found.links) < len(links)
    lowest = instance.price(prices, below=np.inf, most=25, control=Control())
    assert np.sort(lowest.reduced) == pytest.approx(np.sort(reduced)[:25], abs=typical * 1e-12)
    assert lowest.horizon <= np.sort(reduced)[25] + typical * 1e-12


@pytest.mark.parametrize("place", ["north pole", "antimeridian", "globe"])
def test_costs_are_geodesic_km_and_none_exceeds_the_dearest(place):
    instance = make_instance(np.random.default_rng(0), place, 1)
    links, at = every_link(instance), instance.pool.positions
    metres = pyproj.Geod(ellps="WGS84").inv(*at[links.u].T, *at[links.v].T)[2]
    assert links.cost == pytest.approx(metres / 1000)
    assert links.cost.max() <= instance.pool.dearest()


@pytest.mark.parametrize("seed", range(10))
def test_crossing_counts_and_starting_links_respect_barred_pairs(seed):
    random = np.random.default_rng(seed)
    instance = make_instance(random, "plane", 1, nodes=200)
    pool = instance.pool
    barred = {frozenset(pair) for pair in pool.barred.tolist()}
    allowed = set(itertools.combinations(np.flatnonzero(pool.usable).tolist(), 2))
    allowed = {pair for pair in allowed if frozenset(pair) not in barred}
    links = every_link(instance)
    assert set(zip(links.u.tolist(), links.v.tolist(), strict=True)) == allowed

    links = links.mapped(instance.node_of)
    assert np.array_equal(pool.count_across(instance), instance.tree.coverage(links.u, links.v))
    rest = instance.keeping(instance.coverable())
    assert covers(rest.tree, starting_links(rest))


def test_pricing_cut_short_claims_nothing():
    instance = make_instance(np.random.default_rng(0), "plane", 1)
    prices = Prices(lambda u, v: np.zeros(len(u)))
    assert instance.price(prices, below=1, most=9, control=Control(deadline=0)).horizon == -np.inf
