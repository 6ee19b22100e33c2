"""The cables and spans that the graphs and layers hold."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from netaug.arrays import Floats
from netaug.errors import InputError
from netaug.model.attributes import plain, text
from netaug.model.network import Site, Span
from netaug.model.notices import Notice
from netaug_adapters.fibre.cables import Cable, Cables, stitched
from netaug_adapters.fibre.polylines import Polylines
from netaug_adapters.meaning.columns import Columns
from netaug_adapters.meaning.draft import Draft, span_labeller
from netaug_adapters.meaning.exports import is_exported
from netaug_adapters.meaning.rules import without_return_directions
from netaug_adapters.meaning.status import Status, Verdict, counts, verdicts
from netaug_adapters.meaning.values import name_in
from netaug_adapters.readers.assembly.repeats import without_repeated_rows
from netaug_adapters.readers.assembly.sites import Register, id_column
from netaug_adapters.readers.assembly.survey import Survey
from netaug_adapters.readers.raw.layers import Layer


@dataclass
class Gathered:
    """What the layers have given so far. `listed` has the spans of each input apart.

    `left_out` has the rows of tables that are not in service. `unbuilt` has the planned spans
    that do not count, with their ends as the input spells them.
    """

    register: Register
    columns: Columns
    include_planned: bool
    qualify_ids: bool
    cables: list[Cable] = field(default_factory=list)
    lines: list[Polylines] = field(default_factory=list)
    owners: list[int] = field(default_factory=list)
    listed: list[Sequence[Span]] = field(default_factory=list)
    left_out: list[tuple[Cable, Verdict]] = field(default_factory=list)
    doubtful: list[tuple[str, Verdict]] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    unbuilt: list[Span] = field(default_factory=list)
    notices: tuple[Notice, ...] = ()

    def drawn(self) -> Cables:
        return Cables(
            self.cables, Polylines.joined(self.lines), np.array(self.owners, dtype=np.int64)
        )

    def planned(self) -> list[Span]:
        """Return the unbuilt spans, with the id of each end that names one site."""

        def site_id(word: str) -> str:
            sites = self.register.matches(word)
            return self.register.sites[sites[0]].id if len(sites) == 1 else ""

        return [
            replace(s, source=site_id(s.source), target=site_id(s.target)) for s in self.unbuilt
        ]

    def add_graph(self, graph: Draft, ids: dict[str, str], implied: Verdict | None) -> None:
        """`ids` gives the register's id for each of the graph's."""
        label = span_labeller(graph)
        found = verdicts([span.attributes for span in graph.spans], self.columns, spans=True)
        found = [_or_implied(verdict, implied) for verdict in found]
        spans = [s for s, v in zip(graph.spans, found, strict=True) if self._counts(v, label(s))]
        self.unbuilt += [s for s, v in zip(graph.spans, found, strict=True) if self._is_planned(v)]
        graph = without_return_directions(replace(graph, spans=spans))
        self.notices += graph.notices
        self.listed.append(
            [replace(s, source=ids[s.source], target=ids[s.target]) for s in graph.spans]
        )

    def add_layer(self, item: Survey, *, sites_declared: bool) -> None:
        layer = item.layer
        self.skipped += [f"{layer.place(n)}: {problem}" for n, problem in item.skipped.items()]
        if not item.has_spans:
            return
        numbers = sorted(item.drawn + item.listed_spans)
        records = [layer.records[number] for number in numbers]
        cables = cables_of(layer, numbers, self.columns, self.register, qualify=self.qualify_ids)
        stated, rows, built = (
            verdicts(records, self.columns, spans=True),
            set(item.listed_spans),
            {},
        )
        planned = {
            number: cable
            for number, cable, verdict in zip(numbers, cables, stated, strict=True)
            if self._is_planned(_or_implied(verdict, item.implied))
        }
        self.unbuilt += spans_as_drawn(item, planned, geographic=self.register.geographic)
        for number, cable, verdict in zip(numbers, cables, stated, strict=True):
            if self._counts(_or_implied(verdict, item.implied), cable.label):
                built[number] = cable
            elif number in rows and verdict.is_stated and not is_exported(cable.attributes):
                self.left_out.append((cable, verdict))
        if layer.shapes and (drawn := [number for number in item.drawn if number in built]):
            chosen = np.isin(layer.shapes.line_owner, drawn)
            owners = np.searchsorted(drawn, layer.shapes.line_owner[chosen]) + len(self.cables)
            self.owners += owners.tolist()
            self.lines.append(layer.shapes.lines.take(chosen))
            self.cables += [built[number] for number in drawn]
        if listed := {number: built[number] for number in item.listed_spans if number in built}:
            self._add_listed(item, listed, sites_declared=sites_declared)

    def _is_planned(self, verdict: Verdict) -> bool:
        return verdict.status == Status.UNBUILT and not self.include_planned

    def _counts(self, verdict: Verdict, label: str) -> bool:
        if verdict.status != Status.BUILT:
            self.doubtful.append((label, verdict))
        return counts(verdict, include_planned=self.include_planned)

    def _add_listed(self, item: Survey, rows: dict[int, Cable], *, sites_declared: bool) -> None:
        layer, register, spans = item.layer, self.register, []
        routes = routes_of(layer, rows, geographic=register.geographic)
        for number, cable in rows.items():
            words, route = (cable.source, cable.target), routes.get(number)
            if not all(words):
                raise InputError(
                    f"{layer.place(number)}: the span lacks an end. Complete or remove it."
                )
            for word, end in zip(words, (0, -1), strict=True):
                position = None if route is None else (float(route[end, 0]), float(route[end, 1]))
                found = register.matches(word)
                if not found and (position or not sites_declared):
                    register.add(Site(word, position=position))
                elif len(found) == 1 and position and not register.sites[found[0]].position:
                    register.place(found[0], position)
            if not layer.separator and any(len(register.matches(word)) != 1 for word in words):
                self.skipped.append(
                    f"{layer.place(number)}: no geometry, and its ends match no site"
                )
                continue
            source, target = (register.resolve(word, layer.place(number)) for word in words)
            geometry = None if item.end_points else route
            spans.append(
                Span(source, target, id=cable.id, geometry=geometry, attributes=cable.attributes)
            )
        if all(is_exported(layer.records[number]) for number in rows):
            self.listed.append(spans)
            return
        has_ids = bool(id_column([layer.records[n] for n in rows], layer, self.columns))
        draft = without_repeated_rows(Draft(register.sites, spans), has_ids=has_ids)
        self.listed.append(draft.spans)
        self.notices += draft.notices
        if layer.separator and self.columns.first("cost", layer.keys):
            self.notices += (
                Notice(
                    "priced-spans",
                    f"Counted the rows of {layer.origin} as built spans, though they have a cost. "
                    "If they are links that could be built, give the file as --candidates.",
                ),
            )


def cables_of(
    layer: Layer, numbers: Sequence[int], columns: Columns, register: Register, *, qualify: bool
) -> list[Cable]:
    """A record with no id gets its number in the file, after the layer's name if `qualify`."""
    records = [layer.records[number] for number in numbers]
    id_key, names = id_column(records, layer, columns), columns.every("name", layer.keys)
    source, target = _end_columns(layer, columns, register)
    prefix, own = f"{layer.name}:" if qualify else "", layer.feature_ids
    return [
        Cable(
            text(record.get(id_key))
            or (own[number] if own else "")
            or f"{prefix}{layer.number(number)}",
            name_in(record, names),
            text(record.get(source)),
            text(record.get(target)),
            record,
        )
        for number, record in zip(numbers, records, strict=True)
    ]


def routes_of(layer: Layer, rows: dict[int, Cable], *, geographic: bool) -> dict[int, Floats]:
    """The route of each of these records that is drawn as one unbroken line."""
    if not layer.shapes:
        return {}
    numbers, chosen = list(rows), np.isin(layer.shapes.line_owner, list(rows))
    if not chosen.any():
        return {}
    # Parts are joined for a cable that declares its ends, as each of these is taken to.
    cables = [Cable("", "", "source", "target", {})] * len(rows)
    owner = np.searchsorted(numbers, layer.shapes.line_owner[chosen])
    whole = stitched(Cables(cables, layer.shapes.lines.take(chosen), owner), geographic=geographic)
    parts = np.bincount(whole.owner)
    return {
        numbers[o]: line
        for o, line in zip(whole.owner, whole.lines.each(), strict=True)
        if parts[o] == 1
    }


def spans_as_drawn(item: Survey, rows: dict[int, Cable], *, geographic: bool) -> list[Span]:
    """A span for each of these records, or one without ends for each of its separate parts."""
    shapes, spans = item.layer.shapes, []
    routes = routes_of(item.layer, rows, geographic=geographic)
    for number, cable in rows.items():
        span = Span(cable.source, cable.target, id=cable.id, attributes=cable.attributes)
        if number in routes:
            spans.append(replace(span, geometry=routes[number]))
        elif shapes and len(parts := np.flatnonzero(shapes.line_owner == number).tolist()):
            spans += [replace(span, source="", target="", geometry=shapes.lines[p]) for p in parts]
        else:
            spans.append(span)
    return spans


def _end_columns(layer: Layer, columns: Columns, register: Register) -> tuple[str, str]:
    """The pair of columns that names the most sites. Start and end that name none are dates."""
    sample = layer.records[:: len(layer.records) // 1000 + 1]

    def known(pair: tuple[str, str]) -> int:
        return sum(len(register.matches(text(r.get(key)))) == 1 for r in sample for key in pair)

    best = max(columns.ends(layer.keys), key=known, default=("", ""))
    drawn = layer.shapes is not None and len(layer.shapes.lines) > 0
    if drawn and plain(best[0]) == "start" and not known(best) and not layer.title:
        return best if "source" in columns.named or layer.separator else ("", "")
    return best


def _or_implied(verdict: Verdict, implied: Verdict | None) -> Verdict:
    """The name of a layer or file decides for the spans that state no status of their own."""
    return verdict if verdict.is_stated or not implied else max(verdict, implied)
