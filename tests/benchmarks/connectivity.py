"""Gap, time and memory beyond bridges, and the time to find all minimum cuts.

Run with `python -m tests.benchmarks.connectivity [FILE ...]`. Each plan runs in a process of its
own, with the default time limit. Files are planned in place of the generated networks: a METIS
`.graph` goes to its next connectivity over all pairs at seeded random costs, any other to k = 2.
"""

import dataclasses
import multiprocessing
import re
import sys
import time
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np

import netaug
from datasets.generators import clustered_tree, path, uniform_tree
from netaug import Candidate, Network, Span
from netaug.for_networkx.cactus import minimum_cut_cactus
from netaug.model.target import Target
from netaug.verification import open_cuts


def with_random_costs(graph):
    u, v = np.triu_indices(len(graph), 1)
    costs = np.random.default_rng(0).uniform(0, 1, len(u)).tolist()
    candidates = list(map(Candidate, map(str, u), map(str, v), costs))
    return Network.from_networkx(graph), {"k": "next", "candidates": candidates}


def cactus(nodes, cycles):
    """Cycles of random lengths, each hung on a random earlier node."""
    random, graph = np.random.default_rng(0), nx.empty_graph(1)
    for length in 2 + random.multinomial(nodes - 1 - 2 * cycles, np.full(cycles, 1 / cycles)):
        new = range(len(graph), len(graph) + length)
        nx.add_cycle(graph, [int(random.integers(len(graph))), *new])
    return graph


def raised(network, k):
    links = netaug.plan(network, k=k, gap=0.01 if k == 2 else 0.1).links
    spans = tuple(Span(link.source, link.target) for link in links)
    return dataclasses.replace(network, spans=network.spans + spans)


def in_pieces(network):
    kept = np.random.default_rng(0).random(len(network.spans)) > 0.1
    spans = tuple(span for span, keep in zip(network.spans, kept, strict=True) if keep)
    return dataclasses.replace(network, spans=spans)


def from_file(file):
    if file.suffix != ".graph":
        return netaug.read(file), {}
    header, *rows = [row for row in file.read_text().splitlines() if not row.startswith("%")]
    rows = rows[: int(header.split()[0])]
    near = {node: [int(other) - 1 for other in row.split()] for node, row in enumerate(rows)}
    return with_random_costs(nx.Graph(near))


GENERATED = {
    "Cactus, random costs": lambda: with_random_costs(cactus(1000, 200)),
    "Cycle, random costs": lambda: with_random_costs(nx.cycle_graph(1000)),
    "Star, random costs": lambda: with_random_costs(nx.star_graph(999)),
    "Rings": lambda: (raised(uniform_tree(2000, 1), 2), {"k": 3}),
    "Rings, another seed": lambda: (raised(uniform_tree(2000, 0), 2), {"k": 3}),
    "Mesh": lambda: (raised(raised(uniform_tree(2000, 1), 2), 3), {"k": 4}),
    "Tree": lambda: (uniform_tree(2000, 1), {"k": 3}),
    "Tree, two jumps": lambda: (uniform_tree(2000, 1), {"k": 4}),
    "Winding path": lambda: (path(3000, 1), {"k": 3}),
    "Towns in pieces": lambda: (in_pieces(clustered_tree(3000, 1)), {}),
    "Large towns in pieces": lambda: (in_pieces(clustered_tree(10_000, 1)), {}),
    "Large tree": lambda: (uniform_tree(10_000, 1), {"k": 3}),
}


def plan_row(case):
    network, options = from_file(case) if isinstance(case, Path) else GENERATED[case]()
    near, start = [], time.perf_counter()

    def note(now):
        if now.gap <= 0.01:
            near.append(time.perf_counter() - start)

    plan = netaug.plan(network, progress=note, **options)
    seconds = time.perf_counter() - start
    peak = int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024
    within = f"{min([*near, seconds]):.1f} s" if plan.gap <= 0.01 else "no"
    gap = f"{plan.gap:.2%}" if plan.gap else "optimal"
    return (
        f"| {getattr(case, 'stem', case)} | {plan.counts.sites:,} | {plan.counts.pieces:,} "
        f"| {plan.target.k} | {within} | {gap} | {seconds:.1f} s | {peak:.0f} MB |"
    )


def cut_rows(sites=10_000):
    rings = partial(raised, uniform_tree(sites, 1), 2)
    graphs = {
        "Rings": rings,
        "Mesh": lambda: raised(rings(), 3),
        "One ring": partial(nx.cycle_graph, sites),
        "Ladder": partial(nx.ladder_graph, sites // 2),
        "Ladder closed into a ring": partial(nx.circular_ladder_graph, sites // 2),
        "Random 4-regular": partial(nx.random_regular_graph, 4, sites, seed=0),
        "Random 5-regular": partial(nx.random_regular_graph, 5, sites, seed=0),
    }
    for name, make in graphs.items():
        network = make()
        if not isinstance(network, Network):
            network = Network.from_networkx(network)
        start = time.perf_counter()
        k = minimum_cut_cactus(network).graph["connectivity"]
        middle = time.perf_counter()
        assert open_cuts(network, [], Target(k=k + 1))
        yield f"| {name} | {k} | {middle - start:.1f} s | {time.perf_counter() - middle:.1f} s |"


def main(files):
    print("| Network | Sites | Pieces | k | Within 1% | Final gap | Time | Peak memory |")
    print("|---|---:|---:|---:|---:|---:|---:|---:|")
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for row in pool.imap(plan_row, files or GENERATED):
            print(row, flush=True)
    if not files:
        print("\n| 10,000 sites | Connectivity | All minimum cuts | Verifier, one k higher |")
        print("|---|---:|---:|---:|")
        for row in cut_rows():
            print(row, flush=True)


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]])
