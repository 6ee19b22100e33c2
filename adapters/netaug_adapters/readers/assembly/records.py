"""A layer's records as cables, with their ids, ends and routes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from netaug.arrays import Floats
from netaug.model.attributes import plain, text
from netaug.model.network import Span
from netaug_adapters.fibre.cables import Cable, Cables, stitched
from netaug_adapters.meaning.columns import Columns
from netaug_adapters.meaning.values import name_in
from netaug_adapters.readers.assembly.sites import Register, id_column
from netaug_adapters.readers.raw.layers import Layer


def cables_of(
    layer: Layer, numbers: Sequence[int], columns: Columns, register: Register, *, qualify: bool
) -> list[Cable]:
    """A record with no id gets its number in the file, after the layer's name if `qualify`."""
    records = [layer.records[number] for number in numbers]
    id_key, names = id_column(records, layer, columns), columns.every("name", layer.keys)
    source, target = end_columns(layer, columns, register)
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


def spans_as_drawn(layer: Layer, rows: dict[int, Cable], *, geographic: bool) -> list[Span]:
    """A span for each of these records, or one without ends for each of its separate parts."""
    shapes, spans = layer.shapes, []
    routes = routes_of(layer, rows, geographic=geographic)
    for number, cable in rows.items():
        span = Span(cable.source, cable.target, id=cable.id, attributes=cable.attributes)
        if number in routes:
            spans.append(replace(span, geometry=routes[number]))
        elif shapes and len(parts := np.flatnonzero(shapes.line_owner == number).tolist()):
            spans += [replace(span, source="", target="", geometry=shapes.lines[p]) for p in parts]
        else:
            spans.append(span)
    return spans


def end_columns(layer: Layer, columns: Columns, register: Register) -> tuple[str, str]:
    """The pair of columns that names the most sites. Start and end that name none are dates."""
    sample = layer.records[:: len(layer.records) // 1000 + 1]

    def known(pair: tuple[str, str]) -> Iterator[bool]:
        return (len(register.matches(text(r.get(key)))) == 1 for r in sample for key in pair)

    pairs = columns.ends(layer.keys) or [("", "")]
    best = max(pairs, key=lambda pair: sum(known(pair))) if len(pairs) > 1 else pairs[0]
    drawn = layer.shapes is not None and len(layer.shapes.lines) > 0
    if drawn and plain(best[0]) == "start" and not any(known(best)) and not layer.title:
        return best if "source" in columns.named or layer.separator else ("", "")
    return best
