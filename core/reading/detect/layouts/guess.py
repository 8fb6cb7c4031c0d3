"""What the detection of one layout consists of."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

from ....common import Refusal
from ...questions import Question, together
from ..draft import Draft


class Suitability(IntEnum):
    NO = 0
    POSSIBLE = 1
    SURE = 2


NO, POSSIBLE, SURE = Suitability


@dataclass(frozen=True)
class Guess:
    """How one layout is detected. `suitability` and `assign_roles` take each of the tables.

    A saved mapping needs neither of the two.
    """

    suitability: Callable[..., Suitability]
    assign_roles: Callable[..., None]  # gives the columns their roles, or asks
    refine: Callable[[Draft], None] = lambda draft: None  # makes the decisions that only this layout has
    check: Callable[[Draft], None] = lambda draft: None  # asks what only shows once the cells can be read


def in_turn(*steps: Callable[[], object]) -> None:
    """Take every step, so that the user sees all that we can tell. Then raise their questions together."""
    questions = []
    for step in steps:
        try:
            step()
        except Refusal as why:
            questions.append(why)
    if questions and isinstance(questions[0], Question):
        raise together(question for question in questions if isinstance(question, Question))
    if questions:
        raise questions[0]
