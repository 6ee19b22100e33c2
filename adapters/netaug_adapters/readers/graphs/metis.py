"""METIS adjacency lists. Sites are numbered from 1, and weights are kept as attributes only."""

import re
from collections import Counter

from netaug.errors import InputError
from netaug.model.network import Site, Span
from netaug.model.notices import Notice
from netaug_adapters.meaning.draft import Draft

_HEADER = re.compile(r"(\d{1,15})\s+(\d{1,15})(?:\s+([01]{1,3})(?:\s+(\d{1,3}))?)?")


def is_metis(head: str) -> bool:
    return bool(_HEADER.fullmatch(next((line for _, line in _lines(head) if line), "")))


def read_metis(source: str) -> Draft:
    lines = _lines(source)
    start = next(place for place, (_, line) in enumerate(lines) if line)
    header, rows = _HEADER.fullmatch(lines[start][1]), lines[start + 1 :]
    if header is None:
        raise InputError("Its first line is no METIS header.")
    count, edges = int(header[1]), int(header[2])
    has_size, has_weights, has_edge_weights = (flag == "1" for flag in (header[3] or "").zfill(3))
    skipped = has_size + has_weights * int(header[4] or 1)
    if len(rows) < count or any(line for _, line in rows[count:]):
        raise InputError(
            f"As METIS, its header promises {count:,} lines of neighbours, which is not what "
            "follows. If it is a list of edges, put the line 'source target' above it."
        )
    sites, spans = [], []
    unmatched: Counter[tuple[int, int]] = Counter()
    for site, (number, line) in enumerate(rows[:count], 1):
        try:
            values = [int(word) for word in line.split()]
            own, rest = values[:skipped], values[skipped:]
            weights = rest[1::2] if has_edge_weights else [0] * len(rest)
            neighbours = list(zip(rest[:: 1 + has_edge_weights], weights, strict=True))
        except ValueError:
            raise InputError(f"Line {number} is not a METIS list of whole numbers.") from None
        weight = {"weight": own[has_size]} if len(own) > has_size else {}
        sites.append(Site(str(site), attributes=weight))
        for other, value in neighbours:
            if not 1 <= other <= count:
                raise InputError(
                    f"Line {number} names site {other}, but they run from 1 to {count}."
                )
            unmatched[min(site, other), max(site, other)] += (site < other) - (other < site)
            if site < other:
                attributes = {"weight": value} if has_edge_weights else {}
                spans.append(Span(str(site), str(other), attributes=attributes))
    if one_way := next((pair for pair, surplus in unmatched.items() if surplus), None):
        raise InputError(f"Only one of the sites {one_way[0]} and {one_way[1]} lists the other.")
    if len(spans) != edges:
        notices = (
            f"Read the {len(spans):,} edges that the file lists; its header promises {edges:,}."
        )
        return Draft(sites, spans, notices=(Notice("edge-count", notices),))
    return Draft(sites, spans)


def _lines(source: str) -> list[tuple[int, str]]:
    """A blank line is a site with no neighbour, so only comments are left out."""
    lines = enumerate(re.split(r"\r*\n|\r", source), 1)
    return [(number, line.strip()) for number, line in lines if not line.lstrip().startswith("%")]
