"""The spans and sites that the user leaves out by a value of theirs."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from netaug.errors import InputError
from netaug.model.attributes import plain
from netaug.model.network import Site
from netaug.model.notices import Notice, listed, notice
from netaug_adapters.meaning.cells import cell_text, member_at
from netaug_adapters.meaning.draft import Draft

Excluded = Mapping[str, object]


class Exclusions:
    """Matches records against values by column. Case does not matter, and a last `*` is any text.

    `id` and `layer` also match an id and a layer's name that no column holds.
    """

    def __init__(self, values: Excluded) -> None:
        self._rules = [
            (column, cell_text(value))
            for column, given in values.items()
            for value in (given if isinstance(given, list | tuple | set) else [given])
        ]
        self._matched: set[tuple[str, str]] = set()
        self._values_seen: dict[str, dict[str, None]] = defaultdict(dict)
        self._keys_seen: dict[str, None] = {}
        self.spans: list[str] = []

    def __bool__(self) -> bool:
        return bool(self._rules)

    def match_site(self, site: Site, layers: Sequence[str] = ()) -> bool:
        """A blank matches no site: sites that share a layer with spans lack all their columns."""
        if not self._rules:
            return False
        record = {"name": site.label, **site.attributes}
        return self.match(
            record, [key for key in record if cell_text(record[key])], site.id, layers
        )

    def match(
        self, record: Mapping[str, object], keys: Sequence[str], id: str, layers: Sequence[str]
    ) -> bool:
        """`keys` are the columns of the record's layer, in which a missing value is blank."""
        if not self._rules:
            return False
        self._keys_seen.update(dict.fromkeys(keys))
        is_match = False
        for column, wanted in self._rules:
            name = plain(column)
            values = [cell_text(record.get(key)) for key in keys if plain(key) == name]
            if any(column.startswith(f"{key}.") for key in keys):
                values.append(cell_text(member_at(record, column)))
            values += {"id": [id], "layer": layers}.get(name, [])
            self._values_seen[column].update(dict.fromkeys(values))
            if any(_fits(value.casefold(), wanted.casefold()) for value in values):
                self._matched.add((column, wanted))
                is_match = True
        return is_match

    def check_all_matched(self) -> None:
        """A misspelt value would leave its spans counted as built."""
        for column, wanted in self._rules:
            if (column, wanted) in self._matched:
                continue
            if values := list(self._values_seen[column]):
                cause = f"no span or site has {wanted!r} in {column!r}. There are {listed(values)}"
            else:
                cause = f"there is no column {column!r}. There are {listed(list(self._keys_seen))}"
            raise InputError(f"`exclude`: {cause}.")

    def notices(self) -> tuple[Notice, ...]:
        return notice("excluded-spans", "Left out {} by --exclude", "span", self.spans)


def _fits(value: str, wanted: str) -> bool:
    return value == wanted or (wanted.endswith("*") and value.startswith(wanted[:-1]))


def without_excluded_sites(draft: Draft, ids: Collection[str]) -> Draft:
    """Leave out these sites and their spans. Drawn cables that only meet at one stay joined."""
    if not ids:
        return draft
    cases = [site.label for site in draft.sites if site.id in ids]
    spans = [
        span
        for span in draft.spans
        if span.geometry is not None or not (span.source in ids or span.target in ids)
    ]
    neighbours: dict[str, list[str]] = defaultdict(list)
    for span in spans:
        neighbours[span.source].append(span.target)
        neighbours[span.target].append(span.source)
    # A spur that serves only excluded sites goes with them, back to where it branches.
    degree = Counter({id: len(others) for id, others in neighbours.items()})
    junctions = {site.id for site in draft.sites if site.inferred or site.id in ids}
    gone, waiting = set(), [id for id in ids if degree[id] <= 1]
    while waiting:
        gone.add(id := waiting.pop())
        for other in neighbours[id]:
            degree[other] -= 1
            if degree[other] == 1 and other in junctions and other not in gone:
                waiting.append(other)
    return replace(
        draft,
        sites=[_junction(s) if s.id in ids else s for s in draft.sites if s.id not in gone],
        spans=[span for span in spans if span.source not in gone and span.target not in gone],
        notices=draft.notices + notice("excluded-sites", "Left out {} by --exclude", "site", cases),
    )


def _junction(site: Site) -> Site:
    return Site(site.id, name=f"Junction at {site.label}", position=site.position, inferred=True)
