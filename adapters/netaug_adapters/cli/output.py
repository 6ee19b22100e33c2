"""The options that say where results go, shared by the commands."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from netaug.errors import InputError
from netaug.result import Plan
from netaug_adapters.cli.terminal import show, show_bytes, tell
from netaug_adapters.writers import write
from netaug_adapters.writers.formats import FORMATS
from netaug_adapters.writers.json_text import json_bytes

PANEL = "Output"

JsonFlag = Annotated[
    bool, typer.Option("--json", help="Print JSON in place of the summary.", rich_help_panel=PANEL)
]


@dataclass(frozen=True)
class Output:
    paths: tuple[Path, ...]
    json: bool

    def deliver(
        self, result: Plan, summary: Iterable[str], document: Callable[[], Mapping[str, object]]
    ) -> None:
        """A file that fails costs neither the other files nor what is printed."""
        if self.json:
            show_bytes(json_bytes(document()))
        else:
            show(summary)
        failures = []
        for path in self.paths:
            try:
                write(result, path)
                tell(f"Wrote {path}")
            except InputError as error:
                failures.append(str(error))
        if failures:
            raise InputError(" ".join(failures))


def output_options(
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help=f"Write this file; repeat it for several. One of {' '.join(FORMATS)}",
            readable=False,
            rich_help_panel=PANEL,
        ),
    ] = None,
    json: JsonFlag = False,
) -> Output:
    return Output(tuple(dict.fromkeys(output or ())), json)
