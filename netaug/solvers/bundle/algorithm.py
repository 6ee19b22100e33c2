"""The `bundle` method (Section 3.3).

docs/methods/tree-augmentation.md lists where it departs from the paper.
"""

from dataclasses import replace

from netaug.solvers.bundle.clusters import fractional_clusters
from netaug.solvers.bundle.constraints import BundleRows, Bundles
from netaug.solvers.bundle.pair import Pair
from netaug.solvers.bundle.parameters import Bundle, Constants
from netaug.solvers.bundle.record import Run
from netaug.solvers.bundle.rounding import round_solution
from netaug.solvers.control import Control
from netaug.solvers.wtap.best_cover import BestCover
from netaug.solvers.wtap.fast import search_up_links
from netaug.solvers.wtap.instance import Cover, Instance
from netaug.solvers.wtap.lp import TreeLP
from netaug.solvers.wtap.starting import cheapest_links

# Once a cover is within the theorem's factor, further rounds only polish it and the bound.
POLISHING_ROUNDS = 6


def solve_bundle(settings: Bundle, instance: Instance, control: Control) -> Cover:
    """Solve the bundle LP, generating its constraints as the rounding comes to need them."""
    instance = instance.balanced()
    constants = Constants.fit(settings, cheapest_links(instance, 1).total, instance.pool.dearest())
    tree, buckets, run = instance.tree, constants.buckets, Run(constants)
    bucketed = replace(instance, pool=instance.pool.repriced(buckets))

    # The 2-approximation gives the LP its first links, and is the plan only if time runs out.
    start, weighed = search_up_links(instance, control.for_part())
    best = BestCover(instance, instance.links(start.keys), control)
    best.prove(start.lower_bound)
    true_lp = TreeLP.around(tree, best.links, instance.links(weighed), BundleRows(tree))
    if in_true_costs := true_lp.solve_priced(instance, control):
        best.prove(in_true_costs.bound)

    seeds = bucketed.links(true_lp.links.key)
    lp = TreeLP.around(tree, bucketed.links(start.keys), seeds, BundleRows(tree))
    bundles = Bundles(bucketed, control)
    while optimum := lp.solve_priced(bucketed, control):
        run.rounds += 1
        run.cut_lp, run.bundle_lp = run.cut_lp or optimum.bound, optimum.bound
        run.bundles_added = len(lp.rows)
        best.prove(optimum.bound * buckets.scale / buckets.distortion)

        whole = Pair.of(tree, optimum.support)
        rounded = round_solution(whole, bundles, constants)
        run.cheapest = min(run.cheapest, rounded.links.total)
        links = instance.links(rounded.links.key)
        if run.rounded is None or links.total < best.value:
            run.rounded = rounded
            best.take(links)
        asked_for_less = control.gap > 0 and best.settled
        if run.within_theorem and (asked_for_less or run.rounds >= POLISHING_ROUNDS):
            break

        for cluster in fractional_clusters(whole):
            if not control.expired:
                bundles.cheapest_cover(cluster)
        if not len(violated := bundles.violated(optimum.support)):
            break
        lp.add_rows(violated)
    return replace(best.cover(), record=run.record(best.value, best.bound))
