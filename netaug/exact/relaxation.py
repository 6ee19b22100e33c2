"""Raising the lower bound: the LP, with links priced in and odd cuts added round by round."""

from dataclasses import dataclass, replace

from netaug.candidates.links import Links
from netaug.exact.odd_cuts import OddCuts
from netaug.exact.separation import violated_odd_cuts
from netaug.wtap.incumbent import Incumbent
from netaug.wtap.lp import Fractional, Optimum, TreeLP

# Cutting stops once this many rounds have closed less than this share of the gap.
STALLED_ROUNDS, STALLED_SHARE = 5, 0.01


@dataclass(frozen=True)
class Relaxation:
    """The last round's optimum, the round with the best bound, and the links that were tried."""

    support: Fractional
    proof: Optimum[OddCuts]
    links: Links


def relax(best: Incumbent, seeds: Links) -> Relaxation | None:
    """Run rounds until they stall, or return None once the search is settled.

    Each round's support is offered as a cover, so a plan is at hand whenever time runs out.
    """
    tree, control = best.instance.tree, best.control
    lp = TreeLP.around(tree, best.links, seeds, OddCuts.of(tree, []))
    proof, values = None, []
    while not best.settled and (found := lp.solve(control)):
        best.offer(found.support.links, worth=found.support.x.round(6))
        bound, added = lp.add_underpriced(best.instance, found, control)
        if proof is None or bound >= proof.bound:
            proof = replace(found, bound=bound)
        best.prove(bound)
        if best.settled:
            break
        cuts = violated_odd_cuts(tree, found.support, control)
        values.append(found.support.cost)
        slow = STALLED_SHARE * (best.cost - values[-1])
        stalled = len(values) > STALLED_ROUNDS and values[-1] - values[-1 - STALLED_ROUNDS] < slow
        if (not added and not len(cuts)) or (stalled and (not added or values[-1] - bound < slow)):
            return Relaxation(found.support, proof, lp.links)
        lp.add_rows(cuts)
    return None
