"""The cheapest links after which no k - 1 cuts part any two sites."""

from dataclasses import replace

import numpy as np

from netaug.planning.answer import Answer
from netaug.planning.least_cost import Setting
from netaug.planning.notices import target_met
from netaug.planning.request import Request
from netaug.solvers.control import Control


def applies(request: Request) -> bool:
    return True


def prepare(request: Request) -> Request:
    return request


def solve(request: Request, control: Control) -> Answer:
    setting = Setting.of(request, control)
    augmentation = setting.augment(setting.graph)
    answer = setting.answer(augmentation)
    if setting.target.hubs:
        return answer
    wanted_classes = setting.piece_of.max() + 1 if setting.separate else 1
    met = len(np.unique(augmentation.class_of)) == wanted_classes
    if met and not len(answer.links) and setting.graph.nodes > 1:
        met_today = target_met(setting.k, separate=setting.separate)
        return replace(answer, notices=(*answer.notices, met_today))
    return answer
