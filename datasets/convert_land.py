"""Make the land behind netaug's maps from Natural Earth's countries, as world-atlas has them.

npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz
python -m datasets.convert_land package/countries-10m.json
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from netaug.arrays import Floats
from netaug_adapters.writers.pictures.land import GRID_DEGREES, OUTLINES

TOLERANCE_DEGREES = 0.008


def outlines(topology: dict[str, Any]) -> Iterator[Floats]:
    """The outer ring of each polygon. Arcs are simplified, so that neighbours still meet."""
    scale, origin = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = []
    for steps in topology["arcs"]:
        points = unwrapped(np.cumsum(steps, axis=0) * scale + origin)
        arcs.append(shapely.get_coordinates(shapely.LineString(points).simplify(TOLERANCE_DEGREES)))
    for country in topology["objects"]["countries"]["geometries"]:
        for outer, *_ in (
            country["arcs"] if country["type"] == "MultiPolygon" else [country["arcs"]]
        ):
            ring = unwrapped(np.concatenate([arcs[n] if n >= 0 else arcs[~n][::-1] for n in outer]))
            if abs(ring[-1, 0] - ring[0, 0]) > 180:  # Antarctica, which runs round the pole
                ring = np.vstack([ring, (ring[-1, 0], -90), (ring[0, 0], -90), ring[0]])
            if len(ring) > 3:
                yield ring


def unwrapped(points: Floats) -> Floats:
    return np.column_stack([np.unwrap(points[:, 0], period=360), points[:, 1]])


def main(source: Path) -> None:
    rings = list(outlines(json.loads(source.read_bytes())))
    cells = np.round(np.concatenate(rings) / GRID_DEGREES).astype(np.int32)
    steps = np.diff(cells, axis=0, prepend=np.zeros((1, 2), np.int32))
    # Steps are small, so their high bytes are alike and pack well once they are side by side.
    planes = np.ascontiguousarray(steps, "<i4").view(np.uint8).T.copy()
    np.savez_compressed(OUTLINES, planes=planes, sizes=np.array([len(ring) for ring in rings]))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
