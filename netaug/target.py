"""What a plan must achieve."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class Target:
    """Any `k` - 1 spans may be cut and all sites stay connected.

    With `islands` = "separate" that holds within each of today's pieces.
    """

    k: int | Literal["next"] = 2
    islands: Literal["join", "separate"] = "join"
