"""Everything that a plan on the ground must survive, as scenarios on a layout."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from scipy import sparse

from netaug.arrays import Floats, Mask
from netaug.planning.ground.layout import FIRST_RUN_KEY, Layout, exposed_line
from netaug.planning.ground.shelters import Shelters
from netaug.solvers.diverse.family import Diversity
from netaug.solvers.diverse.scenarios import Parts, Scenarios
from netaug.solvers.pools.links import Links
from netaug.solvers.survival.corridors import CorridorLoss


@dataclass(frozen=True)
class Hazards:
    """`spots` is by scenario: the centre of the dig, or NaN for another kind of failure."""

    family: Diversity
    spots: Floats


def hazards_on(layout: Layout, *, built: Mask | None = None) -> Hazards:
    """List the failures. The layout's runs are `built`, all of them unless that says which."""
    target, graph = layout.job.target, layout.graph
    runs = layout.links(layout.runs)
    # A scenario is a row with a column per edge, then per node, then per run.
    first_node, first_run = len(graph.u), len(graph.u) + graph.nodes
    columns = first_run + len(runs)
    digs, spots = _digs(layout, columns)
    taken: list[list[int]] = [[]]
    if int(target.k) > 1:
        # A dig at its end takes an edge too, but that may be beyond help where the cut is not.
        taken += [[edge] for edge in np.flatnonzero(layout.span >= 0).tolist()]
    if target.survive == "site":
        taken += _site_losses(layout)
    if target.risk_groups is not None:
        taken += _group_losses(layout, first_run)
    sizes = np.cumsum([0, *map(len, taken)])
    entries = np.ones(sizes[-1], dtype=bool), np.concatenate(taken).astype(np.int64), sizes
    matrix = sparse.vstack([sparse.csr_array(entries, (len(taken), columns)), digs], format="csr")
    scenarios = Scenarios(
        matrix[:, :first_node],
        matrix[:, first_node:first_run],
        matrix[:, first_run:],
        FIRST_RUN_KEY,
    )
    family = Diversity(
        graph,
        Parts(graph, scenarios, layout.group),
        dict.fromkeys(range(2, int(target.k) + 1), layout.group),
        runs if built is None else runs[built],
    )
    return Hazards(family, np.vstack([np.full((len(taken), 2), np.nan), spots]))


def worst_digs(shapes: Any, width: float) -> tuple[Any, Floats]:
    """Return the largest sets of shapes that one dig takes, as sparse rows, and where it is."""
    number = np.arange(len(shapes))
    cables = Links(number, number, number, np.zeros(len(number)))
    hazard = CorridorLoss(width, lambda some: list(shapes[some.key]))
    spots = [loss.case for loss in hazard.worst(cables)]
    if not spots:
        return sparse.csr_array((0, len(shapes)), dtype=bool), np.empty((0, 2))
    return sparse.csr_array(hazard.takes(spots, cables), dtype=bool), np.array(spots)


def _digs(layout: Layout, columns: int) -> tuple[Any, Floats]:
    job = layout.job
    if job.target.corridor is None:
        return sparse.csr_array((0, columns), dtype=bool), np.empty((0, 2))
    nodes = np.full(layout.graph.nodes, None)
    is_open = np.flatnonzero(layout.is_open)
    nodes[is_open] = shapely.points(layout.points[is_open])
    runs = np.array([exposed_line(job.chart, run) for run in layout.runs], dtype=object)
    digs, spots = worst_digs(np.concatenate([layout.edge_lines, nodes, runs]), job.chart.width)
    # A point on no cable fails too, if links meet there.
    alone = is_open[layout.graph.degrees()[is_open] == 0]
    at_points = sparse.eye_array(columns, dtype=bool, format="csr")[len(layout.span) + alone]
    passing, places = _passing_digs(layout, runs, columns)
    spots = np.vstack([spots, layout.points[alone], places])
    return sparse.vstack([digs, at_points, passing], format="csr"), spots


def _passing_digs(layout: Layout, exposed: Any, columns: int) -> tuple[Any, Floats]:
    """Return the digs that take a run and the sheltered end of a cable that it passes."""
    pairs, places = [], []
    shelters, edges = Shelters(layout, layout.runs), len(layout.span)
    for cable, (run, line) in enumerate(zip(layout.runs, exposed, strict=True), edges):
        for stretch in shelters.passed_by(run, line) if line is not None else ():
            pairs.append((cable, shelters.cable[stretch]))
            places.append(shapely.shortest_line(line, shelters.lines[stretch]).coords[0])
    cables = np.array(pairs, dtype=np.int64).ravel()
    column = cables + layout.graph.nodes * (cables >= edges)
    entries = np.ones(len(column), dtype=bool), (np.arange(len(column)) // 2, column)
    return sparse.csr_array(entries, shape=(len(pairs), columns)), np.array(places).reshape(-1, 2)


def _site_losses(layout: Layout) -> list[list[int]]:
    job, graph = layout.job, layout.graph
    at: dict[int, list[int]] = {site: [] for site in range(len(job.network.sites))}
    for edge, ends in enumerate(np.column_stack([graph.u, graph.v]).tolist()):
        for end in set(ends) & at.keys():
            at[end].append(edge)
    if len(job.target.hubs) == 1:
        del at[job.network.arrays.index[job.target.hubs[0]]]
    return [[*edges, len(graph.u) + site] for site, edges in at.items()]


def _group_losses(layout: Layout, first_run: int) -> list[list[int]]:
    members = defaultdict(list)
    for edge, span in enumerate(layout.span.tolist()):
        for name in layout.job.span_groups[span] if span >= 0 else ():
            members[name].append(edge)
    for number, run in enumerate(layout.runs):
        for name in run.risk_groups:
            members[name].append(first_run + number)
    return list(members.values())
