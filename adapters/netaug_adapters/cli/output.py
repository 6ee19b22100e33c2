"""The options that say where results go, shared by the commands."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from netaug.errors import InputError
from netaug.network import Network
from netaug.result import Result
from netaug_adapters.cli.terminal import show, show_bytes, tell
from netaug_adapters.writers import write
from netaug_adapters.writers.documents import as_json
from netaug_adapters.writers.formats import FORMATS, format_of

PANEL = "Output"

JsonFlag = Annotated[
    bool, typer.Option("--json", help="Print JSON in place of the summary.", rich_help_panel=PANEL)
]


@dataclass(frozen=True)
class Output:
    paths: tuple[Path, ...]
    json: bool

    def seconds_for(self, network: Network) -> float:
        """About how long `deliver` will take."""
        formats = [*map(format_of, self.paths), *[FORMATS[".json"]] * self.json]
        size = max(len(network.sites), len(network.spans))
        return size * sum(chosen.seconds_per_site for chosen in formats)

    def deliver(self, result: Result, summary: Iterable[str]) -> None:
        """A file that fails costs neither the other files nor what is printed."""
        if self.json:
            show_bytes(as_json(result))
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
