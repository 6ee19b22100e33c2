"""Gap and time for budgets, site failures, corridors and routes.

    python -m tests.benchmarks.questions [--map LINES,NODES]... [--roads GRAPHML] [--save FOLDER]

Without files it runs on seeded networks. Each budget is 40% of what protecting everything costs.
With `--roads`, 200 junctions become sites, joined along the roads by a shortest spanning tree.
"""

import argparse
import itertools
import time
from pathlib import Path

import networkx as nx
import numpy as np

import netaug
from netaug import Failures, Network, Rules, Site, Span
from netaug.model.geodesy import line_length


def scattered_tree(sites):
    """The shortest spanning tree of points in a square of 2 degrees."""
    from scipy.sparse.csgraph import minimum_spanning_tree
    from scipy.spatial import distance_matrix

    spots = np.random.default_rng(sites).uniform(0, 2, (sites, 2))
    ends = np.transpose(minimum_spanning_tree(distance_matrix(spots, spots)).nonzero())
    return Network(
        tuple(Site(str(n), position=tuple(spot)) for n, spot in enumerate(spots.tolist())),
        tuple(Span(str(u), str(v)) for u, v in ends),
        name=f"tree of {sites}",
    )


def tree_on_roads(path, sites=200):
    roads, graph = netaug.read(path), nx.Graph()
    for span in roads.spans:
        line = span.geometry
        if line is None:
            line = np.array([roads.site(end).position for end in (span.source, span.target)])
        km = line_length(line, geographic=True)
        if km < graph.get_edge_data(span.source, span.target, {"weight": np.inf})["weight"]:
            graph.add_edge(span.source, span.target, weight=km, line=line, start=span.source)
    junctions = sorted(max(nx.connected_components(graph), key=len))
    chosen = np.random.default_rng(0).choice(junctions, sites, replace=False).tolist()
    ways = {site: nx.single_source_dijkstra(graph, site) for site in chosen}
    between = nx.Graph(
        (u, v, {"weight": ways[u][0][v]}) for u, v in itertools.combinations(chosen, 2)
    )
    spans = []
    for u, v in nx.minimum_spanning_edges(between, data=False):
        steps = [(a, graph[a][b]) for a, b in itertools.pairwise(ways[u][1][v])]
        parts = [edge["line"][:: 1 if edge["start"] == a else -1] for a, edge in steps]
        spans.append(Span(u, v, geometry=np.concatenate(parts)))
    placed = (
        Site(id, name=f"S{n}", position=roads.site(id).position) for n, id in enumerate(chosen)
    )
    return Network(tuple(placed), tuple(spans), name=Path(path).stem)


def run(network, corridor, options, rules=None):
    full = netaug.plan(network, islands="separate", rules=rules)
    questions = {
        "cuts": {},
        "budget": {"budget": 0.4 * full.cost},
        "site": {"failures": Failures(survive="site")},
        "corridor": {"failures": Failures(corridor=corridor)},
    }
    for name in options.question or questions:
        started = time.perf_counter()
        plan = netaug.plan(network, rules=rules, time_limit=options.time_limit, **questions[name])
        print(
            f"| {network.name} | {len(network.sites):,} | {name} | {plan.status} | "
            f"{plan.cost:,.1f} | {plan.gap:.2%} | {time.perf_counter() - started:.1f} |",
            flush=True,
        )
        for suffix in ("png", "html", "json") if options.save else ():
            netaug.write(plan, options.save / f"{network.name}-{name}.{suffix}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--map", action="append", default=[], help="one network's files")
    parser.add_argument("--roads", help="an OSMnx GraphML")
    parser.add_argument("--sites", action="append", type=int, help="of a seeded tree")
    parser.add_argument("--question", action="append")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--save", type=Path, help="a folder for the maps")
    options = parser.parse_args()
    print(
        "| Network | Sites | Question | Status | Cost (km) | Gap | Seconds |\n" + "|---" * 7 + "|"
    )
    for files in options.map:
        run(netaug.read(*files.split(",")), 2000, options)
    if options.roads:
        network = tree_on_roads(options.roads)
        run(network, 10, options, Rules(routes=netaug.read_shapes(options.roads, network)))
    for sites in options.sites or (() if options.map or options.roads else (200, 1000)):
        run(scattered_tree(sites), 200, options)


if __name__ == "__main__":
    main()
