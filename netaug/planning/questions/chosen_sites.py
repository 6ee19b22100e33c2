"""The cheapest links that keep only some sites connected. The others may carry traffic."""

import numpy as np

from netaug.errors import InputError
from netaug.planning.answer import Answer
from netaug.planning.least_cost import Setting
from netaug.planning.request import Request
from netaug.solvers.control import Control
from netaug.solvers.cuts.forest import Forest
from netaug.solvers.cuts.graph import Graph


def applies(request: Request) -> bool:
    return bool(request.target.protect)


def prepare(request: Request) -> Request:
    return request


def solve(request: Request, control: Control) -> Answer:
    setting = Setting.of(request, control)
    nothing_to_join = setting.separate or not setting.piece_of.any()
    if setting.k == 2 and nothing_to_join:
        return setting.answer(setting.augment(_with_idle_bridges_doubled(setting)))
    if setting.method.name == "bundle":
        raise InputError(
            "`method='bundle'` takes `protect` only at `k=2` within one piece. Use `method='auto'`."
        )
    # Imported here, since most plans need none of it.
    from netaug.planning.hazards import solve_survival

    return solve_survival(setting)


def _with_idle_bridges_doubled(setting: Setting) -> Graph:
    """Double each bridge that has no chosen site on one side, so that it needs no link."""
    graph = setting.graph
    forest = Forest.of(graph.nodes, np.column_stack([graph.u, graph.v]))
    sides = forest.sides(setting.wanted.astype(float))
    idle = forest.row_of[forest.bridges & (np.minimum(*sides) == 0)]
    return graph.plus(graph.u[idle], graph.v[idle])
