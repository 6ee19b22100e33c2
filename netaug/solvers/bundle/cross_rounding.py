"""The first rounding (Lemma 15), for pairs that are nearly star-shaped."""

from netaug.arrays import Mask
from netaug.solvers.bundle.pair import Pair
from netaug.solvers.bundle.parameters import LAMBDA
from netaug.solvers.pools.links import Links
from netaug.solvers.wtap.edge_cover import cover_star_shaped


def cross_links(pair: Pair) -> Mask:
    """The links of z that join two different branches at the root."""
    links = pair.z.links
    through_root: Mask = pair.tree.lca(links.u, links.v) == 0
    return through_root & (links.u > 0) & (links.v > 0)


def round_cross_links(pair: Pair) -> Links:
    """A cover costing at most 2 lambda c(z in) + 4 lambda / (3 lambda - 3) c(z cross)."""
    cross = cross_links(pair)
    inside = pair.using(~cross)
    from_inside = inside.round_by_up_links(inside.z.coverage(pair.tree) >= 1 / LAMBDA)
    star = pair.using(cross).keeping(pair.left_by(from_inside))
    return Links.join(from_inside, cover_star_shaped(star.tree, star.z.links))
