"""What a layout declares about itself."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from enum import IntEnum

import pandas as pd

from ...common import Refusal
from ..answers import Role
from ..encounters import Study
from ..fields.context import Context
from ..values.faults import Faults


class Fit(IntEnum):
    NO = 0
    POSSIBLE = 1
    SURE = 2


@dataclass(frozen=True, eq=False)
class Counts:
    """Grouped counts, as the frame of a returns table."""

    frame: pd.DataFrame
    return_labels: list[str]
    left_out: Faults


@dataclass(frozen=True)
class Layout:
    """`fit` and `cast` take each of the tables, and `roles` has the roles that each table can use."""

    name: str  # in --layout
    words: str  # to follow “Read as”
    roles: Sequence[Collection[Role]]
    fit: Callable[..., Fit]
    cast: Callable[..., None]  # gives the columns their roles, or asks
    read: Callable[[Context], Study | Counts]


def in_turn(*steps: Callable[[], object]) -> None:
    """Take every step, so that the user sees all the roles that we can tell. Then raise the first doubt."""
    doubts = []
    for step in steps:
        try:
            step()
        except Refusal as doubt:
            doubts.append(doubt)
    if doubts:
        raise doubts[0]
