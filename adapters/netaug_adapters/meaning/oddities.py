"""The values that give reason to question a span, whatever the language of the file.

Each column is taken for a state, a flag, a date, a remark or something harmless. In a column that
is none of these, a value that few spans have is a doubt. `signs` and `habits` add those that count
in any column.
"""

import datetime
import re
import shlex
from collections import Counter
from collections.abc import Mapping, Sequence

from netaug.model.attributes import keys_of, text
from netaug.model.doubts import Doubt
from netaug_adapters.meaning import habits
from netaug_adapters.meaning import vocabulary as known
from netaug_adapters.meaning.columns import Columns
from netaug_adapters.meaning.dates import YEAR, YEARS_PLANNED, holds_dates, is_date, is_day
from netaug_adapters.meaning.exports import is_exported, is_link_shown_built, may_be_export
from netaug_adapters.meaning.signs import signs_in
from netaug_adapters.meaning.status import Status, Verdict, flag_of, status_of

UNKNOWN_STATUS, ODD_VALUE = "unknown-status", "odd-values"
# A column with more values than this sorts the spans by something other than their state.
_MOST_STATES = 6
_LONGEST_REMEDY = 60
_NUMBER = re.compile(r"[-+]?[\d.,]+(?:e[-+]?\d+)?")
_BIT_RATE = re.compile(r"\d ?[kKMGT]b(ps|it|/s)")
_MARKS = (known.HIDDEN, known.PARTLY_STRUCK_OUT)


def doubts_in(
    records: Sequence[Mapping[str, object]],
    verdicts: Sequence[Verdict],
    columns: Columns,
) -> list[tuple[Doubt, ...]]:
    """Return the doubts about each of one layer's spans."""
    doubts: list[tuple[Doubt, ...]] = [()] * len(records)
    keys, numbers = keys_of(records), list(range(len(records)))
    if may_be_export(keys):
        numbers = [
            n for n in numbers if not (is_exported(records[n]) or is_link_shown_built(records[n]))
        ]
        keys = keys_of(records[number] for number in numbers)
    stating = columns.every("status", keys)
    ends = {key for pair in columns.ends(keys) for key in pair}
    chosen = "status" in columns.named and bool(stating)
    for key in keys:
        if key in ends or (chosen and key not in (*stating, *_MARKS)):
            continue
        values = [records[number].get(key) for number in numbers]
        if key not in stating and _is_numbering(key, values):
            continue
        cells = [value.strip() if type(value) is str else cell_text(value) for value in values]
        uses = Counter(cells)
        strong = _doubtful_values(key, uses, is_status=key in stating)
        weak: set[str] = set()
        if key not in stating:
            strong |= signs_in(known.folded(key), uses) | _exceptions(key, uses)
            weak = _suggestive_values(key, uses)
        if not (strong or weak):
            continue
        code = UNKNOWN_STATUS if key in stating else ODD_VALUE
        doubt_of = {value: value_doubt(code, key, value) for value in strong | weak}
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


def _is_numbering(key: str, values: Sequence[object]) -> bool:
    """Whether the column holds numbers as ids, which take long to search and say nothing."""
    sample = {cell_text(value) for value in values[: 10 * _MOST_STATES]}
    is_numeric = len(sample) > _MOST_STATES and all(map(_NUMBER.fullmatch, sample))
    return is_numeric and known.is_id_column(known.folded(key))


def exclusion(key: str, value: str) -> str:
    """The option that leaves out the spans with this value, ready to paste."""
    start = value.splitlines()[0][:_LONGEST_REMEDY] if value else ""
    return f"--exclude {shlex.quote(f'{key}={start}' + ('' if start == value else '*'))}"


def value_doubt(code: str, key: str, value: str) -> Doubt:
    shown = repr(value[:_LONGEST_REMEDY]) if value else "blank"
    return Doubt(code, f"{key} is {shown}", exclusion(key, value))


def _doubtful_values(key: str, uses: Counter[str], *, is_status: bool) -> set[str]:
    """The values that are a doubt even where another column calls the span built."""
    title, filled = known.folded(key), {value for value in uses if value}
    if key in _MARKS:
        return filled
    if flag_of(key):
        blank = _minority(uses) & {""} if flag_of(key) == flag_of("built") else set()
        return blank | {value for value in filled if not _is_answer(value)}
    if is_status:
        unclear = {value for value in filled if status_of(value) == Status.UNCLEAR}
        silent = {v for v in _minority(uses) if not Verdict(status_of(v), v).is_stated}
        if any(status_of(value) > Status.UNCLEAR for value in filled):
            silent |= {""} & set(uses)  # a status may be written once, for the rows below it
        return unclear | (silent if any(map(_says_built, filled)) else set())
    if key in known.OTHER_FEATURE_KEYS and "" in uses:
        return filled
    if key in known.CABLE_KEYS and "line" in filled and "" in _minority(uses):
        return {""} | _odd_sorts(uses)
    if known.REMARK_COLUMN.search(title) and not known.NAME_COLUMN.search(title) and len(uses) > 1:
        return _worded(filled)
    if not 1 < len(uses) <= _MOST_STATES:
        return set()
    if known.STATE_COLUMN.search(title):
        if any(map(_says_built, filled)):
            return {value for value in filled if not _says_built(value)}
        is_region = title == "state" and all(re.fullmatch("[A-Z]{2}", value) for value in filled)
        return set() if is_region else _minority(uses)
    if known.is_harmless_column(title):
        return set()
    if all(map(_is_answer, filled)) and not known.SORT_OF_CABLE.fullmatch(title):
        return _minority(uses)
    if known.KIND_COLUMN.search(title):
        return _odd_sorts(uses)
    return set()


def _exceptions(key: str, uses: Counter[str]) -> set[str]:
    """The values that break their column's habit, unless they are known to be harmless."""
    title = known.folded(key)
    if len(uses) < 2 or flag_of(key) or known.OTHER_DATE_COLUMN.search(title):
        return set()
    if known.is_id_column(title):
        return habits.with_an_aside(uses)
    dissent = habits.dissenting(uses)
    if known.NAME_COLUMN.search(title):
        odd = habits.with_an_aside(uses)
    elif not known.is_harmless_column(title):
        odd = dissent | habits.with_an_aside(uses) | habits.out_of_form(uses)
    elif known.PARTY_OR_PLACE.search(title):
        odd = set(filter(known.UNDECIDED.fullmatch, dissent)) | dissent & habits.with_an_aside(uses)
    else:
        odd = habits.with_an_aside(uses) | {v for v in dissent if len(v.split()) > 2}
        if known.AMOUNT_COLUMN.search(title):
            odd |= habits.out_of_form(uses)
    return {value for value in odd if not (_is_harmless(value) or is_day(value))}


def _suggestive_values(key: str, uses: Counter[str]) -> set[str]:
    """The values that are a doubt only where the span states no status."""
    title, filled = known.folded(key), {value for value in uses if value}
    if len(uses) == 1 or flag_of(key) or title in ("id", "fid"):
        return set()
    if known.REMARK_COLUMN.search(title):
        unlike = {
            v for v in habits.out_of_form(uses) | habits.off_series(uses) if not _is_harmless(v)
        }
        return _worded(filled) | _odd_remarks(title, uses) | unlike
    if known.FIBRES_COLUMN.search(title) and (blank := habits.lone_blank(uses)):
        return _worded(filled) | blank
    if holds_dates(title, filled):
        return _worded(filled) | _undated(title, uses)
    if known.PROJECT_COLUMN.search(title) and "" in set(uses) - _minority(uses):
        return filled
    if len(uses) > _MOST_STATES:
        return _worded(filled)
    if any(_says_built(value) and not _is_answer(value) for value in filled):
        others = {value for value in filled if not _says_built(value)}
        return {value for value in others if not known.SORT_OF_CABLE.search(known.folded(value))}
    is_harmless = known.is_harmless_column(title) or known.SORT_OF_CABLE.fullmatch(title)
    if is_harmless or max(uses.values()) == 1:
        return _worded(filled)
    if key == known.PEN:  # widths often tell trunks from spurs
        return habits.dissenting(uses) | {v for v in _minority(uses) if v.startswith(known.FAINT)}
    if known.DASH_COLUMN.search(title):
        return _minority(uses)
    if all(map(_NUMBER.fullmatch, filled)):
        # Numbers are amounts, unless they are whole, and small or few enough to be codes.
        is_few = len(filled) <= 2 and not known.names_an_amount(title)
        are_codes = all(value.isdigit() and (is_few or len(value) == 1) for value in filled)
        return _minority(uses) - {""} if are_codes else set()
    return _worded(filled) | _odd_sorts(uses)


def _undated(title: str, uses: Counter[str]) -> set[str]:
    """The cells with no date, where the other spans have one for their start."""
    not_starts = (known.OTHER_DATE_COLUMN, known.END_DATE_COLUMN, known.VALID_UNTIL_COLUMN)
    if any(words.search(title) for words in not_starts):
        return set()
    blank = _minority(uses) & {""} if known.DATE_COLUMN.search(title) else set()
    return blank | habits.exceptions(uses, is_date)


def _worded(values: set[str]) -> set[str]:
    """The values with a word such as "awaiting" or "old"."""
    return known.values_with(known.NOT_THERE, values)


def _odd_sorts(uses: Counter[str]) -> set[str]:
    return {value for value in _minority(uses) if value and not _is_harmless(value)}


def _odd_remarks(title: str, uses: Counter[str]) -> set[str]:
    """Those with a question mark or a year to come, and the only remark or two in a column."""
    is_lone = len(uses) <= 3 and "" not in _minority(uses) and "" in uses
    is_lone &= not known.NAME_COLUMN.search(title)
    this_year, together = datetime.date.today().year, " ".join(uses)
    if not (is_lone or "?" in together or YEAR.search(together)):
        return set()
    return {
        value
        for value in uses
        if value
        if "?" in value
        or (is_lone and uses[value] <= 2 and len(value) > 4 and not _is_harmless(value))
        or ((year := YEAR.search(value)) and 0 < int(year[0]) - this_year <= YEARS_PLANNED)
        if "://" not in value
    }


def _is_answer(value: str) -> bool:
    return value.lower() in known.YES or value.lower() in known.NO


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
    is_rating |= len(value) > 1 and bool(_NUMBER.fullmatch(value) or _BIT_RATE.search(value))
    is_built = status_of(value) == Status.BUILT or value.lower() in ("unk", "''", '""')
    return is_rating or is_built or bool(known.SORT_OF_CABLE.search(words))
