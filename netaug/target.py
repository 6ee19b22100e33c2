"""What a plan must achieve."""

import operator
from dataclasses import dataclass
from typing import Literal

from netaug.errors import InputError

# Far above any real need, so more is a slip of the hand.
LARGEST_K = 1000


@dataclass(frozen=True, kw_only=True)
class Target:
    """Any `k` - 1 spans may be cut and all sites stay connected.

    With `islands` = "separate" that holds within each of today's pieces.
    "next" is one more than today's connectivity; a plan records the number that it stood for.
    """

    k: int | Literal["next"] = 2
    islands: Literal["join", "separate"] = "join"

    def __post_init__(self) -> None:
        if self.islands not in ("join", "separate"):
            raise InputError(f"--islands is {self.islands!r}. Use join or separate.")
        if self.k == "next":
            return
        whole = hasattr(self.k, "__index__") and not isinstance(self.k, bool)
        if not (whole and 1 <= self.k <= LARGEST_K):
            raise InputError(
                f"-k is {self.k!r}. Use a whole number from 1 to {LARGEST_K}, or next. "
                "With -k 2 the network survives any one cut, and with -k 3 any two."
            )
        object.__setattr__(self, "k", operator.index(self.k))
