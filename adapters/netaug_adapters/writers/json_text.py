"""JSON with a line for each record, which is quick to write and easy to compare."""

import json
import re
from collections.abc import Mapping

_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
# Legal in JSON, but a terminal would obey them, or UTF-8 cannot hold them.
_UNSAFE = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def json_bytes(document: Mapping[str, object]) -> bytes:
    members = (f"  {_encode(key)}: {_member(value)}" for key, value in document.items())
    text = "{\n" + ",\n".join(members) + "\n}\n"
    return _UNSAFE.sub(lambda match: f"\\u{ord(match[0]):04x}", text).encode()


def _member(value: object) -> str:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n    " + ",\n    ".join(map(_encode, value)) + "\n  ]"
    return _encode(value)
