"""Build the zip that QGIS's "Install from ZIP" takes: python build_zip.py [ZIP]."""

import sys
import zipfile
from pathlib import Path

PLUGIN = Path(__file__).resolve().parent / "netaug_qgis"
ROOT = PLUGIN.parents[2]


def build(path: Path) -> None:
    """The plugin repository wants one folder with a licence in it, and no generated files."""
    path.parent.mkdir(parents=True, exist_ok=True)
    files = [file for file in PLUGIN.iterdir() if file.suffix in (".py", ".svg", ".txt")]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in [*sorted(files), ROOT / "LICENSE"]:
            archive.write(file, f"{PLUGIN.name}/{file.name}")


if __name__ == "__main__":
    target = Path(sys.argv[1]) if sys.argv[1:] else ROOT / "build" / "netaug_qgis.zip"
    build(target)
    print(f"Wrote {target}")
