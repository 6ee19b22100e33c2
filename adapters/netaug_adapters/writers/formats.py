"""The output formats, by extension."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from netaug.errors import InputError
from netaug.model.results import Result


@dataclass(frozen=True)
class Format:
    """`module` has a `save(result, path)`. It is loaded on use, as some are slow to import.

    `companions` are the endings, after the stem, of other files that it may write or make stale.
    `seconds_per_site` is held back from the time limit for writing it.
    """

    module: str
    needs_network: bool = True
    needs_degrees: bool = False
    companions: tuple[str, ...] = ()
    seconds_per_site: float = 8e-5

    def save(self, result: Result, path: Path) -> None:
        import_module(f"netaug_adapters.writers.{self.module}").save(result, path)

    def files(self, path: Path) -> list[Path]:
        return [path, *(path.with_name(path.stem + ending) for ending in self.companions)]


_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg", ".qml", ".qix", ".sbn", ".sbx")
_SHAPEFILES = tuple(
    layer + part for layer in ("", "_spans", "_sites", "_doubts") for part in _SHAPEFILE_PARTS
)

FORMATS = {
    ".json": Format("documents", needs_network=False, seconds_per_site=1.2e-5),
    ".geojson": Format("geojson", needs_degrees=True),
    ".gpkg": Format("gis.geopackage"),
    ".shp": Format("gis.shapefile", companions=_SHAPEFILES[1:]),
    ".kml": Format("kml", needs_degrees=True),
    ".kmz": Format("kml", needs_degrees=True),
    ".csv": Format("bill", needs_network=False, seconds_per_site=1e-5),
    ".xlsx": Format("workbook", needs_network=False),
    ".graphml": Format("graphml"),
    ".png": Format("pictures.poster"),
    ".svg": Format("pictures.poster"),
    ".html": Format("pictures.report"),
}


def format_of(path: Path) -> Format:
    if path.suffix.lower() not in FORMATS:
        raise InputError(
            f"{path}: the extension names no output format. Use one of {', '.join(FORMATS)}."
        )
    return FORMATS[path.suffix.lower()]
