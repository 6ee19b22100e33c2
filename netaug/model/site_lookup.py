"""Finding the sites that a user means: by id, by name or by an attribute."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np

from netaug.arrays import Mask
from netaug.errors import InputError
from netaug.model.attributes import keys_of, text
from netaug.model.network import Network
from netaug.model.notices import listed

# Sites by id or name, or as "ATTR=VALUE".
Chosen: TypeAlias = str | Iterable[object]


class SiteFinder:
    """Finds a site by its id, or else by its name. Case matters only where it tells two apart."""

    def __init__(self, network: Network) -> None:
        self._sites, self._index = network.sites, network.arrays.index

    def find(self, word: object, context: str) -> int:
        """Return the site's number. `context` opens the message if there is no one such site."""
        word = str(word)
        if word in self._index:
            return self._index[word]
        matches = self._matches(word)
        if not matches:
            raise InputError(
                f"{context}: the network has no site with the id or name {word[:60]!r}."
            )
        if len(matches) > 1:
            ids = listed([self._sites[match].id for match in matches], 5)
            raise InputError(
                f"{context}: {len(matches)} sites are named {word!r}. Use the id of one ({ids})."
            )
        return matches[0]

    def find_listed(self, words: str, context: str) -> list[int]:
        """Return the sites in a list with commas. A name may hold commas too."""
        parts, sites = words.split(","), []
        while parts:
            sizes = range(len(parts), 0, -1)
            size = next((n for n in sizes if self._matches(",".join(parts[:n]))), 1)
            word, parts = ",".join(parts[:size]), parts[size:]
            sites.append(self.find(word if word in self._index else word.strip(), context))
        return sites

    def _matches(self, word: str) -> list[int]:
        folded = word.strip().casefold()
        named = self._by_name.get(folded, [])
        exact = [site for site in named if self._sites[site].name == word]
        return exact or named or self._by_id.get(folded, [])

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        return _by_spelling(site.name for site in self._sites)

    @cached_property
    def _by_id(self) -> dict[str, list[int]]:
        return _by_spelling(site.id for site in self._sites)


def _by_spelling(words: Iterable[str]) -> dict[str, list[int]]:
    places = defaultdict(list)
    for place, word in enumerate(words):
        if word:
            places[word.strip().casefold()].append(place)
    return places


def chosen_sites(network: Network, protect: Chosen | None) -> tuple[str, ...]:
    """The ids of the sites to protect. Empty stands for all."""
    if protect is None:
        return ()
    if isinstance(protect, Mapping):
        protect = [f"{key}={text(value)}" for key, value in protect.items()]
    finder = SiteFinder(network)
    chosen: set[int] = set()
    for word in map(str, [protect] if isinstance(protect, str) else protect):
        if word in network.arrays.index:
            chosen.add(network.arrays.index[word])
        elif "=" in word:
            chosen.update(_with_value(network, word))
        else:
            chosen.update(finder.find_listed(word, "`protect`"))
    if len(chosen) < 2:
        raise InputError(
            f"`protect` chooses {'one' if chosen else 'no'} site, and it keeps sites connected to "
            "each other. Add the sites that must be reached, such as the core."
        )
    return tuple(network.sites[number].id for number in sorted(chosen))


def protected(network: Network, ids: Sequence[str]) -> Mask:
    """Return, by site, whether it is among the ids. No ids stand for all sites."""
    finder = SiteFinder(network)
    mask = np.full(len(network.sites), not ids)
    mask[[finder.find(id, "The plan's protected sites") for id in ids]] = True
    return mask


def _with_value(network: Network, word: str) -> list[int]:
    attribute, _, value = (part.strip().casefold() for part in word.partition("="))
    records = [{"id": site.id, "name": site.name, **site.attributes} for site in network.sites]
    keys = [key for key in keys_of(records) if key.casefold() == attribute]
    if not keys:
        raise InputError(
            f"`protect` {word}: no site has that attribute. "
            f"They have {listed(keys_of(records), 30)}."
        )
    values = [[text(record.get(key)) for key in keys] for record in records]
    matches = [n for n, own in enumerate(values) if value in map(str.casefold, own)]
    if not matches:
        known = listed(sorted({one for own in values for one in own if one}))
        raise InputError(f"`protect` {word}: no site has that value. They have {known}.")
    return matches


def pairs_named(network: Network, links: Iterable[object], option: str) -> list[tuple[int, int]]:
    """Return the site numbers of each link, the lower first, and each pair once."""
    finder = SiteFinder(network)
    pairs: dict[tuple[int, int], None] = {}
    for link in links:
        if isinstance(link, str):
            ends = finder.find_listed(link, option)
        else:
            words = link if isinstance(link, tuple | list) else [link]
            ends = [finder.find(word, option) for word in words]
        if len(ends) != 2 or ends[0] == ends[1]:
            raise InputError(f"{option} takes two different sites, such as A,B, not {link!r}.")
        pairs[min(ends), max(ends)] = None
    return list(pairs)
