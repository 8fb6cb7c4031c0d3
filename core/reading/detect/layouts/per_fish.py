"""The roles in a list with a row for each animal."""

import numpy as np

from ..columns.column_order import pair_recaptures
from ..columns.identity import ask_about_repeats, assign_fish_count, assign_id, numbers_in_one_row
from ..columns.tags_found import assign_tags_found
from ..columns.tags_given import assign_tags_given
from ..columns.time_columns import assign_time_columns
from ..evidence.draft_table import DraftTable
from .guess import POSSIBLE, Guess, in_turn


def assign_roles(table: DraftTable) -> None:
    numbers = numbers_in_one_row(table)
    assign_id(table)
    in_turn(
        lambda: assign_tags_found(table, numbers),
        lambda: assign_time_columns(table, table),
        lambda: assign_tags_given(table, table, np.arange(table.size)[table.probe]),
    )
    ask_about_repeats(table)
    assign_fish_count(table)
    pair_recaptures(table)


GUESS = Guess(lambda table: POSSIBLE, assign_roles)
