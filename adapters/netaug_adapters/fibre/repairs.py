"""Telling the planner what was done to the map."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from netaug.arrays import Floats, Ints, components
from netaug.model.network import Site
from netaug.model.notices import Notice, notice
from netaug_adapters.fibre.cables import Cables
from netaug_adapters.fibre.ids import coordinates
from netaug_adapters.fibre.inferred import Gaps, decisive_gaps
from netaug_adapters.fibre.joining import Joins
from netaug_adapters.fibre.nearness import Contacts, LineIndex
from netaug_adapters.fibre.spots import Spots

_NEAR_MISS_IN_TOLERANCES = 10
_SLIP_IN_TOLERANCES = 0.4
_NOT_DIVERSE = "Copies or not, they are not diverse; --corridor finds wider shared routes."


@dataclass(frozen=True)
class Repairs:
    """`sites` gives the site that each node became."""

    drawn: Cables
    spots: Spots
    joins: Joins
    sites: Mapping[int, Site]

    def snapped(self) -> tuple[Notice, ...]:
        tolerance, joins = self.spots.tolerance, self.joins
        spots = np.flatnonzero(joins.moved > tolerance.touch)
        short = joins.cuts.where(joins.cuts.gap > tolerance.touch)
        nodes = np.concatenate([joins.node_of_spot[spots], short.point])
        gaps = np.concatenate([joins.moved[spots], short.gap])
        order = np.argsort(-gaps, kind="stable")
        cases = self._at(nodes[order], gaps[order])
        lead, advice = f"with a snapping tolerance of {tolerance}", "--snap changes it."
        return notice("snapped", f"Closed {{}} {lead}", "gap", cases, advice)

    def decisive(self, spans: Ints, gaps: Gaps, other_spans: Ints) -> tuple[Notice, ...]:
        """Warn of the gaps, too wide for a slip of the hand, that a ring was closed across."""
        tolerance = self.spots.tolerance
        slip = _SLIP_IN_TOLERANCES * tolerance.snap
        nodes, widths = decisive_gaps(spans, gaps, other_spans, len(self.spots), slip)
        return notice(
            "inferred-joins",
            "Closed a ring across {} in the drawing",
            "gap",
            self._at(nodes, widths),
            f"If the cables meet there, --snap {tolerance.given:g} confirms it. "
            f"If not, --snap {slip:g} leaves such gaps open.",
            severity="warning",
        )

    def split(self, cuts: Contacts) -> tuple[Notice, ...]:
        cases = [
            f"{self.drawn.label(line)} at {self._site(node)}"
            for node, line in zip(cuts.point.tolist(), cuts.line.tolist(), strict=True)
            if node in self.sites
        ]
        return notice(
            "split-lines", "Split lines at {} where a site or a spur lies", "place", cases
        )

    def duplicates(self, copies: Ints, overlaps: Ints) -> tuple[Notice, ...]:
        return notice(
            "duplicate-spans",
            "Left out {} repeating another's ends and route",
            "line",
            self._lines(copies),
            _NOT_DIVERSE,
        ) + notice(
            "overlapping-spans",
            "Left out {} lying on another between the same two junctions",
            "part-line",
            self._lines(overlaps),
            _NOT_DIVERSE,
        )

    def loops(self, lines: Ints) -> tuple[Notice, ...]:
        return notice(
            "loops", "Dropped {} with the same site at both ends", "span", self._lines(lines)
        )

    def passed(self) -> tuple[Notice, ...]:
        passed, spelled = self.joins.passed, self.spots.tolerance.spelled
        nodes = self.joins.node_of_spot[passed.point].tolist()
        cases = [
            f"{self.drawn.label(line)} passes {spelled(gap)} from {self._site(node)}"
            for node, line, gap in zip(
                nodes, passed.line.tolist(), passed.gap.tolist(), strict=True
            )
            if node in self.sites
        ]
        return notice(
            "passing-lines",
            "Did not join {} passing a site or junction, which would close a ring",
            "line",
            cases,
            "If it stops there, end the line there.",
        )

    def near_misses(self, spans: Ints, other_spans: Ints) -> tuple[Notice, ...]:
        """Dead ends and lone sites that a wider tolerance would join to a site or another piece."""
        spots, spans = self.spots, np.vstack([spans, other_spans])
        reach = _NEAR_MISS_IN_TOLERANCES * spots.tolerance.snap
        piece = components(len(spots), *spans.T)
        nodes = np.array(list(self.sites), dtype=np.int64)
        nodes = nodes[~np.isnan(spots.points[nodes, 0])]
        sites, several_pieces = (
            nodes[nodes < spots.site_count],
            bool((piece[nodes] != piece[nodes[:1]]).any()),
        )
        nodes = nodes[np.bincount(spans.ravel(), minlength=len(spots))[nodes] <= 1]
        gaps = np.full(len(nodes), np.inf)
        if len(sites):
            neighbour = np.zeros(len(spots), dtype=np.int64)
            neighbour[spans] = spans[:, ::-1]
            gap, nearest = KDTree(spots.space[sites]).query(spots.space[nodes])
            gaps = np.where(
                (nodes >= spots.site_count) & (neighbour[nodes] != sites[nearest]), gap, gaps
            )
        if several_pieces:
            line_piece = piece[self.joins.node_of_spot[spots.of_line[:, 0]]]
            found = LineIndex(spots.drawing, reach).near(
                spots.points[nodes], lambda point, line: piece[nodes[point]] != line_piece[line]
            )
            np.minimum.at(gaps, found.point, found.gap)
        order = np.argsort(gaps, kind="stable")
        order = order[(gaps[order] > spots.tolerance.snap) & (gaps[order] <= reach)]
        # No tolerance merges two sites.
        advice = "If the lines are meant to meet there, raise --snap."
        if (nodes[order] < spots.site_count).any():
            advice = "To close one, accept it among an audit's doubts, and give those as --repairs."
        return notice(
            "near-misses",
            "Left {} open just beyond the tolerance",
            "gap",
            self._at(nodes[order], gaps[order]),
            advice,
        )

    def _at(self, nodes: Ints, gaps: Floats) -> list[str]:
        spelled = self.spots.tolerance.spelled
        return [
            f"{spelled(gap)} at {self._site(node)}"
            for node, gap in zip(nodes.tolist(), gaps.tolist(), strict=True)
            if node in self.sites
        ]

    def _site(self, node: int) -> str:
        site = self.sites[node]
        if self._uses[site.label] == 1 or not site.position:
            return site.label
        place = coordinates(*site.position, geographic=self.spots.drawing.geographic)
        return f"{site.label} [{place}]"

    @cached_property
    def _uses(self) -> Counter[str]:
        return Counter(site.label for site in self.sites.values())

    def _lines(self, lines: Ints) -> list[str]:
        return [self.drawn.label(line) for line in lines.tolist()]
