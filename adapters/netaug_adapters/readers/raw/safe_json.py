"""JSON with a bounded depth, and with its lines packed as they are parsed."""

import json
import re
from itertools import chain
from typing import Any

import numpy as np

from netaug.errors import InputError
from netaug_adapters.readers.raw import limits

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))
_NEW_LINE = re.compile(r"[ \t]*[\r\n]\s*")


def parse_json(text: str) -> Any:
    """A LineString's coordinates become an array, which takes an eighth of the memory.

    Objects that follow each other a line apart become a list.
    """
    if _depth(text) > limits.NESTING:
        raise InputError(f"Its brackets nest deeper than the limit of {limits.NESTING}.")
    decoder = json.JSONDecoder(object_hook=_packed, strict=False)
    try:
        text = text.replace("\x1e", "\n").strip()  # GeoJSON lines may each start with this mark
        value, end = decoder.raw_decode(text)
        values = [value]
        while end < len(text):
            if not (isinstance(value, dict) and (gap := _NEW_LINE.match(text, end))):
                raise json.JSONDecodeError("Extra data", text, end)
            value, end = decoder.raw_decode(text, gap.end())
            values.append(value)
        return values if len(values) > 1 else value
    except json.JSONDecodeError as error:
        raise InputError(
            f"The JSON is broken or cut short at line {error.lineno}, column {error.colno}: "
            f"{error.msg.removesuffix(' at')}. Export it again."
        ) from None
    except (ValueError, RecursionError):
        raise InputError("It holds a value too long or too deep to read.") from None


def _depth(text: str) -> int:
    data = re.sub(rb"\\.", b"", text.encode("utf-8", "replace"))
    marks = np.frombuffer(data.translate(None, _NOT_STRUCTURE), dtype=np.uint8)
    quoted = np.logical_xor.accumulate(marks == ord('"'))
    step = np.zeros(256, dtype=np.int8)
    step[list(b"[{")], step[list(b"]}")] = 1, -1
    return int(np.cumsum(step[marks[~quoted]], dtype=np.int32).max(initial=0))


def _packed(members: dict[str, Any]) -> dict[str, Any]:
    if "coordinates" in members:
        kind, rows = members.get("type"), members["coordinates"]
        if kind == "LineString":
            members["coordinates"] = _as_array(rows)
        elif kind == "MultiLineString" and isinstance(rows, list):
            members["coordinates"] = [_as_array(part) for part in rows]
    return members


def _as_array(rows: Any) -> Any:
    try:
        if set(map(len, rows)) == {2}:
            return np.fromiter(chain.from_iterable(rows), float, 2 * len(rows)).reshape(-1, 2)
        return np.array([row[:2] for row in rows], dtype=float)
    except (TypeError, ValueError, KeyError, OverflowError):
        return rows
