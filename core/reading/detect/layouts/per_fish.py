"""The roles in a list with a row for each animal."""

import numpy as np

from ..columns.column_order import pair_recaptures
from ..columns.identity import ask_about_repeats, cast_fish_count, cast_id, numbers_in_one_row
from ..columns.tags_found import cast_remained
from ..columns.tags_given import cast_given
from ..columns.time_columns import cast_clock
from ..evidence.draft_table import Table
from .guess import Fit, Guess, in_turn


def cast(table: Table) -> None:
    numbers = numbers_in_one_row(table)
    cast_id(table)
    in_turn(lambda: cast_remained(table, numbers), lambda: cast_clock(table, table))
    cast_given(table, table, np.arange(table.size)[table.probe])
    ask_about_repeats(table)
    cast_fish_count(table)
    pair_recaptures(table)


GUESS = Guess(lambda table: Fit.POSSIBLE, cast)
