"""When a tag was lost, and when the watch on an animal ended."""

import numpy as np

from ...common import UNITS, Array, Refusal, quote
from ..answers import Role
from ..encounters import Seen, Window
from ..roles.table import Table
from ..values import words
from ..values.columns import Column
from ..values.faults import Cause, Faults
from .context import Context
from .times import as_days, days_between, read_times


def window_of(context: Context, time: dict[str, Array]) -> Window:
    """A loss on day d lies in (d − 1, d], and one in a whole week or month lies in that."""
    by = as_days(time).copy()
    if "days_from" in time:
        return Window(time["days_from"] - 1, by)
    in_unit = by[~np.isnan(by)] / UNITS[context.unit]
    return Window(by - (UNITS[context.unit] if np.allclose(in_unit, in_unit.round()) else 1), by)


def read_window(
    context: Context, table: Table, column: Column, released: Array | None, tags_lost: Array, faults: Faults
) -> Window:
    """`tags_lost` are those that other columns state, or NaN. Where they do, a word here is just no day."""
    own = Faults.none(table.size)
    if not table.profiles[column].dates:
        window = window_of(context, read_times(context, table, [column], own))
    elif released is None:
        raise Refusal(f"The dates in {quote(column.name)} need a release date. Give it (--release-date).")
    else:
        days = days_between(released, None, context.days(column), column, own)["days"]
        window = Window(days - 1, days)
    stayed = column.missing | column.map(lambda cell: words.flag(cell, lost=True) == 1 and cell != "0", bool)
    is_word = (own.causes != Cause.CONTRADICTION) & column.map(
        lambda cell: not any(map(str.isdigit, cell)), bool
    )
    own.causes[stayed | (is_word & ~np.isnan(tags_lost))] = Cause.NONE
    faults.or_else(own)
    zeros_fill_gaps = ((window.by == 0) & (tags_lost == 0)).any()
    return Window(*np.where((window.by < 0) | ((window.by == 0) & zeros_fill_gaps), np.nan, window))


def read_end(
    context: Context, table: Table, released: Array | None, windows: list[Window], faults: Faults
) -> dict[str, Array]:
    """In days. An animal that lost every tag needs no later end than that."""
    own = Faults.none(table.size)
    if length := context.answers.trial_days:
        context.used.add("trial-days")
        context.remarks["trial"] = f"The trial lasted {length:g} days."
        days = np.full(table.size, length)
    elif column := table.first(Role.TIME):
        days = as_days(read_times(context, table, [column], own))
    else:
        column = table.all(Role.RECAPTURE_DATE)[0]
        assert released is not None  # the clock has asked for it
        days = days_between(released, table.first(Role.RELEASE_DATE), context.days(column), column, own)[
            "days"
        ]
    last_loss = np.max([window.by for window in windows], axis=0)
    is_over = np.isnan(days) & ~np.isnan(last_loss)
    own.causes[is_over] = Cause.NONE
    faults.or_else(own)
    return {"days": np.where(is_over, last_loss, days)}


def after_losses(lost_a: Array, lost_b: Array, given: Array) -> Array:
    """What is seen once these tags are gone. A lone tag's loss may stand in either column."""
    pair = np.select([lost_a & lost_b, lost_a, lost_b], [Seen.NONE, Seen.ONLY_B, Seen.ONLY_A], Seen.BOTH)
    return np.where(given == Seen.BOTH, pair, np.where(lost_a | lost_b, Seen.NONE, Seen.ONE))
