"""Gap and time under `routes`, `avoid` and `max_length`, where links are priced and not listed.

    python -m tests.benchmarks.ground_rules [--sites N] [--rule NAME]... [--question NAME]...

The network is the shortest tree of uniform points, on 3 degrees square of the globe. The roads are
a shaken grid with two junctions a site, a fifth of its streets missing and a bend in each. There is
a lake for every 100 sites, and the river parts the map in two. `--roads FILE` takes real roads, and
scatters the sites along them.
"""

import argparse
import time
from dataclasses import replace

import numpy as np
import shapely

import netaug
from datasets.generators import SIDE, uniform_tree
from netaug import Failures, Network, Rules, Site

DEGREES, KM = 3.0, 333.0


def on_the_globe(network):
    spots = (network.arrays.positions * DEGREES / SIDE).tolist()
    sites = (replace(s, position=tuple(at)) for s, at in zip(network.sites, spots, strict=True))
    return replace(network, sites=tuple(sites), geographic=True)


def street_grid(junctions, side, random):
    across = int(np.sqrt(junctions))
    spots = np.stack(np.mgrid[:across, :across], axis=-1) + random.uniform(
        0.2, 0.8, (across, across, 2)
    )
    start = np.concatenate([spots[:-1].reshape(-1, 2), spots[:, :-1].reshape(-1, 2)])
    end = np.concatenate([spots[1:].reshape(-1, 2), spots[:, 1:].reshape(-1, 2)])
    bend = (start + end) / 2 + random.normal(0, 0.08, start.shape)
    streets = shapely.linestrings(np.stack([start, bend, end], axis=1) * side / across)
    return streets[random.random(len(streets)) > 0.2]


def lakes(count, side, random):
    radius = random.uniform(0.03, 0.2, count) * side / np.sqrt(count)
    return shapely.buffer(shapely.points(random.uniform(0, side, (count, 2))), radius)


def along(file, sites, random):
    """The shortest tree of sites that lie some 300 m from the roads in a file, and those roads."""
    roads = netaug.read_shapes(file, on_the_globe(uniform_tree(3, 0)))
    points = shapely.get_coordinates(roads)
    spots = random.choice(points, sites) + random.normal(0, 0.003, (sites, 2))
    lone = Network(
        tuple(Site(str(n), position=tuple(at)) for n, at in enumerate(spots.tolist())), ()
    )
    tree = netaug.plan(lone, k=1).links
    return replace(lone, spans=tuple(netaug.Span(link.source, link.target) for link in tree)), roads


def questions(network, rules):
    lone = replace(network, spans=())
    some = [site.id for site in network.sites[::10]]
    sharing = lambda: replace(rules, share_trenches=True)  # noqa: E731
    return {
        "cuts": lambda: (network, {}),
        "budget": lambda: (network, {"budget": 0.1 * KM * np.sqrt(len(network.sites))}),
        "site": lambda: (network, {"failures": Failures(survive="site")}),
        "k3": lambda: (network, {"k": 3}),
        "protect": lambda: (network, {"protect": some}),
        "corridor": lambda: (network, {"failures": Failures(corridor=20)}),
        "join": lambda: (lone, {"k": 1}),
        "join-tenth": lambda: (lone, {"k": 1, "protect": some}),
        "trenches": lambda: (lone, {"k": 1, "rules": sharing()}),
        "trenches-tenth": lambda: (lone, {"k": 1, "rules": sharing(), "protect": some}),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sites", type=int, default=20_000)
    parser.add_argument("--rule", action="append")
    parser.add_argument("--question", action="append")
    parser.add_argument("--roads", help="a file of lines")
    parser.add_argument("--gap", type=float, default=0.01)
    options = parser.parse_args()
    sites, random = options.sites, np.random.default_rng(0)
    network, roads = on_the_globe(uniform_tree(sites, 0)), street_grid(2 * sites, DEGREES, random)
    if options.roads:
        network, roads = along(options.roads, sites, random)
    water, longest = lakes(sites // 100, DEGREES, random), 2 * KM / np.sqrt(sites)
    river = shapely.LineString([(1, -1), (1.8, 1.5), (1.2, 4)]).buffer(0.005)
    every_rule = {
        "none": Rules(),
        "max-length": Rules(max_length=longest),
        "lakes": Rules(avoid=water),
        "river": Rules(avoid=[*water, river]),
        "routes": Rules(routes=roads),
        "all": Rules(routes=roads, avoid=water, max_length=3 * longest),
    }
    print("| Rules | Question | Status | Cost (km) | Gap | CPU s | Wall s |\n" + "|---" * 7 + "|")
    for rule in options.rule or every_rule:
        for name in options.question or ["cuts"]:
            asked, keywords = questions(network, every_rule[rule])[name]()
            wall, cpu = time.perf_counter(), time.process_time()
            plan = netaug.plan(asked, gap=options.gap, **{"rules": every_rule[rule], **keywords})
            print(
                f"| {rule} | {name} | {plan.status} | {plan.cost:,.1f} | {plan.gap:.2%} | "
                f"{time.process_time() - cpu:.1f} | {time.perf_counter() - wall:.1f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
