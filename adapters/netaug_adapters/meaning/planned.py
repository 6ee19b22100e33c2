"""The unbuilt spans that reading leaves out, tied to the sites that the network keeps."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from netaug.model.geodesy import cartesian
from netaug.model.network import Site, Span
from netaug_adapters.meaning.draft import Draft


def with_planned_ends(draft: Draft, every_site: Sequence[Site]) -> Draft:
    """Give each planned span the ids of the sites at its ends, or "" where the draft has none.

    `every_site` includes those that were left out. A span to one of them keeps a straight line.
    """
    if not draft.planned:
        return draft
    by_id = {site.id: site for site in every_site}
    kept = {site.id for site in draft.sites}
    planned = []
    for span in draft.planned:
        source, target = (end if end in kept else "" for end in (span.source, span.target))
        span = _turned(span, by_id)
        if span.geometry is None and not (source and target):
            ends = [by_id[end].position for end in (span.source, span.target) if end in by_id]
            if len(ends) < 2 or None in ends:
                continue
            span = replace(span, geometry=np.array(ends))
        planned.append(replace(span, source=source, target=target))
    planned = _with_drawn_ends(planned, draft)
    return replace(draft, planned=[s for s in planned if not s.source or s.source != s.target])


def _turned(span: Span, sites: Mapping[str, Site]) -> Span:
    """Return the span with its line running from source to target."""
    if span.geometry is None:
        return span
    forward = backward = 0.0
    for end, points in ((span.source, [0, -1]), (span.target, [-1, 0])):
        if end in sites and (position := sites[end].position):
            own, other = np.hypot(*(span.geometry[points] - position).T)
            forward, backward = forward + own, backward + other
    return replace(span, geometry=span.geometry[::-1]) if backward < forward else span


def _with_drawn_ends(planned: list[Span], draft: Draft) -> list[Span]:
    """Where a line names no site, take the one within the tolerance of its end."""
    located = [site for site in draft.sites if site.position]
    if draft.snap is None or not located:
        return planned
    from scipy.spatial import KDTree

    reach = draft.snap / 1000 if draft.geographic else draft.snap
    positions = np.array([site.position for site in located])
    tree = KDTree(cartesian(positions, geographic=draft.geographic))

    def tied(span: Span) -> Span:
        if span.geometry is None or (span.source and span.target):
            return span
        gaps, nearest = tree.query(cartesian(span.geometry[[0, -1]], geographic=draft.geographic))
        first, last = (
            located[site].id if gap <= reach else ""
            for gap, site in zip(gaps, nearest, strict=True)
        )
        return replace(span, source=span.source or first, target=span.target or last)

    return [tied(span) for span in planned]
