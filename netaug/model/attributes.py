"""The free-form attributes of sites and spans, as text."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache

import numpy as np

_SEPARATORS = re.compile(r"[;,|]")
_GROUPED = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?")


def text(value: object) -> str:
    """A value as an id or a name. A whole number has no ".0", and a missing value is empty."""
    if isinstance(value, str):
        return value.strip()
    if value is None:
        return ""
    if isinstance(value, float):
        return "" if math.isnan(value) else str(int(value) if value.is_integer() else value)
    return str(value)


def number_in(given: str) -> float:
    """NaN if it is no number. "1,200" is twelve hundred, and "1,5" is one and a half."""
    digits = "".join(given.split())
    try:
        return float(digits.replace(",", "" if _GROUPED.fullmatch(digits) else "."))
    except ValueError:
        return math.nan


def members(value: object) -> list[str]:
    """The items of a list, or of text with `;`, `,` or `|` between them."""
    if isinstance(value, list | tuple | set | frozenset | np.ndarray):
        return [member for item in value for member in members(item)]
    # A list that went through a table is text such as ["a", "b"].
    return [item.strip("[]{}\"' \t") for item in _SEPARATORS.split(text(value))]


@lru_cache(maxsize=4096)
def plain(name: str) -> str:
    """A name without case, accents, spaces and punctuation."""
    return "".join(c for c in unicodedata.normalize("NFKD", name).casefold() if c.isalnum())


def keys_of(records: Iterable[Mapping[str, object]]) -> list[str]:
    """Every key that any record has, in the order first met."""
    keys: dict[str, object] = {}
    for record in records:
        keys.update(record)
    return list(keys)
