import networkx as nx
import pytest

from netaug import InputError
from netaug.for_networkx.cactus import minimum_cut_cactus
from tests.support import make_network


def test_odd_connectivity_gives_a_tree_that_may_have_empty_nodes():
    tree = minimum_cut_cactus(nx.complete_graph(4))
    assert tree.graph == {"connectivity": 3}
    assert nx.is_isomorphic(tree, nx.star_graph(4))
    assert sorted(sorted(sites) for _, sites in tree.nodes(data="sites")) == [
        [],
        [0],
        [1],
        [2],
        [3],
    ]


def test_a_ring_of_a_network_is_a_cycle_of_its_site_ids():
    cactus = minimum_cut_cactus(make_network(["ab", "bc", "cd", "de", "de", "ea"]))
    name = {node: "".join(sorted(sites)) for node, sites in cactus.nodes(data="sites")}
    expected = nx.cycle_graph(["a", "b", "c", "de"])
    assert nx.utils.edges_equal(nx.relabel_nodes(cactus, name).edges, expected.edges)


@pytest.mark.parametrize("graph", [nx.Graph(), nx.empty_graph(1), nx.empty_graph(2), nx.DiGraph()])
def test_a_graph_without_minimum_cuts_is_refused(graph):
    with pytest.raises(InputError):
        minimum_cut_cactus(graph)
