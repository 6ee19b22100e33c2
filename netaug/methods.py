"""The methods that solve a tree instance, by name."""

from dataclasses import dataclass

from netaug.bundle.parameters import Bundle
from netaug.errors import InputError
from netaug.wtap.fast import solve_fast
from netaug.wtap.instance import Solver

SOLVERS: dict[str, Solver] = {"auto": solve_fast, "bundle": solve_fast, "fast": solve_fast}


@dataclass(frozen=True)
class Method:
    name: str
    solver: Solver


def choose_method(method: str | Bundle) -> Method:
    if isinstance(method, Bundle):
        return Method("bundle", solve_fast)
    if method not in SOLVERS:
        raise InputError(f"The method {method!r} is unknown. Use one of: {', '.join(SOLVERS)}.")
    return Method(method, SOLVERS[method])
