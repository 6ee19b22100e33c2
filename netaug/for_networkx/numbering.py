"""A networkx graph as arrays, with nodes of any kind."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from netaug.solvers.cuts.graph import Graph


def numbered(given: Any) -> tuple[Graph, dict[Hashable, int]]:
    number = {node: at for at, node in enumerate(given)}
    ends = np.array([(number[u], number[v]) for u, v in given.edges()], dtype=np.int64)
    return Graph(len(number), *ends.reshape(-1, 2).T), number
