"""A plan while it is being laid: which cables each link must keep clear of."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from netaug.arrays import Ints, components
from netaug.candidates.ground.detours import CLEARANCE, zone_round
from netaug.planning.ground.hazards import worst_digs
from netaug.planning.ground.job import Job, Run
from netaug.planning.ground.layout import Layout, exposed_line
from netaug.planning.ground.shelters import NEAR, Shelters
from netaug.solvers.cuts.forest import Forest

# In corridor widths.
ALONGSIDE = 6.0  # a link that keeps by a cable for longer runs along it, and does not just cross
OWN_END = 2.0  # within this, a link is still leaving the cable that it is spliced into


@dataclass(frozen=True)
class Obstacle:
    """A link keeps out of the `zone`, which lies round some or all of the `cable`.

    If one dig there would be `fatal`, crossing it is dear. `onwards` is 1 or -1 where the link is
    the only other way across this piece of a span: the way along it to the link's target.
    A zone round the cable's sheltered end has that `site`.
    """

    cable: int
    zone: Any
    fatal: bool
    onwards: int = 0
    site: int = -1


class Sketch:
    """Its cables are the layout's edges and then the runs. `lines` has what a dig cuts of each."""

    def __init__(self, job: Job, runs: Sequence[Run]) -> None:
        self.job, self.runs = job, list(runs)
        self.layout = layout = Layout(job, (), runs)
        links = layout.links(runs)
        self._graph = layout.graph.plus(links.u, links.v)
        self.first_run = len(layout.span)
        own = np.array([exposed_line(job.chart, run) for run in runs], dtype=object)
        self.lines = np.concatenate([layout.edge_lines, own])
        self.shelters = Shelters(layout, runs)
        self._wanted = np.flatnonzero(layout.group >= 0)

    def lay(self, number: int, run: Run) -> None:
        """Give a run its line. Its ends must be as they were."""
        self.runs[number] = run
        self.lines[self.first_run + number] = exposed_line(self.job.chart, run)
        self.shelters.add(self.first_run + number, run)

    def relied_on(self, number: int, window: Any) -> list[Obstacle]:
        """Return the cables whose cut, with this run's, would part sites."""
        graph, own = self._graph, self.first_run + number
        ends = np.column_stack([graph.u, graph.v])
        source, target = ends[own]
        ends[own] = source
        forest = Forest.of(graph.nodes, ends)
        start, end = forest.node_of[[source, target]]
        if forest.top[start] != forest.top[end] or self.job.target.corridor is None:
            return []
        on_path = forest.tree.coverage(np.array([start]), np.array([end])) > 0
        parting = np.minimum(*forest.sides(1.0 * (self.layout.group >= 0))) > 0
        obstacles = []
        for edge in np.flatnonzero(on_path & parting & forest.bridges).tolist():
            cable = int(forest.row_of[edge])
            if (line := self._within(cable, window)) is not None:
                target_below = edge <= end < forest.tree.stop[edge]
                onwards = 1 if (forest.node_of[graph.v[cable]] == edge) == target_below else -1
                zone = zone_round([line], CLEARANCE * self.job.chart.width)
                obstacles.append(Obstacle(cable, zone, True, onwards * (cable < self.first_run)))
        shelters = self.shelters
        relied_on = np.isin(shelters.cable, forest.row_of[on_path & parting & forest.bridges])
        relied_on &= shelters.foreign_to(self.runs[number])
        relied_on[relied_on] = shapely.intersects(window, shelters.lines[relied_on])
        return obstacles + [
            self._at_site(stretch) for stretch in np.flatnonzero(relied_on).tolist()
        ]

    def conflicts(self, number: int, runs: Sequence[Run], window: Any) -> list[Obstacle]:
        """Return what these runs, in the place of that one, come too near."""
        width = self.job.chart.width
        obstacles = []
        for run in runs:
            line = self._to_keep_clear(run)
            if line is None or line.is_empty:
                continue
            strip = shapely.buffer(line, NEAR * width, quad_segs=4)
            shapely.prepare(strip)
            near = np.flatnonzero(shapely.intersects(strip, self.lines))
            near = near[near != self.first_run + number]
            parts = shapely.intersection(self.lines[near], strip)
            for cable in near[shapely.length(parts) > ALONGSIDE * width].tolist():
                zone = zone_round([self._within(cable, window)], CLEARANCE * width)
                obstacles.append(Obstacle(cable, zone, fatal=False))
            own = np.array([self.first_run + number])
            may_be_fatal = self._spread(np.append(near, own)) > self._spread(own)
            if may_be_fatal and self.job.target.corridor is not None:
                obstacles += self._fatal_digs(number, line, near, parts, window)
            for stretch in self.shelters.passed_by(run, line) if self.job.target.corridor else ():
                cable = self.shelters.cable[[stretch]]
                if cable[0] != own[0] and self._is_fatal(number, cable):
                    obstacles.append(self._at_site(stretch))
        return obstacles

    def _at_site(self, stretch: int) -> Obstacle:
        shelters = self.shelters
        zone = zone_round([shelters.lines[stretch]], CLEARANCE * self.job.chart.width)
        return Obstacle(int(shelters.cable[stretch]), zone, True, site=int(shelters.site[stretch]))

    def _to_keep_clear(self, run: Run) -> Any:
        chart = self.job.chart
        line = exposed_line(chart, run)
        if line is None or not self.job.is_budgeted:
            return line
        # Under a budget a link may end on cable that stays weak, and no line helps that spot.
        ends = [end.point for end in (run.source, run.target) if not chart.shelters(end.site)]
        reach = shapely.multipoints(ends).buffer(OWN_END * chart.width) if ends else None
        return line if reach is None else line.difference(reach)

    def _fatal_digs(
        self, number: int, line: Any, near: Ints, parts: Any, window: Any
    ) -> Iterator[Obstacle]:
        width = self.job.chart.width
        for taken in worst_digs(np.append(parts, line), width)[0].toarray():
            cables = near[taken[:-1]]
            if taken[-1] and self._is_fatal(number, cables):
                cables = self._fewest(number, cables)
                reaches = [zone_round([self._within(one, window)], 0.55 * width) for one in cables]
                centres = shapely.intersection_all(reaches)
                if not centres.is_empty:
                    zone = zone_round([centres], (CLEARANCE - 0.55) * width)
                    yield Obstacle(int(cables[0]), zone, fatal=True)

    def _fewest(self, number: int, cables: Ints) -> Ints:
        for cable in cables.tolist():
            if self._is_fatal(number, cables[cables != cable]):
                cables = cables[cables != cable]
        return cables

    def _is_fatal(self, number: int, cables: Ints) -> bool:
        """Tell whether losing the run with these cables parts more sites than losing either."""
        if not len(cables):
            return False
        own = np.array([self.first_run + number])
        both = self._spread(np.append(cables, own))
        return both > self._spread(own) and both > self._spread(cables)

    def _spread(self, lost: Ints) -> int:
        graph = self._graph
        part = components(graph.nodes, np.delete(graph.u, lost), np.delete(graph.v, lost))
        return len(np.unique(part[self._wanted]))

    def _within(self, cable: int, window: Any) -> Any:
        """Return the part of a cable that is in or near the window, or None."""
        if self.lines[cable] is None:
            return None
        bounds = np.array(window.bounds) + 3 * self.job.chart.width * np.array([-1, -1, 1, 1])
        part = shapely.clip_by_rect(self.lines[cable], *bounds)
        return None if part.is_empty else part
