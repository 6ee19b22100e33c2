"""A network from a networkx graph, without importing networkx."""

from collections.abc import Mapping
from typing import Any

from netaug.errors import InputError
from netaug.model.network import Network, Site, Span
from netaug_adapters.meaning.columns import Columns
from netaug_adapters.meaning.draft import Draft, described, interpret
from netaug_adapters.meaning.rules import apply_rules


def read_graph(
    graph: Any, *, crs: str | None, include_planned: bool, columns: Mapping[str, str] | None
) -> Network:
    """Do the work of `Network.from_networkx`."""
    named = Columns(columns or {})
    draft = interpret(_draft_of(graph), named, crs)
    named.check_all_found()
    return apply_rules(draft, named, include_planned=include_planned).network()


def _draft_of(graph: Any) -> Draft:
    if not all(hasattr(graph, name) for name in ("nodes", "edges", "is_directed", "graph")):
        raise InputError(f"Expected a networkx graph, not {type(graph).__name__}.")
    # Equal nodes may print differently (1 and 1.0), so a span's ends are looked up.
    ids = {node: str(node) for node in graph.nodes}
    sites = [Site(ids[node], attributes=_named(data)) for node, data in graph.nodes(data=True)]
    spans = [Span(ids[u], ids[v], attributes=_named(data)) for u, v, data in graph.edges(data=True)]
    return described(Draft(sites, spans, directed=graph.is_directed()), _named(graph.graph))


def _named(data: Mapping[Any, object]) -> dict[str, object]:
    return {str(key): value for key, value in data.items()}
