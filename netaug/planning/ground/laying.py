"""Giving each chosen link its line, clear of the cables that it must not fail with."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

import shapely

from netaug.arrays import Floats
from netaug.candidates.ground.chart import End
from netaug.model.flat_line import Polyline
from netaug.planning.ground.job import Job, Run
from netaug.planning.ground.layout import Layout
from netaug.planning.ground.sketch import Obstacle, Sketch
from netaug.solvers.pools.links import Links
from netaug.solvers.pools.pool import Pool

ATTEMPTS = 5
# A link is laid within its guide's box, widened by this share of its length and so many widths.
ROOM_SHARE, ROOM_WIDTHS = 0.5, 15


class Offer(NamedTuple):
    """The links between a layout's ends, a few to start from, each one's way, and all in words."""

    pool: Pool
    seeds: Links
    guide: Callable[[int, int], Floats]
    scope: str


class Ways(Protocol):
    """Where links can run. They can be `bridged` if a fatal crossing can be mended beside it."""

    bridged: bool

    def ends(self, spots: Floats | None) -> list[End]:
        """Return the splices on offer: at first, or to mend the digs at these spots."""

    def offer(self, layout: Layout, failed: Sequence[Run]) -> Offer:
        """Price the links between the layout's ends, bar those that could not be laid."""

    def guide(self, source: End, target: End) -> Floats | None:
        """Return the cheapest way between two sites, if there is one."""

    def route(
        self, sketch: Sketch, run: Run, guide: Floats, obstacles: Sequence[Obstacle], window: Any
    ) -> list[Run] | None:
        """Lay a run round the obstacles, as one link or as several with crossovers."""


def lay(
    job: Job,
    ways: Ways,
    built: Sequence[Run],
    chosen: Sequence[tuple[Run, Floats]],
    *,
    strict: bool,
) -> tuple[list[Run], list[Run]]:
    """Lay each chosen run near its guide, the shortest first, as those have the least choice.

    Returns all that are then built, and those that failed to keep clear of some fatal dig.
    Those are built all the same, unless `strict`.
    """
    chosen = sorted(chosen, key=lambda pair: Polyline(pair[1]).length)
    sketch, failed = Sketch(job, [*built, *(run for run, _ in chosen)]), []
    for run, guide in chosen:
        number = sketch.runs.index(run)
        runs, is_clear = lay_one(sketch, ways, number, guide)
        too_long = any(one.line and one.line.length > job.max_metres for one in runs)
        if too_long or not is_clear:
            failed.append(run)
        if too_long or (strict and not is_clear):
            runs = []
        if len(runs) == 1:
            sketch.lay(number, runs[0])
        else:
            sketch = Sketch(job, [*sketch.runs[:number], *runs, *sketch.runs[number + 1 :]])
    return sketch.runs, failed


def lay_one(sketch: Sketch, ways: Ways, number: int, guide: Floats) -> tuple[list[Run], bool]:
    """Return the run as it is laid, and whether no dig is fatal to it and another cable."""
    run, width = sketch.runs[number], sketch.job.chart.width
    room = ROOM_SHARE * Polyline(guide).length + ROOM_WIDTHS * width
    window = shapely.box(*guide.min(axis=0) - room, *guide.max(axis=0) + room)
    best = [replace(run, line=Polyline(guide))]
    conflicts = sketch.conflicts(number, best, window)
    if not conflicts:
        return best, True
    is_clear = not any(conflict.fatal for conflict in conflicts)
    obstacles = sketch.relied_on(number, window)
    for _ in range(ATTEMPTS):
        known = {obstacle.cable for obstacle in obstacles if obstacle.onwards}
        obstacles += [
            conflict for conflict in conflicts if conflict.cable not in known or conflict.site >= 0
        ]
        runs = ways.route(sketch, run, guide, obstacles, window)
        if runs is None and not all(obstacle.fatal for obstacle in obstacles):
            obstacles = [obstacle for obstacle in obstacles if obstacle.fatal]
            runs = None if is_clear else ways.route(sketch, run, guide, obstacles, window)
        if runs is None:
            break
        conflicts = sketch.conflicts(number, runs, window)
        if not (is_clear and any(conflict.fatal for conflict in conflicts)):
            best, is_clear = runs, not any(conflict.fatal for conflict in conflicts)
        conflicts = [conflict for conflict in conflicts if not _is_among(conflict, obstacles)]
        if not conflicts:
            break
    return best, is_clear


def _is_among(conflict: Obstacle, obstacles: Sequence[Obstacle]) -> bool:
    """Tell whether the run was laid with this conflict in view, and crossed it at a gate."""
    return any(
        obstacle.cable == conflict.cable
        and obstacle.site == conflict.site
        and obstacle.fatal >= conflict.fatal
        and conflict.zone.difference(obstacle.zone).area < 0.2 * conflict.zone.area
        for obstacle in obstacles
    )
