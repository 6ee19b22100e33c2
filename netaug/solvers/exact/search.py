"""The exact method: bound, round, narrow to a core, and search that."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from netaug.arrays import Ints, Mask
from netaug.solvers.control import TOLERANCE, Control
from netaug.solvers.exact.integer import search_integers
from netaug.solvers.exact.odd_cuts import OddCuts
from netaug.solvers.exact.parts import Part, independent_sets, reduce
from netaug.solvers.exact.regions import improve_by_regions
from netaug.solvers.exact.relaxation import Relaxation, relax
from netaug.solvers.exact.seams import start_by_tiles, suits_tiles
from netaug.solvers.pools.links import Links
from netaug.solvers.wtap.best_cover import BestCover
from netaug.solvers.wtap.fast import search_up_links
from netaug.solvers.wtap.instance import Cover, Instance
from netaug.solvers.wtap.lp import Optimum
from netaug.solvers.wtap.tree import Tree

CORE_PER_NODE, SMALLEST_CORE = 4, 1000
# A core that needs more links than this is searched only after a pass over the regions.
DIRECT_CORE = 12_000
# Integer search needs some kilobytes a link, and proves nothing on cores this large.
LARGEST_CORE = 150_000
FIRST_REGION = 400  # nodes; each pass has regions half as large again
LIGHT_EFFORT = 50  # branch-and-bound nodes, where only a better cover is sought
SHRUNK = 0.7  # a reduced core with no part above this share of the tree is solved part by part


@dataclass(frozen=True)
class Core:
    """The incumbent and the likeliest links. A cover with any other costs at least `outside`."""

    links: Links
    outside: float


def solve_exact(instance: Instance, control: Control) -> Cover:
    """A cheapest cover, or the best that the limits allow. It starts from tiles, or from `fast`."""
    if suits_tiles(instance):
        tiled = start_by_tiles(instance.balanced(), control)
        if not tiled.best.settled:
            _search(tiled.best, tiled.links, effort=None, cuts=tiled.cuts)
        return tiled.best.cover()
    start, weighed = search_up_links(instance, control)
    if control.close_enough(start.cost, start.lower_bound) or control.expired:
        return start
    instance = instance.balanced()
    best = BestCover(instance, instance.links(start.keys), control)
    best.prove(start.lower_bound)
    _search(best, instance.links(weighed), effort=None)
    return best.cover()


def _search(best: BestCover, seeds: Links, effort: int | None, cuts: OddCuts | None = None) -> None:
    """Improve the cover and the bound until they meet, or `effort` nodes of branching are spent."""
    nodes, relaxation = len(best.instance.tree), None
    most = CORE_PER_NODE * nodes + SMALLEST_CORE
    for relaxation in relax(best, seeds, cuts):
        _round(best, relaxation)
    if relaxation is None:
        return

    proof, size = relaxation.proof, FIRST_REGION
    while not best.settled:
        core = _core(best, proof, most)
        large = len(core.links) > DIRECT_CORE and effort is None
        if large and (8 * size <= nodes or len(core.links) > LARGEST_CORE):
            size = min(size, nodes // 2)
            replace = partial(_replace, best.instance.tree, core.links, best.control.for_part())
            improve_by_regions(best, relaxation, size, replace)
            if size == nodes // 2:
                return
            size += size // 2
            continue
        _search_core(best, core, proof.duals.rows[proof.duals.of_rows > 0], effort)
        if effort is not None or core.outside >= best.value:
            return
        most *= 2


def _core(best: BestCover, proof: Optimum[OddCuts], most: int) -> Core:
    """Reduced-cost fixing: a cover costs at least the bound plus any of its links' reduced cost."""
    room = best.value * (1 + TOLERANCE) - best.step - proof.bound
    priced = best.instance.price(proof.duals.prices(), below=room, most=most, control=best.control)
    outside = best.value if priced.horizon == room else proof.bound + priced.horizon
    return Core(Links.join(best.links, priced.links).distinct(), outside)


def _round(best: BestCover, relaxation: Relaxation) -> None:
    """Keep the links that the LP takes whole, and search for the rest, if that is much smaller."""
    whole = relaxation.support.x > 1 - 1e-6
    kept, fractional = relaxation.support.links[whole], relaxation.support.links[~whole]
    bare = best.instance.uncovered(kept)
    if not 0 < bare.sum() <= SHRUNK * (len(bare) - 1) or best.settled:
        return
    rest = best.instance.keeping(bare).balanced()
    best_rest = BestCover(rest, rest.links(fractional.key), best.control.for_part())
    _search(best_rest, rest.links(relaxation.links.key).without_loops(), LIGHT_EFFORT)
    best.offer(Links.join(kept, best.instance.links(best_rest.links.key)))


def _search_core(best: BestCover, core: Core, cuts: OddCuts, effort: int | None) -> None:
    instance = best.instance
    forced, rest = reduce(instance.tree, core.links, instance.tree.edges)
    sets = independent_sets(rest)
    if np.bincount(sets)[1:].max(initial=0) > SHRUNK * (len(instance.tree) - 1):
        search_integers(best, core.links, cuts, core.outside, effort)
        return
    control = best.control.for_part(gap=best.control.gap)
    keys, bound = _cover_parts(rest, sets, best.links, control, effort)
    best.offer(instance.links(np.concatenate([forced, keys])))
    best.prove(min(core.outside, instance.links(forced).total + bound))


def _replace(tree: Tree, core: Links, control: Control, cover: Links, freed: Mask) -> Links:
    """The cheapest links to be found in the core that can stand in for the freed ones."""
    kept, links = cover[~freed], Links.join(cover[freed], core)
    forced, rest = reduce(tree, links, tree.coverage(kept.u, kept.v) < 1)
    keys, _ = _cover_parts(rest, independent_sets(rest), cover[freed], control, LIGHT_EFFORT)
    return links[np.isin(links.key, np.concatenate([forced, keys]))].distinct()


def _cover_parts(
    whole: Part, sets: Ints, start: Links, control: Control, effort: int | None
) -> tuple[Ints, float]:
    """Search each independent set of edges, from `start`. Returns a cover's keys and a bound."""
    keys, bound = [start.key[:0]], 0.0
    for number in range(1, sets.max() + 1):
        if control.expired:
            return np.concatenate([*keys, start.key]), bound
        part = whole.keeping(sets == number)
        begun = start.mapped(part.node_of).without_loops()
        links = Links.join(begun, part.links)
        instance = Instance.listing(part.tree, links).balanced()
        best = BestCover(instance, instance.links(np.arange(len(begun))), control)
        best.offer(best.links)
        _search(best, instance.seeds(), effort)
        keys.append(links.key[best.links.key])
        bound += best.bound
    return np.concatenate(keys), bound
