"""Telling copies from parallel spans, where there is no route to go by."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from netaug.network import Span
from netaug.network.draft import Draft
from netaug.network.notices import notice
from netaug.network.rules import span_labeller, without_return_directions


def without_repeated_rows(draft: Draft, *, has_ids: bool) -> Draft:
    """Rows between the same two sites are parallel spans, unless they show signs of a copy.

    The signs: the same id, every row doubled, or the ends reversed with no id to tell them apart.
    """
    label = span_labeller(draft)
    pairs = Counter(frozenset((span.source, span.target)) for span in draft.spans)
    all_doubled = len(pairs) > 1 and all(count % 2 == 0 for count in pairs.values())
    seen: Counter[object] = Counter()
    kept, copies = [], []
    for span in draft.spans:
        pair = frozenset((span.source, span.target))
        key = pair if all_doubled else (pair, span.id)
        seen[key] += 1
        if seen[key] > (pairs[pair] // 2 if all_doubled else 1):
            copies.append(label(span))
        else:
            kept.append(span)
    advice = "A cable stored twice protects nothing."
    told = notice("duplicate-spans", "Left out {} repeating another", "row", copies, advice)
    return without_return_directions(replace(draft, spans=kept, directed=not has_ids, notices=told))


def with_listed(draft: Draft, inputs: Sequence[Sequence[Span]]) -> Draft:
    """Add each input's spans. Between two sites there are as many as any one input gives."""
    inputs = [spans for spans in inputs if spans]
    if len(inputs) + bool(draft.spans) <= 1:
        return replace(draft, spans=inputs[0]) if inputs else draft
    have = Counter(frozenset((span.source, span.target)) for span in draft.spans)
    for _, group in groupby(draft.spans, key=lambda span: id(span.attributes)):
        if len(pieces := list(group)) > 1:  # a line that was split is still that one cable
            have[frozenset((pieces[0].source, pieces[-1].target))] += 1
    kept, repeats, label = list(draft.spans), [], span_labeller(draft)
    for spans in inputs:
        own: Counter[frozenset[str]] = Counter()
        for span in spans:
            own[pair := frozenset((span.source, span.target))] += 1
            if own[pair] > have[pair]:
                kept.append(span)
            else:
                repeats.append(label(span))
        have |= own
    advice = "List parallel spans together in one input."
    told = notice(
        "repeated-spans", "Counted {} given by several inputs once", "span", repeats, advice
    )
    return replace(draft, spans=kept, notices=draft.notices + told)
