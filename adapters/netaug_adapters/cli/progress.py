"""Cost, bound and gap while the search runs, for a terminal or for a program that started it."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path

from netaug.solvers.control import Progress, stop_searches
from netaug_adapters.cli.terminal import tell

Listener = Callable[[Progress], None]

# A program names a file in this variable, and creates it to stop the search. On Windows it could
# send no Ctrl-C to a process without a console.
STOP_FILE = "NETAUG_STOP_FILE"
_SECONDS_BETWEEN_LINES, _SECONDS_BETWEEN_LOOKS = 2.0, 0.1


def live_progress(objective: str = "cost") -> AbstractContextManager[Listener | None]:
    """A listener that writes to stderr, or None where nobody is watching."""
    if stop_file := os.environ.get(STOP_FILE):
        return _for_a_program(objective, Path(stop_file))
    return _for_a_terminal(objective) if sys.stderr.isatty() else nullcontext()


def _figures(objective: str, now: Progress) -> str:
    return f"{objective} {now.cost:,.2f}  bound {now.lower_bound:,.2f}  within {now.gap:.2%}"


@contextmanager
def _for_a_terminal(objective: str) -> Iterator[Listener]:
    from rich import progress
    from rich.console import Console

    columns = (progress.SpinnerColumn(), progress.TimeElapsedColumn(), "{task.description}")
    console = Console(stderr=True)
    with progress.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Finding a first plan")

        def show(now: Progress) -> None:
            bar.update(task, description=f"{_figures(objective, now)}  (Ctrl-C keeps this plan)")

        yield show


@contextmanager
def _for_a_program(objective: str, stop_file: Path) -> Iterator[Listener]:
    finished, next_line_at = threading.Event(), 0.0

    def watch() -> None:
        while not finished.wait(_SECONDS_BETWEEN_LOOKS):
            if stop_file.exists():
                stop_searches()

    def show(now: Progress) -> None:
        nonlocal next_line_at
        if time.monotonic() >= next_line_at:
            next_line_at = time.monotonic() + _SECONDS_BETWEEN_LINES
            tell(f"Progress: {_figures(objective, now)}")

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield show
    finally:
        finished.set()
