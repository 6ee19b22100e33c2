"""The stretches of cable just outside sites. A link that passes one can be cut with it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from netaug.arrays import Ints, Mask
from netaug.planning.ground.job import Run
from netaug.planning.ground.layout import Layout

NEAR = 1.02  # corridor widths


class Shelters:
    """By stretch: its `cable`, its `site` and its line. Cables are the edges, then the runs."""

    def __init__(self, layout: Layout, runs: Sequence[Run]) -> None:
        self._chart = chart = layout.job.chart
        pieces = np.flatnonzero(layout.span >= 0)
        spans = np.arange(len(chart.lines))
        edge_at = [
            np.searchsorted(layout.span[pieces], spans),
            np.searchsorted(layout.span[pieces], spans, side="right") - 1,
        ]
        rows = [(edge_at[end][span], site, line) for span, end, site, line in chart.sheltered_spans]
        self.cable: Ints = np.array([row[0] for row in rows], dtype=np.int64)
        self.site: Ints = np.array([row[1] for row in rows], dtype=np.int64)
        self.lines = np.array([row[2] for row in rows], dtype=object)
        for cable, run in enumerate(runs, len(layout.span)):
            self.add(cable, run)

    def add(self, cable: int, run: Run) -> None:
        """Add a run's ends. Until it is laid they are points."""
        if run.line is None:
            at_sites = [end for end in (run.source, run.target) if self._chart.shelters(end.site)]
            ends = [(end.site, shapely.Point(end.point)) for end in at_sites]
        else:
            ends = self._chart.sheltered_ends(run.line, run.source.site, run.target.site)
        for site, line in ends:
            self.cable, self.site = np.append(self.cable, cable), np.append(self.site, site)
            self.lines = np.append(self.lines, line)

    def foreign_to(self, run: Run) -> Mask:
        return np.asarray((self.site != run.source.site) & (self.site != run.target.site))

    def passed_by(self, run: Run, exposed: Any) -> Ints:
        """Return the stretches at other sites that the run's exposed line comes near."""
        shapely.prepare(exposed)
        near = shapely.dwithin(exposed, self.lines, NEAR * self._chart.width)
        return np.flatnonzero(near & self.foreign_to(run))
