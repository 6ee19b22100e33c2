"""The values that speak against a span whatever its status says.

A radio hop is in service and is no cable, and a status is often the last cell to be updated.
"""

import re
from collections import Counter

from netaug.model.attributes import number_in
from netaug_adapters.meaning import vocabulary as known
from netaug_adapters.meaning.dates import YEAR, odd_dates

_ZERO = re.compile(r"(0+([.,]0*)?|-[\d.]+) ?[a-zA-Z/]{0,6}")
_FOOTNOTED = re.compile(r"[^*†]*\w ?(\*{1,3}|†)|\*{1,3} ?\w[^*]*")


def signs_in(title: str, uses: Counter[str]) -> set[str]:
    """Return the values that are such signs. `uses` counts the cells of the column `title`."""
    if len(uses) == 1:
        return set()
    signs = odd_dates(title, uses) | _unfinished(title, uses) | _taken_out(title, uses)
    for values in (_no_cable(title, uses), _carrying_nothing(title, uses), _footnoted(uses)):
        if sum(uses[value] for value in values) < uses.total():
            signs |= values
    return signs


def _no_cable(title: str, uses: Counter[str]) -> set[str]:
    """Radio hops and tunnels. An owner or a street may have "Wireless" in its name."""
    if known.PARTY_OR_PLACE.search(title) and known.is_harmless_column(title):
        return {value for value in uses if known.NO_CABLE.fullmatch(value.lower())}
    return known.values_with(known.NO_CABLE, uses)


def _carrying_nothing(title: str, uses: Counter[str]) -> set[str]:
    """A capacity of zero or less, unless most spans have that: then it was never filled in."""
    if not known.CAPACITY_COLUMN.search(title) or known.SHARE_OF_CAPACITY.search(title):
        return set()
    zeros = set(filter(_ZERO.fullmatch, uses))
    return zeros if 2 * sum(uses[value] for value in zeros) <= uses.total() else set()


def _unfinished(title: str, uses: Counter[str]) -> set[str]:
    """Progress short of the whole, which is 100 or, in a cell shown as a percentage, 1."""
    if not known.PROGRESS_COLUMN.search(title):
        return set()
    shares = {value: number_in(value.rstrip("% ")) for value in uses if value}
    for whole in (100, 1):
        if whole in shares.values():
            return {value for value, share in shares.items() if share != whole}
    return set()


def _taken_out(title: str, uses: Counter[str]) -> set[str]:
    """Any entry in a column such as "retirement order" that most spans leave blank."""
    if not known.END_DATE_COLUMN.search(title) or 2 * uses[""] < uses.total():
        return set()
    return {v for v in uses if v and v.lower() not in known.NO and not YEAR.search(v)}


def _footnoted(uses: Counter[str]) -> set[str]:
    """A star points to a footnote, which no rule can read."""
    return {v for v in uses if ("*" in v or "†" in v) and _FOOTNOTED.fullmatch(v)}
