"""The methods that solve a tree instance, by name."""

from dataclasses import dataclass
from functools import partial

from netaug.errors import InputError
from netaug.solvers.bundle.algorithm import solve_bundle
from netaug.solvers.bundle.parameters import Bundle
from netaug.solvers.exact.search import solve_exact
from netaug.solvers.wtap.fast import solve_fast
from netaug.solvers.wtap.instance import Solver

SOLVERS: dict[str, Solver] = {
    "auto": solve_exact,
    "bundle": partial(solve_bundle, Bundle()),
    "fast": solve_fast,
}


@dataclass(frozen=True)
class Method:
    name: str
    solver: Solver


def choose_method(method: str | Bundle) -> Method:
    if isinstance(method, Bundle):
        return Method("bundle", partial(solve_bundle, method))
    if method not in SOLVERS:
        raise InputError(f"The method {method!r} is unknown. Use one of: {', '.join(SOLVERS)}.")
    return Method(method, SOLVERS[method])
