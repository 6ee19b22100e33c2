"""Patterns such as *.csv, which the shells of Windows pass on as they are."""

import glob
from collections.abc import Iterable
from pathlib import Path


def expanded(paths: Iterable[Path]) -> tuple[Path, ...]:
    """Put its files in place of each pattern. One that matches none stays, to be reported."""
    return tuple(file for path in paths for file in _matches(path) or [path])


def _matches(path: Path) -> list[Path]:
    # Only * and ? are wild. Windows forbids those in a name, but allows brackets.
    if not {"*", "?"} & set(str(path)):
        return []
    pattern = str(path).replace("[", "[[]")
    files = sorted(map(Path, glob.glob(pattern)))  # noqa: PTH207 (the pattern may be absolute)
    return [path] if path in files else files
