"""The values that give reason to question a span, whatever the language of the file.

Each column is taken for a state, a flag, a date, a remark or something harmless. In a column that
is none of these, a value that few spans have is a doubt.
"""

import datetime
import re
import shlex
from collections import Counter
from collections.abc import Mapping, Sequence

from netaug.model.attributes import keys_of, text
from netaug.model.doubts import Doubt
from netaug_adapters.meaning import vocabulary as known
from netaug_adapters.meaning.columns import Columns
from netaug_adapters.meaning.exports import is_exported, is_link_shown_built
from netaug_adapters.meaning.status import Status, Verdict, flag_of, status_of

UNKNOWN_STATUS, ODD_VALUE = "unknown-status", "odd-values"
# A column with more values than this sorts the spans by something other than their state.
_MOST_STATES = 6
_LONGEST_REMEDY = 60
_YEAR = re.compile(r"(?<![\d.])(?:19|20)\d\d(?![\d.])|(?<=\d\.\d\d\.)20\d\d")
_NUMBER = re.compile(r"[-+]?[\d.,]+(?:e[-+]?\d+)?")
_MARKS = (known.HIDDEN, known.PARTLY_STRUCK_OUT)


def doubts_in(
    records: Sequence[Mapping[str, object]],
    verdicts: Sequence[Verdict],
    columns: Columns,
    *,
    any_column: bool = True,
) -> list[tuple[Doubt, ...]]:
    """Return the doubts about each of one layer's spans.

    Without `any_column`, only columns that look like a state are heeded: the edges of a graph
    file carry the attributes of whatever program wrote it.
    """
    doubts: list[tuple[Doubt, ...]] = [()] * len(records)
    numbers = [
        number
        for number, record in enumerate(records)
        if not (is_exported(record) or is_link_shown_built(record))
    ]
    keys = keys_of(records[number] for number in numbers)
    stating = columns.every("status", keys)
    ends = {key for pair in columns.ends(keys) for key in pair}
    chosen = "status" in columns.named and bool(stating)
    for key in keys:
        if key in ends or (chosen and key not in (*stating, *_MARKS)):
            continue
        cells = [cell_text(records[number].get(key)) for number in numbers]
        uses = Counter(cells)
        strong = _doubtful_values(key, uses, is_status=key in stating, any_column=any_column)
        weak = set() if key in stating else _suggestive_values(key, uses, any_column=any_column)
        if not (strong or weak):
            continue
        code = UNKNOWN_STATUS if key in stating else ODD_VALUE
        doubt_of = {value: _doubt(code, key, value) for value in strong | weak}
        for number, cell in zip(numbers, cells, strict=True):
            verdict = verdicts[number]
            if verdict.status > Status.UNCLEAR:
                continue
            if cell in strong or (cell in weak and not verdict.is_stated):
                doubts[number] += (doubt_of[cell],)
    return doubts


def cell_text(value: object) -> str:
    """A value as text. OFDS gives a phase or an owner as an object with a name."""
    return text(value.get("name", value) if isinstance(value, dict) else value)


def exclusion(key: str, value: str) -> str:
    """The option that leaves out the spans with this value, ready to paste."""
    start = value.splitlines()[0][:_LONGEST_REMEDY] if value else ""
    return f"--exclude {shlex.quote(f'{key}={start}' + ('' if start == value else '*'))}"


def _doubt(code: str, key: str, value: str) -> Doubt:
    shown = repr(value[:_LONGEST_REMEDY]) if value else "blank"
    return Doubt(code, f"{key} is {shown}", exclusion(key, value))


def _doubtful_values(
    key: str, uses: Counter[str], *, is_status: bool, any_column: bool
) -> set[str]:
    """The values that are a doubt even where another column calls the span built."""
    title, filled = known.folded(key), [value for value in uses if value]
    if key in _MARKS:
        return set(filled)
    if flag_of(key):
        return {value for value in filled if value.lower() not in known.YES | known.NO} | (
            _minority(uses) & {""} if flag_of(key) == flag_of("built") else set()
        )
    if is_status:
        unclear = {value for value in filled if status_of(value) == Status.UNCLEAR}
        silent = {v for v in _minority(uses) if not Verdict(status_of(v), v).is_stated}
        has_built = any(_says_built(value) for value in filled)
        return unclear | (silent if has_built else set())
    if len(uses) == 1 or len(uses) > _MOST_STATES:
        return set()
    if known.STATE_COLUMN.search(title):
        if any(_says_built(value) for value in filled):
            return {value for value in filled if not _says_built(value)}
        is_region = title == "state" and all(re.fullmatch("[A-Z]{2}", value) for value in filled)
        return set() if is_region else _minority(uses)
    if known.HARMLESS_COLUMN.search(title) and not known.KIND_COLUMN.search(title):
        return _minority(uses) & {"0"} if known.NUMBER_OF_FIBRES.search(title) else set()
    if all(value.lower() in known.YES | known.NO for value in filled):
        return _minority(uses) if any_column else set()
    if any_column and known.KIND_COLUMN.search(title) and "phase" not in title:
        return {value for value in _minority(uses) if value and not _is_harmless(value)}
    return set()


def _suggestive_values(key: str, uses: Counter[str], *, any_column: bool) -> set[str]:
    """The values that are a doubt only where the span states no status."""
    title = known.folded(key)
    if len(uses) == 1 or flag_of(key) or title in ("id", "fid"):
        return set()
    values = _dates_out_of_service(title, uses)
    # One search of the whole column spares most columns a search of each value.
    if known.NOT_THERE.search(known.folded.__wrapped__(" ".join(uses))):
        values |= {value for value in uses if known.NOT_THERE.search(known.folded(value))}
    if len(uses) > _MOST_STATES or known.REMARK_COLUMN.search(title):
        return values
    if any(_says_built(value) and value.lower() not in known.YES for value in uses):
        return values | {value for value in uses if value and not _is_harmless(value)}
    harmless = known.HARMLESS_COLUMN.search(title) or known.DATE_COLUMN.search(title)
    if any_column and not harmless and max(uses.values()) > 1:
        # Numbers are amounts, unless they are few and small enough to be codes.
        values |= {
            value
            for value in _minority(uses)
            if value and not _is_harmless(value)
            if not _NUMBER.fullmatch(value) or all(len(other) <= 1 for other in uses)
        }
    return values


def _dates_out_of_service(title: str, uses: Counter[str]) -> set[str]:
    """The dates that say a span is yet to come, or has been taken out."""
    is_end = known.END_DATE_COLUMN.search(title)
    if not is_end and (
        known.OTHER_DATE_COLUMN.search(title) or not known.DATE_COLUMN.search(title)
    ):
        return set()
    today = datetime.date.today()

    def is_ahead(value: str, year: int) -> bool:
        return year > today.year or (value.startswith(f"{year}-") and value[:10] > str(today))

    years = {value: int(year[0]) for value in uses if (year := _YEAR.search(value))}
    return {value for value, year in years.items() if is_ahead(value, year) != bool(is_end)}


def _minority(uses: Counter[str]) -> set[str]:
    """The values that no more than half of the spans have, in any letter case."""
    alike: Counter[str] = Counter()
    for value, count in uses.items():
        alike[value.casefold()] += count
    return {value for value in uses if 2 * alike[value.casefold()] <= uses.total()}


def _says_built(value: str) -> bool:
    verdict = Verdict(status_of(value), value)
    return verdict.status == Status.BUILT and verdict.is_stated


def _is_harmless(value: str) -> bool:
    """Whether it only says that the cable is built, or what sort it is, as "48F" does."""
    words = known.folded(value)
    if known.NOT_THERE.search(words):
        return False
    is_rating = bool(re.fullmatch(r"\d+\s?[a-zA-Z/]{1,6}|[A-Z]{1,4}[-.]?\d+\w?", value))
    is_built = status_of(value) == Status.BUILT or words == "unk"
    return is_rating or is_built or bool(known.SORT_OF_CABLE.search(words))
