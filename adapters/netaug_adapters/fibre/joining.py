"""Deciding which spots are one node, and where lines are cut.

A wrong join can close a ring that is not there, and so hide a bridge. Clear evidence, such as a
loose end beside a line, is followed from the smallest gap up. Doubtful evidence, such as a line
that merely passes a bend in another, may then link separate pieces but never closes a ring.
"""

from dataclasses import dataclass

import numpy as np

from netaug.arrays import Floats, Ints, Mask
from netaug_adapters.fibre.declared import NONE, Declared
from netaug_adapters.fibre.evidence import plain_meetings, weigh
from netaug_adapters.fibre.nearness import Contacts, LineIndex
from netaug_adapters.fibre.nodes import Nodes
from netaug_adapters.fibre.spots import Pairs, Spots


@dataclass(frozen=True)
class Joins:
    """A node is known by one of its spots, which is its site if it has one.

    `cuts` are by node. `moved` is the gap that each spot was snapped across. `passed` are the
    doubtful contacts that were not followed.
    """

    node_of_spot: Ints
    cuts: Contacts
    moved: Floats
    passed: Contacts


def join(
    spots: Spots,
    index: LineIndex,
    declared: Declared,
    owner: Ints,
    in_service: Mask,
    other_spans: Ints,
) -> Joins:
    may_split = np.concatenate([in_service, np.ones(len(spots) - spots.site_count, dtype=bool)])
    pairs, contacts = spots.pairs(), spots.contacts(index, may_split)
    anchor = plain_meetings(spots, pairs, contacts)
    pairs = Pairs(*(column[anchor[pairs.first] != anchor[pairs.second]] for column in pairs))
    nodes = Nodes(spots, anchor, contacts, weigh(spots, index, declared, owner, pairs, contacts))

    # Pairs and contacts in one list, nearest first. A contact has no second spot.
    first = np.concatenate([pairs.first, np.arange(len(contacts.gap))])
    second = np.concatenate([pairs.second, np.full(len(contacts.gap), NONE)])
    gap = np.concatenate([pairs.gap, contacts.gap])
    order = np.argsort(gap, kind="stable")
    doubtful = nodes.follow_clear(
        zip(first[order].tolist(), second[order].tolist(), gap[order].tolist(), strict=True)
    )
    nodes.follow_hints(hint for hint in declared.hints if not hint.doubtful)
    passed = nodes.follow_doubtful(doubtful, other_spans)
    nodes.follow_hints(hint for hint in declared.hints if hint.doubtful)

    node = np.array(nodes.node)[anchor]
    alone = np.bincount(node, minlength=len(spots)) == 1
    still_loose = alone & (np.array(nodes.reach) > 0)
    returns = spots.returns(np.flatnonzero(still_loose[spots.of_line.ravel()]))
    cuts = contacts.where(np.array(nodes.followed, dtype=np.int64))
    cuts = cuts._replace(point=node[cuts.point])
    cuts = cuts.where((node[spots.of_line[cuts.line]] != cuts.point[:, None]).all(axis=1))
    unused = contacts.where(np.array(passed, dtype=np.int64))
    return Joins(node, Contacts.joined([cuts, returns]), np.array(nodes.moved), unused)
