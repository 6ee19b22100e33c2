import numpy as np
import pytest

from netaug.solvers.cuts.classes import classes, connectivity
from tests.solvers.cuts.brute import cut_sizes, random_multigraph


def graphs(seed):
    random = np.random.default_rng(seed)
    for _ in range(200):
        nodes = int(random.integers(2, 11))
        yield random_multigraph(random, nodes, int(random.integers(4 * nodes)))


def test_connectivity_is_the_smallest_cut():
    for graph in graphs(0):
        least = cut_sizes(graph)[1].min()
        assert connectivity(graph) == least
        assert connectivity(graph, 3) == min(least, 3)


@pytest.mark.parametrize("k", [1, 2, 3, 4, 5])
def test_nodes_share_a_class_unless_a_thin_cut_parts_them(k):
    for graph in graphs(k):
        sides, size = cut_sizes(graph)
        thin, label = sides[size < k], classes(graph, k)
        together = (thin[:, :, None] == thin[:, None, :]).all(axis=0)
        assert np.array_equal(label[:, None] == label, together)
        assert set(label) == set(range(label.max() + 1))
