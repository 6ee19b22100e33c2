"""A Gomory-Hu tree that is exact only for light cuts, which keeps its flows short."""

from collections.abc import Collection

Graph = list[dict[int, float]]  # by node: the capacity to each neighbour

SPENT = 1e-9


def light_cuts(graph: Graph, nodes: list[int], limit: float) -> list[list[int]]:
    """The cuts under `limit` in a Gomory-Hu tree of one component, by Gusfield's method.

    Each is given by its side without `nodes[0]`. List the nodes in breadth-first order:
    two that no light cut parts are merged, and the next flow then ends at the nearer.
    """
    root = nodes[0]
    parent = dict.fromkeys(nodes, root)
    merged_into = {node: node for node in nodes}
    for source in nodes[1:]:
        sink = parent[source]
        side = _light_side(graph, source, sink, merged_into, limit)
        if side is None:
            merged_into[source] = sink
            continue
        for node in side:
            if node != source and parent[node] == sink:
                parent[node] = source
        if sink != root and parent[sink] in side:
            parent[source], parent[sink] = parent[sink], source
    below: dict[int, list[int]] = {node: [] for node in nodes}
    for node in nodes[1:]:
        below[parent[node]].append(node)
    cuts = []
    for top in nodes[1:]:
        if merged_into[top] != top:
            continue
        subtree = [top]
        for node in subtree:
            subtree.extend(below[node])
        cuts.append(subtree)
    return cuts


def _light_side(
    graph: Graph, source: int, sink: int, merged_into: dict[int, int], limit: float
) -> Collection[int] | None:
    """The source's side of a minimum cut, or None if the flow reaches the limit."""
    total = 0.0
    residual: dict[int, dict[int, float]] = {}
    while total < limit:
        came_from, queue, end = {source: source}, [source], None
        for node in queue:
            if merged_into[node] == sink:
                end = node
                break
            for other, room in residual.get(node, graph[node]).items():
                if room > SPENT and other not in came_from:
                    came_from[other] = node
                    queue.append(other)
        if end is None:
            return came_from
        path = []
        while end != source:
            path.append((came_from[end], end))
            end = came_from[end]
        for node in (source, *(head for _, head in path)):
            if node not in residual:
                residual[node] = dict(graph[node])
        step = min(residual[tail][head] for tail, head in path)
        for tail, head in path:
            residual[tail][head] -= step
            residual[head][tail] += step
        total += step
    return None
