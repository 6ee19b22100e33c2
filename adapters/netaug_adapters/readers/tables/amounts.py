"""A column of costs, in any country's spelling. Where the spelling is ambiguous, it is refused."""

import re
from collections.abc import Iterable, Sequence
from numbers import Real

from netaug.errors import InputError
from netaug.model.attributes import text
from netaug_adapters.readers.raw.layers import Layer

_CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹₦]|USD|EUR|GBP|CHF|CAD|AUD|JPY|CNY|INR|BRL|ZAR|NGN|KES|X[OA]F)"
_DECORATION = re.compile(rf"^{_CURRENCY}\s*|\s*{_CURRENCY}$")
_GROUPING_SPACE = re.compile(r"(?<=\d)[\s'\u2019](?=\d{3}(?!\d))")
_DIGITS = re.compile(r"[-+]?[\d.,]*\d[.,]?(?:[eE][-+]?\d+)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")


def amounts(layer: Layer, key: str, records: Sequence[int]) -> list[float]:
    """A number for each record. The column as a whole tells which mark is the decimal one."""
    cells = {number: layer.records[number].get(key) for number in records}
    spelled = {n: _bare(cell) for n, cell in cells.items() if isinstance(cell, str)}
    currencies = {m[0].strip() for n in spelled if (m := _DECORATION.search(text(cells[n])))}
    if len(currencies) > 1:
        raise InputError(
            f"{layer.origin}: {key!r} mixes {' and '.join(sorted(currencies))}. Use one."
        )
    marks = _decimal_marks(spelled.values())
    numbers = []
    for number, cell in cells.items():
        try:
            if isinstance(cell, Real) and not isinstance(cell, bool):
                numbers.append(float(cell))
            else:
                numbers.append(_parse(spelled.get(number, text(cell)), marks, layer.separator))
        except (InputError, OverflowError) as error:
            shown = repr(text(cell)[:40]) if text(cell) else "blank"
            raise InputError(f"{layer.place(number)}: {key!r} is {shown}. {error}") from None
    return numbers


def is_amount(cell: object) -> bool:
    return bool(_DIGITS.fullmatch(_bare(text(cell))))


def _bare(cell: str) -> str:
    return _GROUPING_SPACE.sub("", _DECORATION.sub("", cell.strip()[:200])).replace("\u2212", "-")


def _decimal_mark(cell: str) -> str | None:
    """The decimal mark that this cell alone implies, if any."""
    marks = re.findall("[.,]", cell)
    if not marks or _EITHER.fullmatch(cell) or not _DIGITS.fullmatch(cell):
        return None
    if len(set(marks)) == 1 and len(marks) > 1:
        return "," if marks[0] == "." else "."
    return str(marks[-1])


def _decimal_marks(cells: Iterable[str]) -> set[str]:
    return {mark for cell in cells if (mark := _decimal_mark(cell))}


def _parse(cell: str, marks: set[str], separator: str) -> float:
    if not cell:
        raise InputError("Give it a cost, or remove the row.")
    if not _DIGITS.fullmatch(cell):
        raise InputError("Give it as a plain, finite number.")
    mark = _decimal_mark(cell) or "."
    if either := _EITHER.fullmatch(cell):
        if len(marks) == 1:
            [mark] = marks
        elif marks or either[1] == "," or separator == ";":
            whole, fraction = cell.split(either[1])
            raise InputError(
                f"That may be {whole}{fraction} or a little over {whole}. "
                f"Write {whole}{fraction}, or {cell}0 for the decimal."
            )
    whole, _, fraction = cell.partition(mark)
    group = "," if mark == "." else "."
    if group in whole and not re.fullmatch(r"[-+]?\d{1,3}(?:[.,]\d{2,3})*[.,]\d{3}", whole):
        raise InputError("Give it as a plain number.")
    try:
        return float(
            f"{whole.replace(group, '')}.{fraction}" if fraction else whole.replace(group, "")
        )
    except ValueError:
        raise InputError("Give it as a plain number.") from None
