"""The names that spans give their ends, in columns such as from and to."""

from collections import Counter, defaultdict

from netaug.model.attributes import keys_of, plain, text
from netaug.model.network import Network

_COLUMN_PAIRS = (
    ("fromname", "toname"),
    ("sourcename", "targetname"),
    ("startname", "endname"),
    ("from", "to"),
    ("aend", "zend"),
    ("aend", "bend"),
    ("start", "end"),
    ("source", "target"),
)


def names_from_spans(network: Network) -> dict[str, str]:
    """Return, by site id, the word that can mean that site and no other.

    A line may be drawn either way, so a word belongs where all the cables that use it meet.
    """
    cables = _cable_ends(network)
    homes: dict[str, set[str]] = {}
    for words, ends in cables.items():
        for word in words:
            homes[word] = homes.get(word, ends) & ends
    for words, ends in cables.items():
        for word, other in words, words[::-1]:
            if len(homes[other]) == 1 and homes[word] == ends:
                homes[word] = ends - homes[other]
    words_at = defaultdict(list)
    for word, home in homes.items():
        if len(home) == 1:
            words_at[min(home)].append(word)
    return {site: words[0] for site, words in words_at.items() if len(words) == 1}


def _cable_ends(network: Network) -> dict[tuple[str, str], set[str]]:
    """By pair of words, the two ends of the run of spans that bears them."""
    keys = {plain(key): key for key in keys_of(span.attributes for span in network.spans)}
    columns = next((pair for pair in _COLUMN_PAIRS if set(pair) <= keys.keys()), None)
    if columns is None:
        return {}
    visits: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for span in network.spans:
        first, second = (span.attributes.get(keys[column]) for column in columns)
        if isinstance(first, str) and isinstance(second, str) and text(first) != text(second):
            visits[text(first), text(second)].update((span.source, span.target))
    ends = {words: {site for site in own if own[site] % 2} for words, own in visits.items()}
    return {words: sites for words, sites in ends.items() if len(sites) == 2}
