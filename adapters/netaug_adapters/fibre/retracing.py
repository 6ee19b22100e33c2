"""Lines that run back over themselves, as a ring does that takes in a town at the end of a spur.

Drawn as one line, the spur would pass for part of the ring, though one cut takes both directions.
"""

from dataclasses import replace

import numpy as np
import shapely

from netaug.arrays import Floats, Mask
from netaug.model.notices import Notice, notice
from netaug_adapters.fibre.cables import Cables
from netaug_adapters.fibre.drawing import Drawing
from netaug_adapters.fibre.polylines import Polylines
from netaug_adapters.fibre.tolerance import Tolerance

# The legs of a hairpin bend may lie within the tolerance, so a retrace must be much closer.
_SHARE_OF_TOLERANCE = 0.2
_U_TURN_COSINE = -0.98


def without_retraces(
    drawn: Cables, drawing: Drawing, sites: Floats, tolerance: Tolerance
) -> tuple[Cables, tuple[Notice, ...]]:
    """Take out each stretch that repeats an earlier one of its line, if something hangs on it
    or the line is a ring.

    The rest of the line goes on as another part. `sites` has a row per located site.
    """
    parts_of = {}
    others = np.vstack([sites, drawing.lines.ends])
    for line in _turning_back(drawing, tolerance):
        points = drawing.lines[line]
        scale = drawing.scale(points[:, 1].mean(keepdims=True))
        repeats = _repeated_segments(points * scale, tolerance)
        for start, stop in _runs(repeats):
            stretch = points[start : stop + 1] * scale
            is_ring = bool(np.hypot(*((points[0] - points[-1]) * scale).T)[0] <= tolerance.snap)
            repeats[start:stop] = is_ring or _serves_any(stretch, others * scale, tolerance)
        if repeats.any():
            parts_of[line] = [points[start : stop + 1] for start, stop in _runs(~repeats)]
    if not parts_of:
        return drawn, ()
    parts = [parts_of.get(number, [line]) for number, line in enumerate(drawing.lines.each())]
    lines = Polylines.of([part for own in parts for part in own])
    owner = np.repeat(drawn.owner, [len(own) for own in parts])
    notices = notice(
        "retraced-lines",
        "Counted once the stretch where {} ran back over its own route",
        "line",
        [drawn.label(line) for line in parts_of],
        "One cut there takes both directions.",
    )
    return replace(drawn, lines=lines, owner=owner), notices


def _turning_back(drawing: Drawing, tolerance: Tolerance) -> list[int]:
    """The lines that may retrace: they lose ground, and turn about or touch themselves."""
    lines = drawing.lines
    steps, starts = lines.steps(), lines.offsets[:-1]
    chords = np.repeat(lines.ends[1::2] - lines.ends[::2], lines.sizes, axis=0)
    backward = np.einsum("ij,ij->i", steps, chords) <= 0
    lost = np.add.reduceat(np.diff(drawing.travelled, prepend=0) * backward, starts)

    def may_retrace(points: Floats) -> bool:
        own = np.diff(points, axis=0)
        own = own[own.any(axis=1)]
        own /= np.hypot(*own.T)[:, None]
        turns = np.einsum("ij,ij->i", own, np.roll(own, 1, axis=0))
        return bool(turns.min() < _U_TURN_COSINE) or not shapely.LineString(points).is_simple

    return [n for n in np.flatnonzero(lost > tolerance.short).tolist() if may_retrace(lines[n])]


def _repeated_segments(points: Floats, tolerance: Tolerance) -> Mask:
    """By segment, whether it is in a repeated stretch. Coordinates are in the tolerance's unit."""
    segments = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
    along = np.concatenate([[0], np.cumsum(shapely.length(segments))])
    tree, reach = shapely.STRtree(segments), _SHARE_OF_TOLERANCE * tolerance.snap
    repeats = np.ones(len(segments), dtype=bool)
    for share in (0.3, 0.6, 1.0):
        probes = shapely.points(points[:-1] * (1 - share) + points[1:] * share)
        own, other = tree.query(probes, "dwithin", reach)
        own, other = own[other < own], other[other < own]
        here = along[own] + share * np.diff(along)[own]
        there = along[other] + shapely.line_locate_point(segments[other], probes[own])
        repeats &= np.bincount(own[here - there > 2 * reach], minlength=len(segments)) > 0
    for start, stop in _runs(repeats):
        repeats[start:stop] = along[stop] - along[start] > tolerance.short
    return repeats


def _serves_any(stretch: Floats, others: Floats, tolerance: Tolerance) -> bool:
    """Whether a site or a line's end is on the stretch, away from where it leaves off."""
    low, high = stretch.min(axis=0) - tolerance.snap, stretch.max(axis=0) + tolerance.snap
    near = others[((low <= others) & (others <= high)).all(axis=1)]
    near = near[np.hypot(*(near - stretch[-1]).T) > tolerance.snap]
    beside = shapely.dwithin(shapely.LineString(stretch), shapely.points(near), tolerance.snap)
    return bool(beside.any())


def _runs(chosen: Mask) -> list[list[int]]:
    """The start and stop of each unbroken run of chosen places."""
    edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False))
    return list(edges.reshape(-1, 2).tolist())
