"""Bytes to text: by the byte-order mark, the declared encoding, UTF-8, and last Windows-1252."""

import codecs
import re
from typing import NamedTuple

from netaug.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s{0,99}<\?xml[^>]{0,99}encoding\s*=\s*["']([\w.-]+)""")


class Decoded(NamedTuple):
    """`guessed` means that the file is no UTF-8 and does not say what it is."""

    text: str
    guessed: bool = False


def decode(data: bytes) -> Decoded:
    found = _decode(data)
    if "\0" in found.text.rstrip("\0"):
        raise InputError(
            "It has NUL bytes, so it is neither text nor a binary format that netaug reads."
        )
    return found._replace(text=found.text.lstrip("\ufeff").rstrip("\0\x1a"))


def _decode(data: bytes) -> Decoded:
    if wide := _wide_encoding(data):
        try:
            return Decoded(data.decode(wide))
        except UnicodeError:
            raise InputError(f"It starts as {wide.upper()} but is broken or cut short.") from None
    # A file saved again keeps its old declaration, and other text is rarely valid UTF-8.
    encodings = ["utf-8"]
    if declared := _DECLARED.match(data):
        encodings.append(declared[1].decode())
    for encoding in encodings:
        try:
            if not codecs.lookup(encoding).name.startswith(("utf-16", "utf-32", "puny", "idna")):
                return Decoded(data.decode(encoding))
        except (UnicodeError, LookupError):
            continue
    mended = data.decode("utf-8", "replace")
    broken, foreign = mended.count("\ufffd"), len(mended) - len(mended.encode("ascii", "ignore"))
    if foreign >= 3 * broken:  # UTF-8 after all, with a stray byte
        return Decoded(mended)
    try:
        return Decoded(data.decode("cp1252"), guessed=True)
    except UnicodeError:
        return Decoded(data.decode("latin-1"), guessed=True)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > min(len(data), 400) / 4 and min(even, odd) * 10 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
