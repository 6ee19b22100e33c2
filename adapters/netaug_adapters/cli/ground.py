"""The options of a plan on the ground."""

from dataclasses import fields
from typing import Annotated

import typer

from netaug.errors import InputError
from netaug.model.buildable import Buildable

PANEL = "On the ground"


def ground_options(
    buildable: Annotated[
        bool,
        typer.Option(
            "--buildable",
            help="Plan on the ground: route the links, splice them into existing cable, and "
            "survive one dig anywhere.",
            rich_help_panel=PANEL,
        ),
    ] = False,
    splice_cost: Annotated[
        float | None,
        typer.Option(
            metavar="X",
            help="The cost of ending a link at a new splice.",
            show_default="that of 0.1 to 1 km of cable, by the map's scale",
            rich_help_panel=PANEL,
        ),
    ] = None,
    sea_factor: Annotated[
        float,
        typer.Option(
            metavar="X", help="A km on water costs this many times as much.", rich_help_panel=PANEL
        ),
    ] = Buildable.sea_factor,
    abroad_factor: Annotated[
        float,
        typer.Option(
            metavar="X", help="A km abroad costs this many times as much.", rich_help_panel=PANEL
        ),
    ] = Buildable.abroad_factor,
    countries: Annotated[
        str | None,
        typer.Option(
            metavar="NA,BW",
            help="The countries that are home, by their two-letter codes.",
            show_default="those that the network serves",
            rich_help_panel=PANEL,
        ),
    ] = None,
    offer_planned: Annotated[
        bool,
        typer.Option(
            "--offer-planned",
            help="Choose among the map's own unbuilt spans, along their drawn routes.",
            rich_help_panel=PANEL,
        ),
    ] = False,
) -> Buildable | None:
    options = Buildable(
        splice_cost=splice_cost,
        sea_factor=sea_factor,
        abroad_factor=abroad_factor,
        countries=countries or (),
        offer_planned=offer_planned,
    )
    if buildable:
        return options
    for own in fields(options):
        if getattr(options, own.name) != getattr(Buildable(), own.name):
            raise InputError(f"`{own.name}` needs `buildable`. Give both.")
    return None
