"""Many links at once."""

from dataclasses import dataclass, replace

import numpy as np

from netaug.arrays import Floats, Ints, Mask, distinct, least_per_group


@dataclass(frozen=True)
class Links:
    """Arrays with one entry per link. `key` names a candidate in its pool.

    The ends `u` and `v` are sites in a pool, and tree nodes in a tree instance. A shadow is an
    entry with the key and cost of its candidate and other ends.
    """

    key: Ints
    u: Ints
    v: Ints
    cost: Floats

    def __len__(self) -> int:
        return len(self.key)

    def __getitem__(self, which: Ints | Mask | slice) -> "Links":
        return Links(self.key[which], self.u[which], self.v[which], self.cost[which])

    @classmethod
    def join(cls, *parts: "Links") -> "Links":
        nothing = np.empty(0, dtype=np.int64)
        return cls(
            np.concatenate([nothing, *(part.key for part in parts)]),
            np.concatenate([nothing, *(part.u for part in parts)]),
            np.concatenate([nothing, *(part.v for part in parts)]),
            np.concatenate([np.empty(0), *(part.cost for part in parts)]),
        )

    @property
    def total(self) -> float:
        return float(self.cost.sum())

    def mapped(self, new_end: Ints) -> "Links":
        return replace(self, u=new_end[self.u], v=new_end[self.v])

    def without_loops(self) -> "Links":
        return self[np.flatnonzero(self.u != self.v)]

    def distinct(self) -> "Links":
        return self[np.unique(self.key, return_index=True)[1]]

    def pair_codes(self) -> Ints:
        """A number that only links with the same two ends share."""
        return np.asarray((np.minimum(self.u, self.v) << 32) + np.maximum(self.u, self.v))

    def cheapest_per_pair(self) -> "Links":
        return self[least_per_group(self.pair_codes(), self.cost)]

    def best_per_end(self, score: Floats, count: int) -> Ints:
        """Positions of the links that are among the `count` lowest scores at either end."""
        best = least_per_group(np.concatenate([self.u, self.v]), np.tile(score, 2), count)
        return distinct(best % max(len(self), 1))
