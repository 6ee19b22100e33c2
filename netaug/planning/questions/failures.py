"""The cheapest links that also survive the loss of a site, a risk group or a corridor."""

from netaug.errors import InputError
from netaug.model.target import failure_options
from netaug.planning.answer import Answer
from netaug.planning.least_cost import Setting
from netaug.planning.request import Request
from netaug.solvers.control import Control


def applies(request: Request) -> bool:
    return bool(failure_options(request.target))


def prepare(request: Request) -> Request:
    if request.method.name != "auto":
        raise InputError(
            f"`method='{request.method.name}'` has no guarantee with "
            f"{failure_options(request.target)[0]}. "
            "Use `method='auto'`, with `gap` or `time_limit` to end it sooner."
        )
    return request


def solve(request: Request, control: Control) -> Answer:
    # Imported here, since most plans need none of it.
    from netaug.planning.hazards import solve_survival

    return solve_survival(Setting.of(request, control))
