import networkx as nx
import numpy as np
import pytest

from tests.support import path_of, random_tree, tree_of


def tree_and_pairs(seed):
    random = np.random.default_rng(seed)
    tree = random_tree(random, random.integers(2, 40))
    return random, tree, *random.integers(len(tree), size=(2, 30))


@pytest.mark.parametrize("seed", range(30))
def test_paths_match_a_walk_up_the_tree(seed):
    random, tree, u, v = tree_and_pairs(seed)
    paths = [path_of(tree, a, b) for a, b in zip(u, v, strict=True)]
    graph = nx.DiGraph([(tree.parent[node], node) for node in range(1, len(tree))])
    weight = random.uniform(size=len(tree))

    assert tree.lca(u, v).tolist() == [
        nx.lowest_common_ancestor(graph, a, b) for a, b in zip(u, v, strict=True)
    ]
    sums = tree.path_sums(tree.root_sums(weight), u, v)
    assert sums == pytest.approx([weight[list(path)].sum() for path in paths])
    assert tree.coverage(u, v).tolist() == [
        sum(edge in path for path in paths) for edge in range(len(tree))
    ]
    runs = np.transpose(tree.runs(u, v))
    assert sorted((path, edge) for path, start, stop in runs for edge in range(start, stop)) == [
        (number, edge) for number, path in enumerate(paths) for edge in sorted(path)
    ]


@pytest.mark.parametrize("seed", range(30))
def test_contraction_leaves_each_path_its_kept_edges(seed):
    random, tree, u, v = tree_and_pairs(seed)
    kept = random.random(len(tree)) < 0.5
    smaller, node_of = tree.keeping(kept)
    for a, b in zip(u, v, strict=True):
        expected = {node_of[edge] for edge in path_of(tree, a, b) if kept[edge]}
        assert path_of(smaller, node_of[a], node_of[b]) == expected
    below = [
        sum(node in path_of(smaller, 0, other) for other in range(len(smaller)))
        for node in range(1, len(smaller))
    ]
    assert (smaller.stop - np.arange(len(smaller)))[1:].tolist() == below


@pytest.mark.parametrize("seed", range(10))
def test_the_centroid_leaves_no_branch_above_half(seed):
    _, tree, *_ = tree_and_pairs(seed)
    graph = nx.Graph([(tree.parent[node], node) for node in range(1, len(tree))])
    graph.remove_node(tree.centroid)
    assert max(map(len, nx.connected_components(graph))) <= len(tree) / 2


def test_edges_that_do_not_connect_are_refused():
    with pytest.raises(ValueError, match="not connected"):
        tree_of([(0, 1), (0, 1), (2, 3)])
