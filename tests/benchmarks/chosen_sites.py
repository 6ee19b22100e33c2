"""Chosen sites through optional ones: published Steiner optima, and seeded networks.

    python -m tests.benchmarks.chosen_sites pace FOLDER [--solver netaug|networkx|steinerpy]
    python -m tests.benchmarks.chosen_sites seeded [-k 2] [--gap 0.01]

FOLDER holds PACE 2018's track1/*.gr and track2/*.gr, and their optima in track1.csv and
track2.csv. In a seeded network a fifth of the sites are chosen, and half of those are lone.
steinerpy must be installed separately.
"""

import argparse
import csv
import math
import time
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay, distance_matrix

import netaug
from datasets.generators import clustered_tree, uniform_tree


def read_pace(path):
    graph, terminals = nx.Graph(), []
    for line in path.read_text().partition("SECTION Tree")[0].splitlines():
        match line.split():
            case ["E", u, v, cost]:
                graph.add_edge(u, v, weight=int(cost))
            case ["T", terminal]:
                terminals.append(terminal)
    return graph, terminals


def by_netaug(graph, terminals, seconds):
    offers = list(graph.edges(data="weight"))
    sites = nx.empty_graph(graph)
    plan = netaug.plan(sites, k=1, protect=terminals, candidates=offers, time_limit=seconds)
    return plan.cost


def by_networkx(graph, terminals, seconds):
    return nx.approximation.steiner_tree(graph, terminals).size("weight")


def by_steinerpy(graph, terminals, seconds):
    from steinerpy import SteinerProblem

    try:
        edges = SteinerProblem(graph, [terminals]).get_solution(time_limit=seconds).edges
    except RuntimeError:
        return math.inf
    tree = graph.edge_subgraph(edges)
    whole = set(terminals) <= set(tree) and nx.is_connected(tree)
    return tree.size("weight") if whole else math.inf


SOLVERS = {"netaug": by_netaug, "networkx": by_networkx, "steinerpy": by_steinerpy}


def run_pace(options):
    ratios = []
    for path in sorted(options.folder.glob("track*/*.gr")):
        with path.parent.with_suffix(".csv").open(newline="") as table:
            best = next(int(row[1]) for row in csv.reader(table) if row[0].strip() == path.name)
        graph, terminals = read_pace(path)
        started = time.process_time()
        ratios.append(SOLVERS[options.solver](graph, terminals, options.time_limit or 10) / best)
        seconds = time.process_time() - started
        print(f"{path.parent.name}/{path.stem} {ratios[-1]:.4f} {seconds:.1f} s", flush=True)
    print(
        f"{options.solver}: {ratios.count(1)} of {len(ratios)} matched, "
        f"median {np.median(ratios):.3f}, worst {max(ratios):.3f}"
    )


def with_lone_sites(network):
    """The last tenth of the sites is lone, and the others have a shortest spanning tree."""
    spots = network.arrays.positions[: -len(network.sites) // 10]
    ends = np.transpose(minimum_spanning_tree(distance_matrix(spots, spots)).nonzero())
    return replace(network, spans=tuple(netaug.Span(str(u), str(v)) for u, v in ends))


def in_pieces(network, seed):
    kept = np.random.default_rng(seed).random(len(network.spans)) > 0.1
    spans = (span for span, keep in zip(network.spans, kept, strict=True) if keep)
    return replace(network, spans=tuple(spans))


def between_neighbours(network):
    """Candidates along the edges of a Delaunay triangulation, as roads might run."""
    corners = Delaunay(network.arrays.positions).simplices
    pairs = np.unique(np.sort([corners.ravel(), np.roll(corners, 1, 1).ravel()], 0), axis=1)
    return [netaug.Candidate(str(u), str(v)) for u, v in pairs.T]


def run_seeded(options):
    print("| Network | Seed | Status | Cost | Gap | CPU seconds |\n" + "|---" * 6 + "|")
    for seed in range(options.seeds):
        uniform = with_lone_sites(uniform_tree(options.sites, seed))
        networks = {
            "Uniform": (uniform, None),
            "Towns": (with_lone_sites(clustered_tree(options.sites, seed)), None),
            "In pieces": (in_pieces(uniform, seed), None),
            "Neighbours only": (uniform, between_neighbours(uniform)),
        }
        for name, (network, candidates) in networks.items():
            started = time.process_time()
            plan = netaug.plan(
                network,
                k=options.k,
                protect=[site.id for site in network.sites[-options.sites // 5 :]],
                candidates=candidates,
                gap=options.gap,
                time_limit=options.time_limit or 60,
            )
            print(
                f"| {name} | {seed} | {plan.status} | {plan.cost:,.1f} | {plan.gap:.2%} | "
                f"{time.process_time() - started:.1f} |",
                flush=True,
            )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", choices=["pace", "seeded"])
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--solver", choices=SOLVERS, default="netaug")
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--sites", type=int, default=2000)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--gap", type=float, default=0.01)
    parser.add_argument("-k", type=int, default=2)
    options = parser.parse_args()
    (run_pace if options.suite == "pace" else run_seeded)(options)


if __name__ == "__main__":
    main()
