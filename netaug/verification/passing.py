"""A site shelters the cables that end there from each other, but not from a link that passes."""

from collections.abc import Iterator

import numpy as np

from netaug.arrays import Floats, Ints
from netaug.verification.digs import Cables


def passing_digs(
    points: Floats, cable: Ints, exempt: Floats, ends: Ints, first_link: int, width: float
) -> Iterator[tuple[Cables, Floats]]:
    """Yield each link with each cable whose exempt end, at another site, it comes near, and where.

    `points`, `cable` and `exempt` are as for `harmful_digs`. `ends` has a row per cable.
    """
    # Imported here, since only buildable plans need it.
    import shapely
    from shapely.ops import substring

    parts = np.split(points, np.searchsorted(cable, np.arange(1, len(ends))))
    lines = np.array([shapely.linestrings(p) if len(p) > 1 else None for p in parts], dtype=object)
    index = shapely.STRtree(lines)
    for link in range(first_link, len(ends)):
        if lines[link] is None or exempt[link].sum() >= lines[link].length:
            continue
        middle = substring(lines[link], exempt[link, 0], lines[link].length - exempt[link, 1])
        for other in index.query(middle, "dwithin", width).tolist():
            for end, line in enumerate((lines[other], lines[other].reverse())):
                if exempt[other, end] and ends[other, end] not in ends[link]:
                    gap = shapely.shortest_line(middle, substring(line, 0, exempt[other, end]))
                    if gap.length <= width:
                        spot = shapely.get_coordinates(gap).mean(axis=0)
                        yield (min(link, other), max(link, other)), spot
