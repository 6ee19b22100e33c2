"""The options that say what a plan must achieve."""

from typing import Annotated, Any, Literal

import typer

from netaug.target import Target

TARGET = "Target"


def target_options(
    connectivity: Annotated[
        str,
        typer.Option(
            "-k",
            "--connectivity",
            metavar="N|next",
            help="Stay connected after any N - 1 cuts. next is one more than today.",
            rich_help_panel=TARGET,
        ),
    ] = "2",
    islands: Annotated[
        Literal["join", "separate"],
        typer.Option(
            help="Join the network's pieces, or protect each on its own.", rich_help_panel=TARGET
        ),
    ] = "join",
) -> Target:
    return Target(k=parse_connectivity(connectivity), islands=islands)


def parse_connectivity(text: str) -> Any:
    """A number if the text is one. `Target` judges the rest."""
    try:
        return int(text)
    except ValueError:
        return text.strip().lower()
