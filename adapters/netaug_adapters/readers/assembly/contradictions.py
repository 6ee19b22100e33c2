"""Spans that one record shows and another calls unbuilt or gone."""

from collections import defaultdict
from dataclasses import replace

from netaug.model.notices import notice
from netaug_adapters.meaning.draft import Draft, span_labeller
from netaug_adapters.meaning.status import verdicts
from netaug_adapters.readers.assembly.spans import Gathered


def without_contradicted(draft: Draft, gathered: Gathered) -> Draft:
    """A row that is not in service takes with it the span that has its ends and its id.

    It also takes a line between its ends that states no status, if no row says otherwise.
    """
    register, against = gathered.register, defaultdict(list)
    for cable, verdict in gathered.left_out:
        ends = [register.matches(word) for word in (cable.source, cable.target)]
        if all(len(found) == 1 for found in ends):
            against[frozenset(register.sites[found[0]].id for found in ends)].append(
                (cable, verdict)
            )
    if not against:
        return draft
    vouched = {frozenset((span.source, span.target)) for rows in gathered.listed for span in rows}
    own = verdicts([span.attributes for span in draft.spans], gathered.columns, spans=True)
    kept, cases, label = [], [], span_labeller(draft)
    for span, stated in zip(draft.spans, own, strict=True):
        pair = frozenset((span.source, span.target))
        silent = not stated.is_stated and pair not in vouched
        words = [v.word for cable, v in against.get(pair, ()) if silent or cable.id == span.id]
        if words:
            cases.append(f"{label(span)}: {words[0]}")
        else:
            kept.append(span)
    template = "Left out {} that another row says is not in service"
    advice = "If it is a cable of its own, give it its own id and status."
    notices = notice("contradicted-spans", template, "span", cases, advice)
    return replace(draft, spans=kept, notices=draft.notices + notices)
