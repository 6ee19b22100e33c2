"""One network from all that the inputs hold."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from netaug.errors import InputError
from netaug.model.network import Span
from netaug.model.notices import counted, notice
from netaug_adapters.meaning.columns import Columns
from netaug_adapters.meaning.draft import Draft, interpret
from netaug_adapters.meaning.projection import PLANE
from netaug_adapters.meaning.rules import finish, without_external_peers
from netaug_adapters.meaning.status import by_name, counts, status_notices, verdicts
from netaug_adapters.readers.assembly.contents import Contents
from netaug_adapters.readers.assembly.contradictions import without_contradicted
from netaug_adapters.readers.assembly.geometry import in_one_system, with_shapes
from netaug_adapters.readers.assembly.repeats import with_listed, without_redrawn_cables
from netaug_adapters.readers.assembly.sites import Register
from netaug_adapters.readers.assembly.spans import Gathered
from netaug_adapters.readers.assembly.survey import Survey, needs_naming, of_the_network, survey
from netaug_adapters.readers.maps.kml import NETWORK_LINKS
from netaug_adapters.readers.raw.files import blamed_on


def assemble(
    contents: Contents,
    columns: Columns,
    *,
    snap: float | None,
    crs: str | None,
    include_planned: bool,
) -> Draft:
    graphs = []
    for origin, graph in contents.graphs:
        with blamed_on(origin):
            graphs.append((origin, without_external_peers(interpret(graph, columns, crs))))
    projected = in_one_system([with_shapes(layer, columns) for layer in contents.layers], crs)
    surveys, left_out = of_the_network([survey(s, columns) for s in projected.layers], contents)
    _check_something_to_plan(contents, surveys, [graph for _, graph in graphs], columns)
    system = _common_system(graphs, surveys)

    register = Register(geographic=system != PLANE)
    several = sum(item.has_spans for item in surveys) > 1
    gathered = Gathered(register, columns, include_planned, qualify_ids=several)
    implied = [by_name(origin, "the file's") for origin, _ in graphs]
    alone = all(implied) and not any(item.has_spans and not item.implied for item in surveys)
    for (_, graph), verdict in zip(graphs, implied, strict=True):
        ids = {site.id: register.add(site) for site in graph.sites}
        gathered.add_graph(graph, ids, None if alone else verdict)
    for item in sorted(surveys, key=lambda item: item.layer.implied):
        if item.has_sites:
            register.add_layer(item.layer, columns, item.unlocated_sites, item.implied)
    sites_declared = bool(register.sites)
    for item in surveys:
        gathered.add_layer(item, sites_declared=sites_declared)

    listed = gathered.listed
    draft = Draft(register.sites, [], geographic=register.geographic)
    if gathered.cables:
        draft = _with_lines(gathered, [span for spans in listed for span in spans], snap)
        draft = without_redrawn_cables(draft)
    draft = with_listed(draft, listed, declared={site.id for site in register.sites})
    draft = without_contradicted(draft, gathered)
    columns.check_all_found()
    titles = [graph.name for _, graph in graphs] + [item.layer.title for item in surveys]
    draft = replace(
        draft,
        name=" + ".join(dict.fromkeys(filter(None, titles))),
        crs=None if system == PLANE else system,
        planned=gathered.planned(),
        notices=(
            *contents.notices,
            *left_out,
            *projected.notices,
            *notice("skipped-features", "Skipped {}", "unusable feature", gathered.skipped),
            *register.notices(),
            *status_notices(gathered.doubtful, include_planned=include_planned),
            *gathered.notices,
            *draft.notices,
        ),
    )
    draft = finish(draft, columns, include_planned=include_planned)
    if not draft.sites:
        reasons = " ".join(n.message for n in draft.notices if n.details)
        raise InputError(f"{contents.named}: nothing is left to plan. {reasons}")
    return draft


def _with_lines(gathered: Gathered, listed: Sequence[Span], snap: float | None) -> Draft:
    from netaug_adapters.fibre.build import network_from_lines
    from netaug_adapters.fibre.declared import Places

    register = gathered.register
    found = verdicts([site.attributes for site in register.sites], gathered.columns)
    in_service = [counts(verdict, include_planned=gathered.include_planned) for verdict in found]
    places = Places(register.sites, register.by_id, np.array(in_service, dtype=bool))
    return network_from_lines(
        gathered.drawn(), places, listed, geographic=register.geographic, snap=snap
    )


def _common_system(graphs: Sequence[tuple[str, Draft]], surveys: Sequence[Survey]) -> str | None:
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


def _check_something_to_plan(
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
