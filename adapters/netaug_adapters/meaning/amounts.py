"""The numbers that single a span out: codes, stand-ins for no value, and shortfalls."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import permutations

import numpy as np

from netaug.model.attributes import number_in
from netaug_adapters.meaning import habits
from netaug_adapters.meaning import vocabulary as known
from netaug_adapters.meaning.cells import Column
from netaug_adapters.meaning.dates import YEAR, is_day

_MOST_CODES = 6
_FIBRES_A_TUBE = 12
_STAND_INS = {"-1", "-99", "-999", "-9999", "999", "9999", "99999", "999999", "65535", "16777215"}
_TIMES_LARGER = 10
_CLOSE, _SHORT = 0.1, 0.75
_MOST_COMPARED = 12
_SAMPLE = 60


def odd_codes(column: Column, numbers: Counter[str]) -> set[str]:
    """Return the rare values of a column with a few whole numbers, unless it is known to count."""
    if not 1 < len(numbers) <= _MOST_CODES or len(numbers) == numbers.total():
        return set()
    if column.is_harmless or column.is_id or all(is_day(v) or YEAR.fullmatch(v) for v in numbers):
        return set()
    if not all(value.lstrip("-").isdecimal() for value in numbers):
        return habits.dissenting(numbers, one_in=habits.FIRM_HABIT)
    if all(number_in(value) % _FIBRES_A_TUBE == 0 and value != "0" for value in numbers):
        return set()
    are_digits = all(len(value) == 1 for value in numbers)
    return habits.minority(numbers) if are_digits or len(numbers) == 2 else set()


def stand_ins(column: Column, numbers: Counter[str]) -> set[str]:
    """Return a zero or a 9999 where nearly all other spans have a real amount."""
    if known.SHARE_OF_CAPACITY.search(column.title) or column.is_id:
        return set()
    suspects = numbers.keys() & {"0", *_STAND_INS}
    if not suspects or habits.FIRM_HABIT * sum(numbers[v] for v in suspects) > numbers.total():
        return set()
    others = [number_in(value) for value in numbers.keys() - suspects]
    least, most = min(others), max(others)
    # A zero among ones and twos is a count like them.
    has_floor = least > 0 and (least != 1 or most == 1)
    return {
        value
        for value in suspects
        if (has_floor if number_in(value) <= 0 else number_in(value) > _TIMES_LARGER * most)
    }


def shortfalls(columns: Sequence[Column]) -> list[tuple[Column, int]]:
    """Return each column and span where an amount falls short of one that it otherwise equals.

    That is how "laid km" shows beside "route km".
    """
    amounts = [c for c in columns if not c.is_id][:_MOST_COMPARED]
    samples = {column.key: _amounts(column.cells[:_SAMPLE]) for column in amounts}
    found = []
    for part, whole in permutations(amounts, 2):
        if known.SHARE_OF_CAPACITY.search(part.title) or len(whole.uses) < habits.HABIT:
            continue
        if _mostly_equal(samples[part.key], samples[whole.key]):
            short = _amounts(part.cells) < _SHORT * _amounts(whole.cells)
            found += [(part, span) for span in np.flatnonzero(short).tolist()]
    return found


def _amounts(cells: Sequence[str]) -> np.ndarray:
    amounts = np.array([number_in(cell) for cell in cells])
    return np.where(np.isfinite(amounts) & (amounts >= 0), amounts, math.nan)


def _mostly_equal(first: np.ndarray, second: np.ndarray) -> bool:
    """Two columns that mostly hold one default are equal by chance."""
    equal = second[(np.abs(first - second) <= _CLOSE * second) & (second > 0)]
    is_habit = habits.HABIT * (len(first) - len(equal)) <= len(first)
    return is_habit and len(np.unique(equal)) >= habits.HABIT
