"""The cell or two that break a habit which the rest of their column keeps.

Whoever wrote "Faro - Alta (suunniteltu)" among plain names, or "est. 13" among lengths, meant
something by it. That shows without knowing the language.
"""

import re
from collections import Counter
from collections.abc import Callable

_MOST_EXCEPTIONS = 2
_LEAST_KEPT_PER_EXCEPTION = 4
_ASIDE = re.compile(r"[(\[\uff08]|^\w*\d[-_ ][^\W\d_]{3,}$")
_DIGIT = re.compile(r"\d")
_TWO_PLACES = re.compile(r"\s([-\u2013\u2014<>]+|to)\s")
_AMOUNT = re.compile(r"[-+]?[\d.,\s]+(e[-+]?\d+|[a-zA-Z/%]{0,6})")


def with_an_aside(uses: Counter[str]) -> set[str]:
    """Return the few values with brackets, or with a word after their number, as in `L6_OLD`."""
    return exceptions(uses, lambda value: not _ASIDE.search(value))


def out_of_form(uses: Counter[str]) -> set[str]:
    """Return the few filled cells that lack the others' form: a number, or the names of ends."""
    filled = Counter({value: count for value, count in uses.items() if value})
    habits = (_DIGIT.search, _TWO_PLACES.search, _AMOUNT.fullmatch)
    return {value for keeps in habits for value in exceptions(filled, keeps)}


def dissenting(uses: Counter[str]) -> set[str]:
    """Return the values of the few spans that differ where all others agree."""
    [(usual, _)] = uses.most_common(1)
    return exceptions(uses, lambda value: value.casefold() == usual.casefold())


def off_series(uses: Counter[str]) -> set[str]:
    """Return the few filled cells that differ from the rest in more than their numbers."""
    stem_of = {value: _DIGIT.sub("", value) for value in uses if value}
    stems: Counter[str] = Counter()
    for value, stem in stem_of.items():
        stems[stem] += uses[value]
    odd = dissenting(stems) if stems else set()
    return {value for value, stem in stem_of.items() if stem in odd and stem != value}


def lone_blank(uses: Counter[str]) -> set[str]:
    """Return the blank, if nearly all other cells are filled."""
    return exceptions(uses, bool)


def exceptions(uses: Counter[str], keeps: Callable[[str], object]) -> set[str]:
    """Return the values that do not keep the habit. If they are more than a few, it is no habit."""
    allowed = min(_MOST_EXCEPTIONS, uses.total() // (_LEAST_KEPT_PER_EXCEPTION + 1))
    exceptions = set()
    for value, count in uses.items():
        if not keeps(value):
            exceptions.add(value)
            if (allowed := allowed - count) < 0:
                return set()
    return exceptions
