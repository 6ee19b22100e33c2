"""The options that say which links may be built, and how to search among them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

import typer

from netaug.errors import InputError
from netaug.model.costs import Costs
from netaug.solvers.bundle.parameters import Bundle

LINKS, SEARCH, PAPER = "Links and costs", "Search", "The paper's method (--method bundle)"


@dataclass(frozen=True)
class Offering:
    candidates: Path | None
    costs: Costs
    allow_parallel: bool
    currency: str | None


@dataclass(frozen=True)
class Searching:
    method: Literal["auto", "bundle", "fast"] | Bundle
    time_limit: float
    gap: float


def offering_options(
    candidates: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="The only links allowed: a source,target,cost table or a layer of lines.",
            rich_help_panel=LINKS,
        ),
    ] = None,
    cost: Annotated[
        Literal["distance", "unit"],
        typer.Option(help="Price links by length, or at 1 each.", rich_help_panel=LINKS),
    ] = "distance",
    cost_per_km: Annotated[
        float | None, typer.Option(metavar="X", help="The cost of a km.", rich_help_panel=LINKS)
    ] = None,
    fixed_cost: Annotated[
        float, typer.Option(metavar="X", help="Added to every link's cost.", rich_help_panel=LINKS)
    ] = 0.0,
    currency: Annotated[
        str | None,
        typer.Option(metavar="EUR", help="The unit of the prices.", rich_help_panel=LINKS),
    ] = None,
    allow_parallel: Annotated[
        bool,
        typer.Option(
            "--allow-parallel", help="Let a link double an existing span.", rich_help_panel=LINKS
        ),
    ] = False,
) -> Offering:
    return Offering(
        candidates,
        Costs(model=cost, per_km=cost_per_km, fixed=fixed_cost),
        allow_parallel,
        currency,
    )


def searching_options(
    method: Annotated[
        Literal["auto", "bundle", "fast"],
        typer.Option(
            help="auto proves the cheapest plan, bundle is the paper's, fast is within a factor 2.",
            rich_help_panel=SEARCH,
        ),
    ] = "auto",
    time_limit: Annotated[
        float,
        typer.Option(
            metavar="SECONDS", help="Then stop with the best plan.", rich_help_panel=SEARCH
        ),
    ] = 60,
    gap: Annotated[
        float,
        typer.Option(
            metavar="SHARE",
            help="Stop once proved this close to the cheapest: 0.01 is 1%.",
            rich_help_panel=SEARCH,
        ),
    ] = 0.0,
    epsilon: Annotated[
        float | None,
        typer.Option(
            metavar="E",
            help="The accuracy.",
            show_default=str(Bundle.epsilon),
            rich_help_panel=PAPER,
        ),
    ] = None,
    max_cost_ratio: Annotated[
        float | None,
        typer.Option(
            metavar="M",
            help="Bucket costs into the range 1 to M.",
            show_default="as wide as the costs",
            rich_help_panel=PAPER,
        ),
    ] = None,
    piece_cost: Annotated[
        float | None,
        typer.Option(
            metavar="A",
            help="Split where both sides cost this. Below the default there is no guarantee.",
            show_default="4M/E^2",
            rich_help_panel=PAPER,
        ),
    ] = None,
) -> Searching:
    if method == "bundle":
        epsilon = Bundle.epsilon if epsilon is None else epsilon
        settings = Bundle(epsilon=epsilon, max_cost_ratio=max_cost_ratio, piece_cost=piece_cost)
        return Searching(settings, time_limit, gap)
    if (epsilon, max_cost_ratio, piece_cost) != (None, None, None):
        raise InputError("--epsilon, --max-cost-ratio and --piece-cost need --method bundle.")
    return Searching(method, time_limit, gap)
