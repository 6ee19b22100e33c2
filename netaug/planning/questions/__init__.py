"""The questions that `plan` can answer. Each is a module with the functions of `Question`."""

from typing import Protocol

from netaug.planning.answer import Answer
from netaug.planning.questions import (
    budget,
    buildable,
    chosen_sites,
    connectivity,
    failures,
    trenches,
)
from netaug.planning.request import Request
from netaug.solvers.control import Control


class Question(Protocol):
    def applies(self, request: Request) -> bool:
        """Tell whether the request asks this question."""

    def prepare(self, request: Request) -> Request:
        """Refuse the options that it cannot go with, and fill in its own defaults."""

    def solve(self, request: Request, control: Control) -> Answer:
        """Offer links, choose among them, and prove a bound."""


# The first that applies answers, so each must honour or refuse the options of those after it.
QUESTIONS: tuple[Question, ...] = (
    trenches,
    buildable,
    budget,
    failures,
    chosen_sites,
    connectivity,
)


def question_for(request: Request) -> Question:
    return next(question for question in QUESTIONS if question.applies(request))
