"""Time and memory for turning a map of lines into a network, against geopandas reading it.

Run with `python -m tests.benchmarks.reading [LINES ...]`. Each figure is the better of two runs,
each in a process of its own. Imports are not timed.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import geopandas
import numpy as np
import shapely

POINTS_PER_LINE = 12
STEP_DEGREES = 0.005
MEASURE = """
import json, re, sys, time
import geopandas, pyogrio, netaug_adapters.fibre.build
from netaug_adapters.readers import read
reader, path = sys.argv[1:]
start = time.perf_counter()
size = len(geopandas.read_file(path) if reader == "geopandas" else read(path).spans)
seconds = time.perf_counter() - start
peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
print(json.dumps([seconds, peak, size]))
"""


def street_map(count, *, messy, seed=0):
    """Winding lines on a grid. If `messy`, every end misses by metres, a tenth of the lines are
    spurs from the middle of another, and a twentieth are stored twice."""
    random = np.random.default_rng(seed)
    spurs, copies = (count // 10, count // 20) if messy else (0, 0)
    side = int(np.sqrt(count / 1.5)) + 1
    chosen = random.choice(2 * side * side, count - spurs - copies, replace=False)
    start = np.column_stack(np.divmod(chosen // 2, side)).astype(float)
    along = np.eye(2)[chosen % 2]
    share = np.linspace(0, 1, POINTS_PER_LINE)[None, :, None]
    bends = random.normal(0, 0.02, (len(start), POINTS_PER_LINE, 1))
    bends[:, [0, -1]] = 0
    lines = start[:, None] + share * along[:, None] + bends * along[:, None, ::-1]
    branches = lines[:spurs, POINTS_PER_LINE // 2, None] + 0.3 * share * along[:spurs, None, ::-1]
    lines = np.vstack([lines, branches]) * STEP_DEGREES + (10, 45)
    if messy:
        lines[:, [0, -1]] += random.uniform(-3e-5, 3e-5, (len(lines), 2, 2))
    lines = np.vstack([lines, lines[:copies, ::-1]])
    columns = {"id": [f"c{n}" for n in range(count)], "status": "operational", "fibres": 48}
    return geopandas.GeoDataFrame(columns, geometry=shapely.linestrings(lines.round(7)), crs=4326)


def measure(reader, path):
    command = [sys.executable, "-c", MEASURE, reader, str(path)]
    runs = [subprocess.run(command, capture_output=True, check=True).stdout for _ in range(2)]
    return min(map(json.loads, runs))


def main(counts):
    print("| Map | Format | Lines | geopandas | netaug | Peak memory | Spans |")
    print("|---|---|---:|---:|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as folder:
        for messy in (False, True):
            for count in counts:
                frame = street_map(count, messy=messy)
                for suffix in ("gpkg", "shp", "geojson"):
                    path = Path(folder) / f"{count}-{messy}.{suffix}"
                    frame.to_file(path)
                    plain, _, _ = measure("geopandas", path)
                    seconds, peak, spans = measure("netaug", path)
                    print(
                        f"| {'messy' if messy else 'clean'} | {suffix} | {count:,} | {plain:.2f} s "
                        f"| {seconds:.2f} s | {peak:.0f} MB | {spans:,} |",
                        flush=True,
                    )
    print(f"Load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores.")


if __name__ == "__main__":
    main([int(count) for count in sys.argv[1:]] or [10_000, 100_000])
