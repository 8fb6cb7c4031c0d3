"""When a tag was lost, and when the watch on an animal ended."""

import numpy as np

from ....common import UNITS, Array, Refusal, quote
from ...roles import Role
from ...values.columns import Column
from ...values.faults import Cause, Faults
from ..context import Context
from ..encounters import Seen, Window
from .tags import read_flags
from .times import Time, as_days, days_between, read_times


def window_of(context: Context, time: Time) -> Window:
    """A loss on day d lies in (d − 1, d], and one in a whole week or month lies in that."""
    mapping, by = context.mapping, as_days(time).copy()
    if "days_from" in time:
        return Window(time["days_from"] - 1, by)
    return Window(by - (UNITS[mapping.unit or "days"] if mapping.loss_times == "whole-units" else 1), by)


def read_window(
    context: Context, column: Column, released: Array | None, lost: Array, faults: Faults
) -> Window:
    """The days between which each row's tag was lost, from a column of days or dates of loss.

    `lost` is the tags lost as other columns say, or NaN. Where they say it, a word here just means no day.
    """
    table, cell_faults = context.tables[0], Faults.none(len(column))
    if context.mapping.loss_times != "dates":
        window = window_of(context, read_times(context, [column], cell_faults))
    elif released is None:
        raise Refusal(f"The dates in {quote(column.name)} need a release date. Give it (--release-date).")
    else:
        days = days_between(released, None, context.days(table, column), column, cell_faults)["days"]
        window = Window(days - 1, days)
    says_no = (read_flags(context.mapping, column, lost=True) == 1) & ~column.holds(["0"])
    is_filler = column.holds(context.mapping.no_time)
    is_word = column.map(lambda cell: not any(map(str.isdigit, cell)), bool)
    cell_faults.causes[column.missing | says_no | is_filler | (is_word & ~np.isnan(lost))] = Cause.NONE
    faults.or_else(cell_faults)
    return Window(*np.where((window.by < 0) | is_filler, np.nan, window))


def read_end(context: Context, released: Array | None, windows: list[Window], faults: Faults) -> Time:
    """The day of each animal's last check. One that lost every tag needs no later end than that."""
    (table,) = context.tables
    cell_faults = Faults.none(table.size)
    if length := context.mapping.trial_days:
        days = np.full(table.size, length)
    elif column := table.first(Role.TIME):
        days = as_days(read_times(context, [column], cell_faults))
    elif (column := table.first(Role.RECAPTURE_DATE)) and released is not None:
        ended, start = context.days(table, column), table.first(Role.RELEASE_DATE)
        days = days_between(released, start, ended, column, cell_faults)["days"]
    else:
        raise Refusal("Nothing says how long the animals were watched. Name a column, or give --trial-days.")
    last_loss = np.max([window.by for window in windows], axis=0)
    is_over = np.isnan(days) & ~np.isnan(last_loss)
    cell_faults.causes[is_over] = Cause.NONE
    faults.or_else(cell_faults)
    return {"days": np.where(is_over, last_loss, days)}


def after_losses(lost_a: Array, lost_b: Array, given: Array) -> Array:
    """What is seen once these tags are gone. A lone tag's loss may stand in either column."""
    pair = np.select([lost_a & lost_b, lost_a, lost_b], [Seen.NONE, Seen.ONLY_B, Seen.ONLY_A], Seen.BOTH)
    return np.where(given == Seen.BOTH, pair, np.where(lost_a | lost_b, Seen.NONE, Seen.ONE))
