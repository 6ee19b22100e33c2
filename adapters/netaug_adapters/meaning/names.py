"""The span or two whose name says more than its ends, where the others' names do not."""

from collections import Counter

from netaug.model.attributes import keys_of, text
from netaug.model.doubts import Doubt
from netaug_adapters.meaning import vocabulary as known
from netaug_adapters.meaning.columns import Columns
from netaug_adapters.meaning.draft import Draft
from netaug_adapters.meaning.habits import exceptions
from netaug_adapters.meaning.oddities import ODD_VALUE, value_doubt
from netaug_adapters.meaning.status import verdicts

_JOINING_WORDS = frozenset(("to", "a", "nach"))


def odd_names(draft: Draft, columns: Columns) -> dict[int, Doubt]:
    """Return, by span, the doubt about a name such as "Faro - Alta rencana", in any language."""
    records = [span.attributes for span in draft.spans]
    key = columns.first("name", keys_of(records))
    if key is None:
        return {}
    places = {word for site in draft.sites for word in known.folded(site.label).split()}

    def is_plain(name: str) -> bool:
        further = set(known.folded(name).split()) - places - _JOINING_WORDS
        return all(map(known.SORT_OF_CABLE.fullmatch, further))

    names = [text(record.get(key)) for record in records]
    odd = exceptions(Counter(filter(None, names)), is_plain)
    return {
        number: value_doubt(ODD_VALUE, key, name)
        for number, name in enumerate(names)
        if name in odd and not draft.spans[number].doubts
        if not verdicts([records[number]], columns, spans=True)[0].is_stated
    }
