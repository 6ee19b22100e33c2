"""The network as a graph, with a node at each point where a link may end."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from netaug.arrays import Floats, Ints, Mask
from netaug.candidates.ground.chart import Chart, End
from netaug.model.hubs import hub_numbers
from netaug.model.notices import counted
from netaug.planning.ground.job import Job, Run
from netaug.solvers.cuts.graph import Graph
from netaug.solvers.pools.links import Links

FIRST_RUN_KEY = 1 << 40  # above the key of any pair of nodes


class Layout:
    """Its nodes are the sites, then the other `ends`, and last a root that feeds any hubs.

    Its edges are the pieces of the spans, and then the root's. By edge, `span` is its span or -1,
    and `stretch` says where on that it starts and stops.
    """

    def __init__(self, job: Job, ends: Iterable[End], runs: Sequence[Run]) -> None:
        self.job, self.runs = job, runs
        network, chart = job.network, job.chart
        sites = len(network.sites)
        every = [*ends, *(end for run in runs for end in (run.source, run.target))]
        others = list(dict.fromkeys(end for end in every if end.site < 0))
        self.ends = [*map(chart.site_end, range(sites)), *others]
        self._node_of = {end: sites + number for number, end in enumerate(others)}
        self.points: Floats = np.array([end.point for end in self.ends])
        rows = self._pieces(others)
        hubs = hub_numbers(network, job.target.hubs).tolist()
        root = len(self.ends)
        # No number of cuts that the target counts may part a hub from the root.
        rows += [(root, hub, -1, 0.0, 0.0) for hub in hubs for _ in range(int(job.target.k) + 1)]
        table = np.array(rows, dtype=float).reshape(-1, 5)
        u, v, self.span = table[:, :3].T.astype(np.int64)
        self.stretch = table[:, 3:]
        self.graph = Graph(root + bool(hubs), u, v)

    @property
    def in_words(self) -> str:
        splices = len(self.ends) - len(self.job.network.sites)
        return f"the sites and {counted(splices, 'splice point')}"

    def node_of(self, end: End) -> int:
        return end.site if end.site >= 0 else self._node_of[end]

    def links(self, runs: Sequence[Run]) -> Links:
        """Return runs between these ends as links, with keys by their place in the list."""
        ends = [(self.node_of(run.source), self.node_of(run.target)) for run in runs]
        u, v = np.array(ends, dtype=np.int64).reshape(-1, 2).T
        return Links(FIRST_RUN_KEY + np.arange(len(runs)), u, v, np.zeros(len(runs)))

    @cached_property
    def piece_of(self) -> Ints:
        """By node, a number that a link's two ends must share."""
        return self.graph.pieces() * (self.job.target.islands == "separate")

    @cached_property
    def group(self) -> Ints:
        """By node, a number shared by those that must stay connected, or -1."""
        wanted = np.zeros(self.graph.nodes, dtype=bool)
        wanted[: len(self.job.wanted)] = self.job.wanted
        wanted[len(self.ends) :] = True
        return np.where(wanted, self.piece_of, -1)

    @cached_property
    def is_open(self) -> Mask:
        """By end, whether a dig there takes every link that ends there."""
        sheltered = np.zeros(len(self.ends), dtype=bool)
        sheltered[: len(self.job.wanted)] = self.job.chart.sheltered
        return np.asarray(~sheltered & ~np.isnan(self.points[:, 0]))

    @cached_property
    def edge_lines(self) -> Any:
        """By edge, the shapely line that a dig can cut, or None."""
        chart, lines = self.job.chart, np.full(len(self.span), None)
        for edge, span in enumerate(self.span.tolist()):
            if span >= 0 and (line := chart.lines[span]):
                first, last = chart.exposed_spans[span]
                start, stop = self.stretch[edge]
                lines[edge] = line.between(max(first, start), min(last, stop))
        return lines

    def _pieces(self, others: list[End]) -> list[tuple[int, int, int, float, float]]:
        stops = defaultdict(list)
        for end in others:
            stops[end.span].append((end.along, self._node_of[end]))
        rows = []
        for span, (source, target) in enumerate(self.job.network.arrays.ends.tolist()):
            line = self.job.chart.lines[span]
            marks = [(0.0, source), *sorted(stops[span]), (line.length if line else 0.0, target)]
            rows += [(u, v, span, start, stop) for (start, u), (stop, v) in pairwise(marks)]
        return rows


def exposed_line(chart: Chart, run: Run) -> Any:
    """Return what a dig can cut of a run. Until it is laid, that is its unsheltered ends."""
    if run.line is None:
        ends = [end for end in (run.source, run.target) if not chart.shelters(end.site)]
        return shapely.multipoints([end.point for end in ends]) if ends else None
    start, stop = chart.exposed(run.line, run.source.site, run.target.site)
    if stop <= start and not (chart.shelters(run.source.site) and chart.shelters(run.target.site)):
        return shapely.Point(run.source.point)
    return run.line.between(start, stop)
