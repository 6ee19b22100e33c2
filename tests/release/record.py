"""Record a release: its interface, and plans of each kind saved in each data format.

With that release installed: python -m tests.release.record COMMIT
"""

import json
import shutil
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

from netaug_adapters.cli.app import run
from tests.release.interface import interface

HERE = Path(__file__).parent
SAMPLES = HERE.parents[1] / "datasets/fibre"
NETWORK, ROADS = "mid-wales.geojson", "mid-wales-roads.geojson"
FORMATS = ("json", "geojson", "gpkg", "shp", "kml", "kmz", "csv", "xlsx", "graphml")
QUESTIONS = {
    "plain": [],
    "budget": ["--budget", "60", "--weight", "subscribers"],
    "sites-and-groups": ["--protect", "tier=core", "--survive", "site", "--risk-groups", "duct"],
    "routes": ["--routes", ROADS, "--corridor", "100"],
    "bundle": ["--method", "bundle"],
    "k3": ["-k", "3"],
}


def record_plans():
    """In the current folder. Returns, by file, its options and the exit code of `verify`."""
    for sample in (NETWORK, ROADS):
        shutil.copy(SAMPLES / sample, sample)
    saved = {}
    for question, options in QUESTIONS.items():
        files = [f"{question}.{ending}" for ending in FORMATS]
        run(["plan", NETWORK, *options, *(f"--output={file}" for file in files)])
        for file in files:
            saved[file] = {"options": options, "verify": run(["verify", NETWORK, "--plan", file])}
    return saved


def main(commit):
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        promised = {**interface(), "files": record_plans()}
        shutil.make_archive(str(HERE / commit), "xztar")
    (HERE / f"{commit}.json").write_text(json.dumps(promised) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1])
