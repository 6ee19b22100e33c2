"""Telling copies from parallel spans, where there is no route to go by."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from netaug.network import Span
from netaug.network.draft import Draft
from netaug.network.notices import notice
from netaug.network.rules import absorbing, span_labeller, without_return_directions
from netaug.wtap.components import components


def without_repeated_rows(draft: Draft, *, has_ids: bool) -> Draft:
    """Rows between the same two sites are parallel spans, unless they show signs of a copy.

    The signs: the same id, every row repeated alike, or the ends reversed, either with no id to
    tell the rows apart or in most of the table.
    """
    label = span_labeller(draft)
    pairs = Counter(frozenset((span.source, span.target)) for span in draft.spans)
    repeats = math.gcd(*pairs.values()) if len(pairs) > 1 else 1
    directions = {(span.source, span.target) for span in draft.spans}
    two_way = sum((target, source) in directions for source, target in directions) // 2
    directed = not has_ids or two_way > max(1, len(pairs) / 2)
    seen: Counter[object] = Counter()
    kept, copies = [], []
    for span in draft.spans:
        pair = frozenset((span.source, span.target))
        key = pair if repeats > 1 else (pair, span.id)
        seen[key] += 1
        if seen[key] > (pairs[pair] // repeats if repeats > 1 else 1):
            copies.append(span)
        else:
            kept.append(span)
    advice = "A cable stored twice protects nothing."
    told = notice(
        "duplicate-spans", "Left out {} repeating another", "row", [*map(label, copies)], advice
    )
    spans = absorbing(kept, copies)
    return without_return_directions(replace(draft, spans=spans, directed=directed, notices=told))


def without_redrawn_cables(draft: Draft) -> Draft:
    """Lines with one id and the same two ends are one cable, however each is drawn."""
    cables = defaultdict(list)
    for pieces in _by_line(draft.spans):
        cables[pieces[0].id, frozenset((pieces[0].source, pieces[-1].target))].append(pieces)
    copies = [
        pieces[0]
        for lines in cables.values()
        if len(lines) > 1
        for pieces in sorted(lines, key=len, reverse=True)[1:]
        if len(pieces) == 1  # a line that was split has other things hanging on it
    ]
    if not copies:
        return draft
    cases, dropped = list(map(span_labeller(draft), copies)), set(map(id, copies))
    advice = "If they are separate cables, give each its own id."
    told = notice("redrawn-spans", "Left out {} with another's id and ends", "line", cases, advice)
    kept = [span for span in draft.spans if id(span) not in dropped]
    return replace(draft, spans=absorbing(kept, copies), notices=draft.notices + told)


def with_listed(draft: Draft, inputs: Sequence[Sequence[Span]], *, declared: set[str]) -> Draft:
    """Add each input's spans. Between two sites there are as many as any one input gives."""
    inputs = [spans for spans in inputs if spans]
    if len(inputs) + bool(draft.spans) <= 1:
        return replace(draft, spans=inputs[0]) if inputs else draft
    have = Counter(frozenset((span.source, span.target)) for span in draft.spans)
    for pieces in _by_line(draft.spans):
        if len(pieces) > 1:  # a line that was split is still that one cable
            have[frozenset((pieces[0].source, pieces[-1].target))] += 1
    meets = _junction_webs(draft.spans, declared)
    kept, repeats, label = list(draft.spans), [], span_labeller(draft)
    for spans in inputs:
        own: Counter[frozenset[str]] = Counter()
        for span in spans:
            own[pair := frozenset((span.source, span.target))] += 1
            drawn_in_parts = not meets[span.source].isdisjoint(meets[span.target])
            if own[pair] > max(have[pair], drawn_in_parts):
                kept.append(span)
            else:
                repeats.append(span)
        have |= own
    advice = "List parallel spans together in one input."
    template, cases = "Counted {} given by several inputs once", [*map(label, repeats)]
    told = notice("repeated-spans", template, "span", cases, advice)
    return replace(draft, spans=absorbing(kept, repeats), notices=draft.notices + told)


def _by_line(spans: Sequence[Span]) -> Iterator[list[Span]]:
    """The pieces of each drawn feature, which follow each other and share its attributes."""
    return (list(pieces) for _, pieces in groupby(spans, key=lambda span: id(span.attributes)))


def _junction_webs(spans: Sequence[Span], declared: set[str]) -> defaultdict[str, set[int]]:
    """By declared site, the connected groups of junctions that its spans lead into."""
    meets: defaultdict[str, set[int]] = defaultdict(set)
    ends = [(span.source, span.target) for span in spans]
    junctions = dict.fromkeys(end for pair in ends for end in pair if end not in declared)
    if junctions:
        number = {junction: at for at, junction in enumerate(junctions)}
        inner = [(number[a], number[b]) for a, b in ends if a in number and b in number]
        web = components(len(number), *np.array(inner, dtype=np.int64).reshape(-1, 2).T)
        for site, other in (*ends, *(pair[::-1] for pair in ends)):
            if site in declared and other in number:
                meets[site].add(int(web[number[other]]))
    return meets
