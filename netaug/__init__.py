"""The cheapest new links that leave a network no single point of failure, with proof.

The names in `__all__` are the whole public interface. Submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from netaug.auditing import audit
from netaug.bundle.parameters import Bundle
from netaug.candidates.costs import Costs
from netaug.errors import InputError, NetaugError
from netaug.for_networkx.augmentation import k_edge_augmentation
from netaug.for_networkx.cactus import minimum_cut_cactus
from netaug.network import Candidate, Network, Site, Span
from netaug.planner import plan
from netaug.result import Audit, Link, Plan, Verdict
from netaug.rules import Rules
from netaug.target import Failures

if TYPE_CHECKING:
    from netaug_adapters.readers import read, read_candidates
    from netaug_adapters.readers.overlays import read_shapes
    from netaug_adapters.verifying import verify
    from netaug_adapters.writers import read_plan, write

__all__ = [
    "Audit",
    "Bundle",
    "Candidate",
    "Costs",
    "Failures",
    "InputError",
    "Link",
    "NetaugError",
    "Network",
    "Plan",
    "Rules",
    "Site",
    "Span",
    "Verdict",
    "audit",
    "k_edge_augmentation",
    "minimum_cut_cactus",
    "plan",
    "read",
    "read_candidates",
    "read_plan",
    "read_shapes",
    "verify",
    "write",
]

# Loaded on first use, so that the planner itself depends on no file format.
_ADAPTERS = {
    "read": "netaug_adapters.readers",
    "read_candidates": "netaug_adapters.readers",
    "read_plan": "netaug_adapters.writers",
    "read_shapes": "netaug_adapters.readers.overlays",
    "verify": "netaug_adapters.verifying",
    "write": "netaug_adapters.writers",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _ADAPTERS:
            raise AttributeError(f"module 'netaug' has no attribute {name!r}")
        return getattr(import_module(_ADAPTERS[name]), name)

    def __dir__() -> list[str]:
        return __all__
