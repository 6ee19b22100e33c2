"""Comments among the edges of a graph file that was written by hand."""

from collections.abc import Sequence
from dataclasses import replace

from netaug.model.network import Span
from netaug_adapters.meaning.vocabulary import COMMENT


def with_comments(spans: Sequence[Span], after: Sequence[str]) -> list[Span]:
    """`after` has the comment that follows each span. It may speak of that one or of the next."""
    before = ["", *after]
    return [
        replace(span, attributes={COMMENT: comment, **span.attributes})
        if (comment := after[number] or before[number])
        else span
        for number, span in enumerate(spans)
    ]
