"""Refusing inputs that make no network together."""

from collections import Counter
from collections.abc import Sequence

from netaug.errors import InputError
from netaug.model.notices import counted
from netaug_adapters.meaning.columns import Columns
from netaug_adapters.meaning.draft import Draft
from netaug_adapters.meaning.projection import PLANE
from netaug_adapters.readers.assembly.contents import Contents
from netaug_adapters.readers.assembly.survey import Survey, needs_naming
from netaug_adapters.readers.maps.kml import NETWORK_LINKS


def common_system(graphs: Sequence[tuple[str, Draft]], surveys: Sequence[Survey]) -> str | None:
    """The first input's coordinate system, once it is sure that all can be laid over each other."""
    systems = [(origin, graph.crs if graph.geographic else PLANE) for origin, graph in graphs]
    systems += [(item.layer.origin, item.layer.crs) for item in surveys]
    plain = [origin for origin, system in systems if system == PLANE]
    on_earth = [(origin, system) for origin, system in systems if system not in (None, PLANE)]
    if plain and on_earth:
        raise InputError(
            f"{plain[0]} has plain x/y positions, but those of {on_earth[0][0]} are on Earth. "
            "Name the coordinate system of the x/y with `crs`, such as `crs='EPSG:4326'`."
        )
    return PLANE if plain else next((system for _, system in on_earth), None)


def check_something_to_plan(
    contents: Contents, surveys: list[Survey], graphs: list[Draft], columns: Columns
) -> None:
    """A graph file may have sites and no span. A map or a table like that is the wrong file."""
    if any(graph.sites for graph in graphs) or any(item.has_spans for item in surveys):
        return
    tables = [
        item.layer
        for item in surveys
        if item.layer.shapes is None
        and (item.layer.records or (item.layer.separator and not columns.ends(item.layer.keys)))
    ]
    if tables and not graphs:
        raise needs_naming(tables[0])
    kinds = Counter(problem for item in surveys for problem in item.skipped.values())
    kinds["point"] = sum(len(item.layer.shapes.points) for item in surveys if item.layer.shapes)
    kinds["network link"] = sum(len(n.details) for n in contents.notices if n.code == NETWORK_LINKS)
    if not +kinds:
        raise InputError(f"{contents.named}: it is empty, with no sites and no spans.")
    if len(+kinds) == 1 and kinds["point"] == 1 and not contents.chosen_by_user:
        return  # a network of one site
    held = ", ".join(
        counted(count, kind)
        if kind in ("point", "polygon", "network link")
        else f"{count:,} unusable ({kind})"
        for kind, count in (+kinds).items()
    )
    advice = (
        "netaug fetches nothing: save what the links point to, and give that."
        if kinds["network link"]
        else "Add the file or the layer that holds the cables, as lines or as a table of spans."
    )
    raise InputError(f"{contents.named}: there are no lines, only {held}. {advice}")
