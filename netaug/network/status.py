"""Whether a span or a site is built, by the word in its status."""

import re
from collections.abc import Mapping, Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from netaug.network.exports import is_exported_link
from netaug.network.fields import Columns, keys_of, plain
from netaug.network.notices import listed, notice
from netaug.network.parts import Notice
from netaug.network.values import text


class Status(IntEnum):
    """Ordered so that the greatest wins where columns disagree."""

    BUILT = 0
    UNCLEAR = 1
    UNBUILT = 2
    GONE = 3


# Searched in this order, within the value as `plain` gives it.
_WORDS = {
    Status.GONE: "decommis|abandon|retired|removed|dismantl|demolish|disused|cancel|"
    "outofservice|horsservice|desmantel|stillgelegt",
    Status.UNBUILT: "plann|^plan$|planif|planej|planead|propos|propuest|futur|unbuilt|tobebuil|"
    "not(yet)?(built|constructed|installed|deployed|operational|inservice|started)|"
    "(under|in|en|em|pre)constru|^construction|underdevelop|indevelop|inprogress|ongoing|"
    "design(?!at)|^pending|projected|^(en)?projet|proyect|prevu|encours|geplant|imbau|potential|"
    "candidate|tender|permitting|^(no|false)$",
    Status.BUILT: "^(operational|operating|inoperation|operationnel|operativo|(in)?active?|actif|"
    "activo|(as)?built|existing|existant|existente|live|lit|unlit|dark|inservice|enservice|inuse|"
    "installed|completed?|constructed|deployed|current|up|ok|yes|true|ready|unknown|na|none|null|)$",
}


_YES, _NO = ("true", "yes", "y", "1"), ("false", "no", "n", "0")
_UNBUILT_FLAGS = ("planned", "proposed", "future", "underconstruction", "unbuilt")
_BUILT_FLAGS = ("built", "existing", "constructed", "installed")
_VAGUE_COLUMNS = ("state", "stage", "phase")
_VAGUE_SPAN_COLUMNS = ("type", "category", "class", "layer")


@lru_cache(maxsize=4096)
def status_of(word: str) -> Status:
    spelled = plain(word)
    return next((s for s, words in _WORDS.items() if re.search(words, spelled)), Status.UNCLEAR)


class Verdict(NamedTuple):
    status: Status
    word: str


NO_VERDICT = Verdict(Status.BUILT, "")


def verdicts(
    records: Sequence[Mapping[str, object]], columns: Columns, *, spans: bool = False
) -> list[Verdict]:
    """A verdict per record. Where its status columns disagree, the least built wins."""
    link = Verdict(Status.UNBUILT, "a link of a plan")
    found = [link if is_exported_link(record) else NO_VERDICT for record in records]
    keys = keys_of(records)
    for key in columns.every("status", keys):
        for number, record in enumerate(records):
            if (word := text(record.get(key))) and status_of(word) >= found[number].status:
                found[number] = Verdict(status_of(word), word)
    for key in keys:
        name = plain(key).removeprefix("is")
        unbuilt_if = _YES if name in _UNBUILT_FLAGS else _NO if name in _BUILT_FLAGS else ()
        for number, record in enumerate(records if unbuilt_if else ()):
            if (word := text(record.get(key))).lower() in unbuilt_if:
                found[number] = max(found[number], Verdict(Status.UNBUILT, f"{key} is {word}"))
        # These have other meanings too, so only a known word counts, and only where no status is.
        telling = plain(key) in _VAGUE_COLUMNS or (spans and plain(key) in _VAGUE_SPAN_COLUMNS)
        for number, record in enumerate(records if telling else ()):
            value = record.get(key)
            if found[number] is NO_VERDICT and isinstance(value, str) and value.lower() not in _NO:
                status = status_of(value)
                found[number] = Verdict(status, value) if status > Status.UNCLEAR else NO_VERDICT
    return found


def counts(verdict: Verdict, *, include_planned: bool) -> bool:
    return verdict.status <= (Status.UNBUILT if include_planned else Status.UNCLEAR)


def status_notices(
    doubtful: Sequence[tuple[str, Verdict]], *, include_planned: bool
) -> tuple[Notice, ...]:
    """What was decided about the spans, given by label, that are not plainly built."""

    def cases(status: Status) -> list[str]:
        return [f"{label}: {v.word}" for label, v in doubtful if v.status == status]

    words = sorted({v.word for _, v in doubtful if v.status == Status.UNCLEAR})
    unbuilt = (
        ("planned-spans-counted", "Counted {} as built", "The protection depends on them.")
        if include_planned
        else ("unbuilt-spans", "Left out {}", "--include-planned counts them in.")
    )
    return (
        *notice(unbuilt[0], unbuilt[1], "unbuilt span", cases(Status.UNBUILT), unbuilt[2]),
        *notice("decommissioned-spans", "Left out {}", "decommissioned span", cases(Status.GONE)),
        *notice(
            "unknown-status",
            "Counted {} of unfamiliar status as built",
            "span",
            cases(Status.UNCLEAR),
            f"If any of {listed(words, 6)} means unbuilt, change it to 'planned'.",
        ),
    )
