import networkx as nx
import pytest

from netaug import audit


@pytest.mark.parametrize("seed", range(60))
def test_an_audit_agrees_with_networkx(seed):
    sites = 1 + seed % 15
    graph = nx.gnm_random_graph(sites, sites * (2 + seed % 5) // 3, seed=seed)
    nx.set_node_attributes(graph, {node: node % 4 + 1 for node in graph}, "users")
    graph = nx.relabel_nodes(graph, str)
    found = audit(graph, weight="users")

    def weight(part):
        return sum(graph.nodes[site]["users"] for site in part)

    assert found.connectivity == (nx.edge_connectivity(graph) if sites > 1 else 0)
    assert set(map(frozenset, found.pieces)) == set(map(frozenset, nx.connected_components(graph)))
    assert {frozenset((b.source, b.target)) for b in found.bridges} == set(
        map(frozenset, nx.bridges(graph))
    )
    for bridge in found.bridges:
        cut = nx.restricted_view(graph, [], [(bridge.source, bridge.target)])
        far = nx.node_connected_component(cut, bridge.target)
        assert (bridge.sites_cut_off, bridge.weight_cut_off) == (len(far), weight(far))
        assert weight(far) <= weight(nx.node_connected_component(cut, bridge.source))
    assert {site.id for site in found.cut_sites} == set(nx.articulation_points(graph))
    for site in found.cut_sites:
        rest = nx.node_connected_component(graph, site.id) - {site.id}
        parts = list(nx.connected_components(graph.subgraph(rest)))
        assert site.sites_cut_off == len(rest) - max(map(len, parts))
        assert site.weight_cut_off == weight(rest) - max(map(weight, parts))


def test_parallel_spans_are_no_bridge_but_their_site_can_still_be_lost():
    found = audit(nx.MultiGraph(["ab", "ab", "bc", "bc"]))
    assert (found.connectivity, found.bridges, found.exposure) == (2, (), 0)
    assert [site.id for site in found.cut_sites] == ["b"]
