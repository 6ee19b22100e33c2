"""Plain text for a terminal. Names from a file are shown as text, and never obeyed."""

import errno
import os
import re
import sys
import unicodedata
from collections.abc import Iterable, Sequence

from netaug.errors import InputError
from netaug.model.network import Network
from netaug.model.notices import Notice
from netaug_adapters.wording import relabelled

# Control characters, those that reorder the rest of a line, and lone surrogates.
_OBEYED = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
# A wider cell pushes the rest of its own row along, and leaves the other rows alone.
_WIDEST_COLUMN = 64


def harmless(text: str) -> str:
    return _OBEYED.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def show(lines: Iterable[str]) -> None:
    text = "".join(f"{harmless(line)}\n" for line in lines)
    show_bytes(text.encode(sys.stdout.encoding or "utf-8", "backslashreplace"))


def show_bytes(data: bytes) -> None:
    try:
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
    except OSError as error:
        # Python would otherwise try again as it exits, and fail aloud.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        # A closed pipe means that `head` has seen enough, which must not change the exit code.
        if not _is_closed_pipe(error):
            raise InputError(f"Standard output cannot be written: {error.strerror}.") from None


def _is_closed_pipe(error: OSError) -> bool:
    on_windows = sys.platform == "win32"
    return isinstance(error, BrokenPipeError) or (on_windows and error.errno == errno.EINVAL)


def tell(message: str) -> None:
    print(harmless(message), file=sys.stderr)


def tell_notices(notices: Iterable[Notice], network: Network | None = None) -> None:
    """Print the warnings, and then the notes."""
    for notice in sorted(notices, key=lambda notice: notice.severity != "warning"):
        tell(f"{notice.severity.capitalize()}: {relabelled(notice.message, network)}")


def table(rows: Sequence[Sequence[str]], align: str) -> list[str]:
    """`align` has a < or a > for each column."""
    cells = [[harmless(cell) for cell in row] for row in rows]
    widths = [min(max(map(_width, column)), _WIDEST_COLUMN) for column in zip(*cells, strict=True)]

    def padded(cell: str, side: str, width: int) -> str:
        padding = " " * (width - _width(cell))
        return cell + padding if side == "<" else padding + cell

    return ["  ".join(map(padded, row, align, widths)).rstrip() for row in cells]


def _width(text: str) -> int:
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
    )
