"""Files in, networks and candidates out."""

import csv
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from netaug.errors import InputError
from netaug.network import Candidate, Network
from netaug.network.draft import interpret
from netaug.network.fields import Columns
from netaug.network.rules import apply_rules
from netaug_adapters.readers.graphs.graphml import read_graphml
from netaug_adapters.readers.safe_xml import parse_xml


def read(
    *paths: str | os.PathLike[str],
    snap: float | None = None,
    crs: str | None = None,
    layer: str | Sequence[str] | None = None,
    include_planned: bool = False,
    columns: Mapping[str, str] | None = None,
) -> Network:
    """Read a network from a GraphML file."""
    if len(paths) != 1:
        raise InputError("Give one GraphML file.")
    path, named = Path(paths[0]), Columns(columns or {})
    try:
        draft = interpret(read_graphml(parse_xml(_text(path))), named, crs)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    named.check_all_found()
    draft = apply_rules(draft, named, include_planned=include_planned)
    return Network._from_draft(replace(draft, name=draft.name or path.stem), (path,))


def read_candidates(
    path: str | os.PathLike[str],
    network: Network,
    *,
    snap: float | None = None,
    crs: str | None = None,
    layer: str | Sequence[str] | None = None,
    columns: Mapping[str, str] | None = None,
) -> tuple[Candidate, ...]:
    """Read the links that could be built from a table with source, target and cost."""
    path, found = Path(path), []
    for number, row in enumerate(csv.DictReader(_text(path).splitlines()), 2):
        origin = f"{path.name}, row {number}"
        try:
            cost = float(row["cost"]) if "cost" in row else None
            found.append(Candidate(row["source"], row["target"], cost, origin=origin))
        except (KeyError, TypeError, ValueError):
            raise InputError(f"{origin}: expected a source, a target and a cost.") from None
    return tuple(found)


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise InputError(f"It cannot be read: {error}") from None
