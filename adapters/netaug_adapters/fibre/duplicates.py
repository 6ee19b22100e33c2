"""One cable stored twice: lines between the same two nodes that never part."""

import numpy as np

from netaug.arrays import Ints, Mask, ranges
from netaug_adapters.fibre.drawing import Drawing
from netaug_adapters.fibre.nearness import LineIndex


def originals(drawing: Drawing, nodes: Ints, snap: float) -> Ints:
    """Per line, the first line that it repeats, or itself. `nodes` has a row per line."""
    original = np.arange(len(nodes))
    pair = nodes.min(axis=1) * (nodes.max() + 1) + nodes.max(axis=1)
    waiting = np.argsort(pair, kind="stable")
    # Each round holds the lines of every pair against the first of them that is left.
    while len(waiting):
        leads = np.diff(pair[waiting], prepend=-1) != 0
        lead = waiting[leads][np.cumsum(leads) - 1][~leads]
        waiting = waiting[~leads]
        same = _never_part(drawing, waiting, lead, snap)
        original[waiting[same]] = lead[same]
        waiting = waiting[~same]
    return original


def _never_part(drawing: Drawing, first: Ints, second: Ints, snap: float) -> Mask:
    """Whether each line stays within `snap` of the other, or would but for the ends' own gaps."""
    if not len(first):
        return np.zeros(0, dtype=bool)
    boxes = drawing.lines.boxes
    apart = boxes[first] - boxes[second]
    if drawing.geographic:
        apart[:, ::2] -= 360 * np.round(apart[:, ::2] / 360)
    scale = np.tile(drawing.scale(np.abs(boxes[first][:, 1::2]).max(axis=1)), 2)
    alike = (np.abs(apart) * scale <= 2 * snap).all(axis=1)
    same = alike & _identical(drawing, first, second)
    unsure = np.flatnonzero(alike & ~same)
    if len(unsure):
        same[unsure] = _follow_each_other(drawing, first[unsure], second[unsure], snap)
    return np.asarray(same)


def _identical(drawing: Drawing, first: Ints, second: Ints) -> Mask:
    lines = drawing.lines
    same = np.asarray(lines.sizes[first] == lines.sizes[second])
    if same.any():
        a, b, sizes = first[same], second[same], lines.sizes[first[same]]
        step, starts = ranges(np.zeros_like(sizes), sizes), np.cumsum(sizes) - sizes
        own = lines.points[np.repeat(lines.offsets[a], sizes) + step]
        forward = lines.points[np.repeat(lines.offsets[b], sizes) + step]
        backward = lines.points[np.repeat(lines.offsets[b + 1] - 1, sizes) - step]
        equal = [
            np.logical_and.reduceat(own == other, starts).all(axis=1)
            for other in (forward, backward)
        ]
        same[same] = equal[0] | equal[1]
    return same


def _follow_each_other(drawing: Drawing, first: Ints, second: Ints, snap: float) -> Mask:
    both = Drawing(drawing.lines.take(np.concatenate([first, second])), drawing.geographic)
    line = np.repeat(np.arange(len(both.lines)), both.lines.sizes)
    other = (line + len(first)) % len(both.lines)
    strays = np.ones(len(line), dtype=bool)
    strays[LineIndex(both, snap).between(both.lines.points, other).point] = False
    # Two ends snapped to one site may lie on opposite sides of it.
    ends = np.column_stack([both.lines.offsets[:-1], both.lines.offsets[1:] - 1]).ravel()
    strays[ends] = False
    return np.asarray(np.bincount(line[strays] % len(first), minlength=len(first)) == 0)
