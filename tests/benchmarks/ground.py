"""Buildable plans beside straight ones. Each argument is a map: its files, joined by commas.

python -m tests.benchmarks.ground BEN_lines.geojson,BEN_nodes.geojson --corridor 100
"""

import argparse
import resource
import statistics
import time

import netaug


def km_of(plan):
    return sum(link.length_km for link in plan.links)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("maps", nargs="+")
    parser.add_argument("--corridor", type=float)
    parser.add_argument("--routes")
    arguments = parser.parse_args()
    failures = netaug.Failures(corridor=arguments.corridor)
    gaps, seconds, km, straight_km, unsafe = [], [], 0, 0, 0
    print("| Map | Sites | Dig, m | km | Straight km | Weak points left | Gap | CPU seconds |")
    for files in arguments.maps:
        network = netaug.read(*files.split(","))
        roads = netaug.read_shapes(arguments.routes, network) if arguments.routes else None
        started = time.process_time()
        plan = netaug.plan(
            network, buildable=True, failures=failures, rules=netaug.Rules(routes=roads)
        )
        seconds.append(time.process_time() - started)
        straight = netaug.plan(network)
        gaps.append(plan.gap)
        km, straight_km = km + km_of(plan), straight_km + km_of(straight)
        unsafe += bool(straight.open_digs)
        print(
            f"| {network.name} | {len(network.sites)} | {plan.dig_width:g} | {km_of(plan):.1f} | "
            f"{km_of(straight):.1f} | {len(plan.unprotected)} | {plan.gap:.2%} | "
            f"{seconds[-1]:.1f} |",
            flush=True,
        )
    print(f"Gap: median {statistics.median(gaps):.2%}, worst {max(gaps):.2%}")
    print(f"CPU seconds: median {statistics.median(seconds):.1f}, worst {max(seconds):.1f}")
    print(f"{km / straight_km:.3f} times the km of the straight plans, {unsafe} of them unsafe")
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB")


if __name__ == "__main__":
    main()
