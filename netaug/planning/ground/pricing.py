"""What a link between two nodes of a layout costs, and whether it is allowed at all."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from netaug.arrays import Floats, Ints, Mask
from netaug.planning.ground.job import Run
from netaug.planning.ground.layout import Layout

# A link that could not be laid rules out those whose ends are both this near its own, in widths.
ALIKE = 4.0


class PriceList:
    def __init__(self, layout: Layout, failed: Sequence[Run]) -> None:
        self._layout, self._failed, job = layout, failed, layout.job
        self._at_end = job.splice_cost * np.array([end.span >= 0 for end in layout.ends])
        degree = layout.graph.degrees()[: len(layout.ends)]
        located = ~np.isnan(layout.points[:, 0])
        # A lone point that is no customer is nowhere to end a link.
        self.usable = located & ((degree > 0) | (layout.group[: len(degree)] >= 0))
        points = np.nan_to_num(layout.points)
        self.usable &= ~job.terrain.bars(points, points)

    def cost(self, u: Ints, v: Ints, weighted_metres: Floats) -> Floats:
        """Return each link's cost, or infinity where it is not allowed."""
        job, piece_of = self._layout.job, self._layout.piece_of
        allowed = np.isfinite(weighted_metres) & (piece_of[u] == piece_of[v])
        for one, other in self._barred:
            allowed &= ~((one[u] & other[v]) | (one[v] & other[u]))
        cable = job.per_metre * np.where(allowed, weighted_metres, 0)
        return np.where(
            allowed, job.costs.fixed + cable + self._at_end[u] + self._at_end[v], np.inf
        )

    @cached_property
    def _barred(self) -> list[tuple[Mask, Mask]]:
        """Pairs of sets of ends between which no link may run."""
        job, points = self._layout.job, self._layout.points

        def near(point: Floats) -> Mask:
            return np.asarray(np.hypot(*(points - point).T) <= ALIKE * job.chart.width)

        barred = [(near(run.source.point), near(run.target.point)) for run in self._failed]
        if job.forbidden:
            # A splice just outside a site would otherwise stand in for it.
            named = np.union1d(np.flatnonzero(job.wanted), job.forbidden)
            named = named[job.network.arrays.located[named]]
            home = named[KDTree(points[named]).query(np.nan_to_num(points))[1]]
            home[named] = named
            barred += [(home == one, home == other) for one, other in job.forbidden]
        return barred
