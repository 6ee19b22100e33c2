"""What a planner should know of the hubs, or of the sites that look like hubs."""

import re

import numpy as np

from netaug.model.attributes import members, plain
from netaug.model.hubs import hub_numbers, reaching
from netaug.model.network import Network
from netaug.model.notices import Notice, counted, notice
from netaug.model.site_lookup import protected
from netaug.model.target import Target

_KIND_KEYS = {"type", "types", "role", "kind", "category", "class", "function", "nodetype"}
_HUB_KIND = re.compile(
    r"landing|gateway|border ?crossing|exchange|peering|^(cls|ixp?|core|hub)$", re.IGNORECASE
)
_HUB_NAME = re.compile(r"landing (station|point)|border crossing|internet exchange", re.IGNORECASE)
_HUB_ACRONYM = re.compile(r"\b(CLS|IXP)\b")
# A kind that most sites have is no mark of a hub.
_LARGEST_SHARE = 0.5
# The suggestion is for maps that a person reads, and must not slow a huge plan.
_MOST_SITES = 50_000


def hub_notices(network: Network, target: Target) -> tuple[Notice, ...]:
    """Say what the hubs leave out, or suggest some if none is given."""
    if not target.hubs:
        return _likely_hubs(network)
    return _left_apart(network, target) + _only_hub(network, target)


def _left_apart(network: Network, target: Target) -> tuple[Notice, ...]:
    if target.islands != "separate":
        return ()
    served = reaching(len(network.sites), network.arrays.ends, hub_numbers(network, target.hubs))
    apart = np.flatnonzero(protected(network, target.protect) & ~served)
    return notice(
        "no-hub",
        "Left out {} with no route to a hub today",
        "site",
        [network.sites[site].label for site in apart.tolist()],
        "A plan without --budget or --islands separate connects them.",
        severity="warning",
    )


def _only_hub(network: Network, target: Target) -> tuple[Notice, ...]:
    if len(target.hubs) > 1 or target.survive != "site":
        return ()
    hub = network.sites[hub_numbers(network, target.hubs)[0]]
    message = f"{hub.label!r} is the only hub, so no plan survives its loss. Add one to --hubs."
    return (Notice("only-hub", message),)


def _likely_hubs(network: Network) -> tuple[Notice, ...]:
    if len(network.sites) > _MOST_SITES:
        return ()
    by_kind: dict[str, list[str]] = {}
    by_name = []
    for site in network.sites:
        for key, value in site.attributes.items():
            if plain(key) in _KIND_KEYS:
                for kind in filter(_HUB_KIND.search, members(value)):
                    by_kind.setdefault(f"{key}={kind}", []).append(site.label)
        if _HUB_NAME.search(site.name) or _HUB_ACRONYM.search(site.name):
            by_name.append(site.label)
    if by_name:
        by_kind[by_name[0] if len(by_name) == 1 else "SITES"] = by_name
    most = _LARGEST_SHARE * len(network.sites)
    rare = {option: labels for option, labels in by_kind.items() if len(labels) <= most}
    if not rare:
        return ()
    option = min(rare, key=lambda option: ("=" not in option, "landing" not in option.lower()))
    labels = rare[option]
    shown = f'"{option}"' if " " in option else option
    message = (
        f"The map marks {counted(len(labels), 'likely hub')} "
        f"({'such as ' if len(labels) > 1 else ''}{labels[0][:80]}). If each site need only reach "
        f"one, --hubs {shown} plans for that, and gives hours of downtime."
    )
    return (Notice("likely-hubs", message, tuple(labels)),)
