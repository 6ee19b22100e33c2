"""The output formats, by extension."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from netaug.errors import InputError
from netaug.result import Plan


@dataclass(frozen=True)
class Format:
    """`module` has a `save(result, path)`. It is loaded on use, as some are slow to import.

    `companions` are the endings, after the stem, of other files that it may write or make stale.
    """

    module: str
    needs_network: bool = True
    needs_degrees: bool = False
    companions: tuple[str, ...] = ()

    def save(self, result: Plan, path: Path) -> None:
        import_module(f"netaug_adapters.writers.{self.module}").save(result, path)

    def files(self, path: Path) -> list[Path]:
        return [path, *(path.with_name(path.stem + ending) for ending in self.companions)]


FORMATS = {
    ".json": Format("plan_file", needs_network=False),
    ".geojson": Format("geojson", needs_degrees=True),
}


def format_of(path: Path) -> Format:
    if path.suffix.lower() not in FORMATS:
        raise InputError(
            f"{path}: the extension names no output format. Use one of {', '.join(FORMATS)}."
        )
    return FORMATS[path.suffix.lower()]
