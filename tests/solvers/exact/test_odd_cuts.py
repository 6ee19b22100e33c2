import itertools

import networkx as nx
import numpy as np
import pytest

from netaug.solvers.control import Control
from netaug.solvers.exact.gomory_hu import light_cuts
from netaug.solvers.exact.separation import LIGHT, violated_odd_cuts
from tests.support import (
    all_links,
    brute_force,
    cover_matrix,
    fractional_cover,
    odd_instance,
)


def subsets(count):
    return np.array(list(itertools.product([False, True], repeat=count)))


@pytest.mark.parametrize("seed", range(60))
def test_a_violated_cut_is_found_just_when_there_is_one(seed):
    random = np.random.default_rng(seed)
    instance = odd_instance(random, 11)
    tree, links = instance.tree, all_links(instance)
    cover = fractional_cover(random, tree, links, mixed=1 + seed % 3)
    edge_sets = subsets(len(tree) - 1).astype(int)
    edge_sets = edge_sets[edge_sets.sum(axis=1) % 2 == 1]
    # The Chvátal-Gomory form: half the sum of an odd number of edges' rows, rounded up.
    reached = np.ceil(edge_sets @ cover_matrix(tree, cover.links) / 2) @ cover.x
    worst = 2 * ((edge_sets.sum(axis=1) + 1) / 2 - reached).max()

    cuts = violated_odd_cuts(tree, cover, Control())
    rows = cuts.on_links(links) + cuts.on_edges[:, 1:] @ cover_matrix(tree, links)
    violation = cuts.least - rows[:, cover.links.key] @ cover.x
    assert np.all(cuts.least % 2 == 0)
    assert np.all(violation > 1 - LIGHT - 1e-9)
    assert violation.max(initial=0) == pytest.approx(worst if worst > 1 - LIGHT else 0)
    for row, least in zip(rows, cuts.least, strict=True):
        priced = type(links)(links.key, links.u, links.v, row)
        assert brute_force(tree, priced) >= least


@pytest.mark.parametrize("seed", range(60))
def test_light_cuts_hold_a_minimum_cut_for_every_pair_that_has_a_light_one(seed):
    random = np.random.default_rng(seed)
    graph = nx.connected_watts_strogatz_graph(10, 2 + 2 * (seed % 2), 0.5, seed=seed)
    for _, _, edge in graph.edges(data=True):
        edge["capacity"] = random.choice([0.125, 0.25, 0.5])
    rooms = [{other: edge["capacity"] for other, edge in graph[node].items()} for node in range(10)]
    sides = light_cuts(rooms, list(nx.bfs_tree(graph, 0)), 1)

    for u, v in itertools.combinations(graph, 2):
        parting = [side for side in sides if (u in side) != (v in side)]
        found = min((nx.cut_size(graph, side, weight="capacity") for side in parting), default=1)
        assert found == min(1, nx.minimum_cut_value(graph, u, v))
