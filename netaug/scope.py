"""What a target's words mean in one network: which sites, and which risk groups."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from netaug.arrays import Mask
from netaug.errors import InputError
from netaug.geodesy import line_length
from netaug.ground import span_lines
from netaug.network import Candidate, Network, Notice, Span
from netaug.network.fields import keys_of, plain
from netaug.network.notices import listed, notice
from netaug.network.values import text
from netaug.result import Link
from netaug.target import END_WIDTHS, Failures

# Sites by id or name, or as "ATTR=VALUE".
Chosen: TypeAlias = str | Iterable[object]

_SEPARATORS = re.compile(r"[;,|]")
_BLANK = {"", "nan", "n/a", "#n/a", "none", "null", "-"}


def site_named(network: Network, word: object, option: str) -> int:
    """The number of the site with this id, or else with this name."""
    if (word := str(word)) in network._index:
        return network._index[word]
    wanted = word.strip().casefold()
    for field in ("name", "id"):
        spelled = [getattr(site, field).casefold() for site in network.sites]
        matches = [number for number, own in enumerate(spelled) if wanted and own == wanted]
        if len(matches) == 1:
            return matches[0]
        if matches:
            ids = listed([network.sites[match].id for match in matches], 5)
            raise InputError(
                f"{option}: {len(matches)} sites are named {word!r}. Use the id of one ({ids})."
            )
    raise InputError(f"{option}: the network has no site with the id or name {word[:60]!r}.")


def sites_listed(network: Network, words: str, option: str) -> list[int]:
    """Sites with commas between them. A name may hold commas too."""
    known = {word.casefold() for site in network.sites for word in (site.id, site.name) if word}
    parts, found = words.split(","), []
    while parts:
        sizes = range(len(parts), 0, -1)
        size = next((n for n in sizes if ",".join(parts[:n]).strip().casefold() in known), 1)
        word, parts = ",".join(parts[:size]), parts[size:]
        found.append(site_named(network, word if word in network._index else word.strip(), option))
    return found


def chosen_sites(network: Network, protect: Chosen | None) -> tuple[str, ...]:
    """The ids of the sites to protect. Empty stands for all."""
    if protect is None:
        return ()
    if isinstance(protect, Mapping):
        protect = [f"{key}={text(value)}" for key, value in protect.items()]
    found: set[int] = set()
    for word in map(str, [protect] if isinstance(protect, str) else protect):
        if word in network._index:
            found.add(network._index[word])
        elif "=" in word:
            found.update(_with_value(network, word))
        else:
            found.update(sites_listed(network, word, "--protect"))
    if len(found) < 2:
        raise InputError(
            f"--protect chooses {'one' if found else 'no'} site, and it keeps sites connected to "
            "each other. Add the sites that must be reached, such as the core."
        )
    return tuple(network.sites[number].id for number in sorted(found))


def protected(network: Network, ids: Sequence[str]) -> Mask:
    mask = np.full(len(network.sites), not ids)
    mask[[site_named(network, id, "The plan's protected sites") for id in ids]] = True
    return mask


def groups_in(attributes: Mapping[str, object], attribute: str) -> tuple[str, ...]:
    """The risk groups in a record. Case matters in the values, but not in the attribute's name."""
    wanted = plain(attribute)
    values = [value for key, value in attributes.items() if plain(str(key)) == wanted]
    return group_names(values)


def groups_of(span: Span, attribute: str) -> tuple[str, ...]:
    """A cable that was stored twice is in the groups of both records."""
    return group_names(
        [groups_in(record, attribute) for record in (span.attributes, *span._copies)]
    )


def group_names(value: object) -> tuple[str, ...]:
    """From a list, or from text with `;`, `,` or `|` between the names."""
    if isinstance(value, list | tuple | set | frozenset | np.ndarray):
        return tuple(sorted({name for item in value for name in group_names(item)}))
    # A list that went through a table is text such as ["a", "b"].
    names = (name.strip("[]{}\"' \t") for name in _SEPARATORS.split(text(value)))
    return tuple(sorted({name for name in names if name.casefold() not in _BLANK}))


def span_groups(network: Network, attribute: str, *, elsewhere: bool) -> list[tuple[str, ...]]:
    """By span. Unless new links have groups `elsewhere`, some span must have one."""
    groups = [groups_of(span, attribute) for span in network.spans]
    if not (any(groups) or elsewhere):
        keys = keys_of(span.attributes for span in network.spans)
        known = f"They have {listed(keys, 30)}." if keys else "They have no attributes."
        raise InputError(f"--risk-groups {attribute}: no span has a value for that. {known}")
    return groups


def blind_spots(
    network: Network, failures: Failures, links: Sequence[Link] = ()
) -> tuple[Notice, ...]:
    """The spans and new links whose shared risks may go unseen."""
    width, attribute = failures.corridor, failures.risk_groups
    found = () if width is None else _beyond_corridors(network, width, links)
    return found + (_beyond_groups(network, attribute) if attribute else ())


def ungrouped(candidates: Sequence[Candidate] | None, attribute: str | None) -> tuple[Notice, ...]:
    """A column that is named differently on the candidates would otherwise go unseen."""
    if not (attribute and candidates) or any(
        groups_in(c.attributes, attribute) for c in candidates
    ):
        return ()
    message = f"No candidate has a value for {attribute!r}, so new links count as in no risk group."
    return (Notice("ungrouped-links", message),)


def doubled(network: Network, links: Sequence[tuple[str, str]]) -> tuple[Notice, ...]:
    """The links between sites that a span or an earlier link joins already."""
    index, sites = network._index, network.sites
    new = np.array([(index[a], index[b]) for a, b in links], dtype=np.int64).reshape(-1, 2)
    pair = np.sort(np.concatenate([network._ends, new]), axis=1) @ (len(sites), 1)
    again = np.ones(len(pair), dtype=bool)
    again[np.unique(pair, return_index=True)[1]] = False
    cases = [f"{sites[u].label} - {sites[v].label}" for u, v in new[again[len(network.spans) :]]]
    template = "Counted {} between sites that are joined already as a second cable"
    return notice("parallel-links", template, "link", cases, "It protects only by its own route.")


def _beyond_groups(network: Network, attribute: str) -> tuple[Notice, ...]:
    rows = [c for told in network.notices if told.code == "repeated-spans" for c in told.details]
    spellings = defaultdict(set)
    for name in {name for span in network.spans for name in groups_of(span, attribute)}:
        spellings[name.casefold()].add(name)
    if not spellings:
        message = f"No span has a value for {attribute!r}, so spans count as in no risk group."
        return (Notice("ungrouped-spans", message),)
    alike = sorted(" / ".join(sorted(names)) for names in spellings.values() if len(names) > 1)
    return notice(
        "copied-groups",
        "--risk-groups may not see the values of {} that another input gives too",
        "span",
        rows,
        "If the map draws it in several parts, put the values on those.",
    ) + notice(
        "similar-groups",
        "--risk-groups takes as different {} spelled in more than one case",
        "name",
        alike,
        "If they are one group, spell them alike.",
    )


def _beyond_corridors(network: Network, width: float, links: Sequence[Link]) -> tuple[Notice, ...]:
    shortest = 2 * END_WIDTHS[0] * width / (1000 if network.geographic else 1)
    straight, unknown, short = list[str](), list[str](), list[str]()
    for span, line in zip(network.spans, span_lines(network), strict=True):
        label = " - ".join(network.site(end).label for end in (span.source, span.target))
        if not len(line):
            unknown.append(label)
        elif line_length(line, geographic=network.geographic) <= shortest:
            short.append(label)
        elif span.geometry is None:
            straight.append(label)
    short_links = []
    for link in links:
        ends = [network.site(link.source), network.site(link.target)]
        route = [end.position for end in ends if end.position]
        line = np.array(route if link.geometry is None else link.geometry)
        if len(line) > 1 and line_length(line, geographic=network.geographic) <= shortest:
            short_links.append(" - ".join(end.label for end in ends))
    return (
        *notice(
            "short-links",
            "--corridor passes over {} no longer than twice its width",
            "new link",
            short_links,
            "Check that such a link shares no trench, or use a narrower corridor.",
        ),
        *notice(
            "straight-spans", "--corridor takes {} with no route as straight", "span", straight
        ),
        *notice("unlocated-spans", "--corridor cannot see {} with no position", "span", unknown),
        *notice(
            "short-spans",
            "--corridor passes over {} no longer than twice its width",
            "span",
            short,
            "All of such a span is near an end. A narrower corridor would see it.",
        ),
    )


def _with_value(network: Network, word: str) -> list[int]:
    attribute, _, value = (part.strip().casefold() for part in word.partition("="))
    records = [{"id": site.id, "name": site.name, **site.attributes} for site in network.sites]
    keys = [key for key in keys_of(records) if key.casefold() == attribute]
    if not keys:
        raise InputError(
            f"--protect {word}: no site has that attribute. "
            f"They have {listed(keys_of(records), 30)}."
        )
    values = [[text(record.get(key)) for key in keys] for record in records]
    found = [n for n, own in enumerate(values) if value in map(str.casefold, own)]
    if not found:
        known = listed(sorted({one for own in values for one in own if one}))
        raise InputError(f"--protect {word}: no site has that value. They have {known}.")
    return found
