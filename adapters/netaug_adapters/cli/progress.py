"""A live line of cost, bound and gap while the search runs."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from netaug.solvers.control import Progress


@contextmanager
def live_progress(objective: str = "cost") -> Iterator[Callable[[Progress], None] | None]:
    """A listener that draws on stderr, or None where that is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console

    columns = (progress.SpinnerColumn(), progress.TimeElapsedColumn(), "{task.description}")
    console = Console(stderr=True)
    with progress.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Finding a first plan")

        def show(now: Progress) -> None:
            figures = (
                f"{objective} {now.cost:,.2f}  bound {now.lower_bound:,.2f}  within {now.gap:.2%}"
            )
            bar.update(task, description=f"{figures}  (Ctrl-C keeps this plan)")

        yield show
