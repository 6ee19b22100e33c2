"""From a fractional solution to a cover, by the paper's two phases."""

from collections import Counter
from dataclasses import dataclass

from netaug.solvers.bundle.bundle_rounding import round_branches
from netaug.solvers.bundle.constraints import Bundles
from netaug.solvers.bundle.cross_rounding import round_cross_links
from netaug.solvers.bundle.decomposition import decompose
from netaug.solvers.bundle.equal_costs import round_equal_costs
from netaug.solvers.bundle.pair import Pair
from netaug.solvers.bundle.parameters import Constants
from netaug.solvers.pools.links import Links
from netaug.solvers.wtap.redundancy import drop_redundant


@dataclass(frozen=True)
class Rounded:
    """A cover, and how it came about. `wins` counts the pieces on which each rounding won."""

    links: Links
    heavy_edges: int
    wins: Counter[str]


def round_solution(whole: Pair, bundles: Bundles, constants: Constants) -> Rounded:
    parts = decompose(whole, constants.epsilon, constants.alpha)
    chosen, wins = [parts.heavy_cover, parts.split_cover], Counter[str]()
    for pair in parts.pairs:
        covers = {"cross-link": round_cross_links(pair)}
        if constants.equal_costs:
            covers["equal-cost"] = round_equal_costs(pair)
        if not bundles.control.expired and (by_branch := round_branches(pair, bundles)):
            covers["bundle"] = by_branch
        lean = {
            name: drop_redundant(pair.tree, bundles.instance.links(links.key).mapped(pair.node_of))
            for name, links in covers.items()
        }
        winner = min(lean, key=lambda name: lean[name].total)
        chosen.append(lean[winner])
        wins[winner] += 1
    links = drop_redundant(whole.tree, bundles.instance.links(Links.join(*chosen).key))
    return Rounded(links, parts.heavy_edges, wins)
