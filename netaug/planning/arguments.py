"""The forms in which the public functions take a network and candidates."""

import os
from collections.abc import Iterable
from dataclasses import replace

from netaug.errors import InputError
from netaug.model.network import Candidate, Network
from netaug.model.site_lookup import Chosen, chosen_hubs, chosen_sites
from netaug.model.target import Target


def as_network(given: object) -> Network:
    network = given if isinstance(given, Network) else Network.from_networkx(given)
    if not network.sites:
        raise InputError("The network has no sites.")
    return network


def with_sites(
    target: Target, network: Network, protect: Chosen | None, hubs: Chosen | None
) -> Target:
    """Return the target with these protected sites and hubs in place of its own, where given."""
    if hubs is not None:
        target = replace(target, hubs=chosen_hubs(network, hubs))
    if protect is not None:
        target = replace(target, protect=chosen_sites(network, protect, target.hubs))
    return target


def as_candidates(given: object) -> list[Candidate]:
    if isinstance(given, str | os.PathLike) or not isinstance(given, Iterable):
        raise InputError(
            f"candidates is {given!r}. Give a list of them; netaug.read_candidates opens a file."
        )
    rows = []
    for number, row in enumerate(given, 1):
        if not isinstance(row, Candidate):
            cells = list(row) if isinstance(row, Iterable) and not isinstance(row, str) else []
            if len(cells) not in (2, 3):
                raise InputError(f"Candidate {number} is {row!r}. Give (source, target, cost).")
            row = Candidate(*cells)
        rows.append(row)
    return rows
