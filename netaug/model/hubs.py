"""Hubs as numbers. They are joined beyond the map, so they act as one site."""

from collections.abc import Sequence

import numpy as np

from netaug.arrays import Ints, Mask, components
from netaug.model.network import Network
from netaug.model.site_lookup import SiteFinder, protected
from netaug.model.target import Target


def hub_numbers(network: Network, hubs: Sequence[str]) -> Ints:
    """Return the site number of each hub."""
    finder = SiteFinder(network)
    return np.array([finder.find(hub, "The plan's hubs") for hub in hubs], dtype=np.int64)


def ties(sites: Ints, copies: int = 1) -> Ints:
    """Return the ends of imaginary cables, `copies` from the first site to each of the others."""
    others = np.repeat(sites[1:], copies)
    return np.column_stack([np.repeat(sites[:1], len(others)), others])


def merged(sites: int, hubs: Ints) -> Ints:
    """Number the sites anew, without gaps, so that all the hubs are 0."""
    if not len(hubs):
        return np.arange(sites)
    ordinary = np.ones(sites, dtype=bool)
    ordinary[hubs] = False
    return np.where(ordinary, np.cumsum(ordinary), 0)


def reaching(sites: int, ends: Ints, hubs: Ints) -> Mask:
    """Return, by site, whether the cables with these ends lead from it to a hub."""
    piece = components(sites, *np.concatenate([ends, ties(hubs)]).T)
    return np.asarray(piece == piece[hubs[0]])


def demanded(network: Network, target: Target) -> Mask:
    """Return, by site, whether the target keeps it connected to the other such sites.

    Those are the protected sites and the hubs. Where pieces stay separate, one that has no hub
    cannot reach any, and is left out.
    """
    wanted = protected(network, target.protect)
    if not target.hubs:
        return wanted
    hubs = hub_numbers(network, target.hubs)
    wanted[hubs] = True
    if target.islands == "separate":
        wanted &= reaching(len(wanted), network.arrays.ends, hubs)
    return wanted
