"""What a CAD drawing or a MapInfo table shows of a line, beyond its attributes."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from netaug_adapters.meaning.vocabulary import COLOUR, LINE_STYLE, PEN
from netaug_adapters.readers.raw.layers import Record

# How GDAL spells a pen, as in PEN(c:#ff0000,w:2px,p:"4g 2g").
_PEN_PARTS = {
    COLOUR: re.compile(r"PEN\(.*?\bc:(#\w+)"),
    PEN: re.compile(r"PEN\(.*?\bw:([\w.]+)"),
    LINE_STYLE: re.compile(r'PEN\(.*?\bp:"([^"]*)"'),
}
# Text near a line's end names the site there.
_END_SHARE = 0.2


def add_pens(records: Sequence[Record], styles: Sequence[str | None]) -> None:
    """Give each line its colour, width and dashes, where the lines differ in them."""
    lines = [(r, s) for r, s in zip(records, styles, strict=True) if s and s.startswith("PEN(")]
    for key, part in _PEN_PARTS.items():
        values = [found[1] if (found := part.search(style)) else "" for _, style in lines]
        if len(set(values)) > 1:
            for (record, _), value in zip(lines, values, strict=True):
                record.setdefault(key, value)


def add_labels(records: Sequence[Record], geometries: Any, texts: Sequence[str | None]) -> None:
    """Give each line the text that is written along it. All three are by entity."""
    labels = np.flatnonzero([bool(words) for words in texts])
    lines = np.setdiff1d(np.flatnonzero(shapely.get_type_id(geometries) == 1), labels)
    if not (len(labels) and len(lines)):
        return
    spots = shapely.centroid(geometries[labels])
    spot, nearest = shapely.STRtree(geometries[lines]).query_nearest(spots, all_matches=False)
    near = geometries[lines[nearest]]
    with np.errstate(invalid="ignore"):  # a line may have no length
        along = shapely.line_locate_point(near, spots[spot], normalized=True)
    is_beside = (np.abs(along - 0.5) < 0.5 - _END_SHARE) & (
        shapely.distance(near, spots[spot]) < _END_SHARE * shapely.length(near)
    )
    for label, line in zip(labels[spot[is_beside]], lines[nearest[is_beside]], strict=True):
        records[line]["text"] = f"{records[line].get('text', '')} {texts[label]}".strip()
