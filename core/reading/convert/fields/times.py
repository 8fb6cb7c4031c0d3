"""Times at liberty in any unit, as the time columns of the returns table."""

from collections.abc import Sequence

import numpy as np

from ....common import UNITS, YEAR, Array, Refusal, counted, quote
from ....table.returns import LONGEST_YEARS
from ...roles import Role
from ...values.columns import Column
from ...values.faults import Cause, Faults
from ...values.numbers import time_ends
from ..context import Context
from ..table import MappedTable

Time = dict[str, Array]  # `days`, or `years`, or `days_from` and `days_to`
_CENTURY = 100 * YEAR  # two dates further apart have a year typed wrongly


def time_columns(table: MappedTable, recapture: int = 0) -> list[Column]:
    """For one of the recaptures across a row: one column of times, or a range's two ends, or none."""
    if times := table.all(Role.TIME):
        return times[recapture : recapture + 1]
    ends = [*table.all(Role.TIME_FROM), *table.all(Role.TIME_TO)]
    if len(ends) == 1:
        lacking = "days_to" if table.all(Role.TIME_FROM) else "days_from"
        raise Refusal(f"The column {quote(lacking)} is missing. It goes with {quote(ends[0].name)}: add it.")
    return ends


def read_ends(context: Context, columns: Sequence[Column], faults: Faults) -> tuple[Array, Array]:
    """Each row's lowest and highest time, in the file's unit. NaN for a row with no time."""
    unit = context.mapping.unit or "days"
    ends = [time_ends(column, context.decimal_mark, unit) for column in columns]
    low, high = ends[0][:, 0], ends[-1][:, 1]
    for column, values in zip(columns, ends, strict=True):
        faults.add(column.missing, Cause.BAD_TIME, "gives no time at liberty.", column)
        faults.add(np.isnan(values[:, 0]), Cause.BAD_TIME, f"is not a number of {unit}.", column)
        faults.add(values[:, 0] < 0, Cause.BAD_ORDER, "is negative, as no time at liberty can be.", column)
    too_long = high * UNITS[unit] > LONGEST_YEARS * YEAR
    faults.add(np.isinf(high), Cause.BAD_TIME, "is a range with no end.", columns[-1])
    faults.add(high < low, Cause.BAD_TIME, "ends its range before it starts.", columns[-1])
    faults.add(too_long, Cause.BAD_TIME, f"is over {LONGEST_YEARS} years.", columns[-1])
    good = (low >= 0) & (high >= low) & ~too_long
    return np.where(good, low, np.nan), np.where(good, high, np.nan)


def read_times(context: Context, columns: Sequence[Column], faults: Faults) -> Time:
    """From one column of times or ranges, or from a range's two ends."""
    unit, ranges = context.mapping.unit or "days", context.mapping.ranges
    low, high = read_ends(context, columns, faults)
    if ranges is None:
        faults.add(high > low, Cause.BAD_TIME, "is a range, and the mapping has none.", columns[0])
        return in_unit(low, unit)
    if ranges == "whole-units":
        if unit == "days":
            return {"days_from": low, "days_to": high}
        context.notes.append(f"A range such as 3–4 {unit} is read as the third and fourth: from 2 to 4.")
        low = np.maximum(low - 1, 0)
    start, end = low * UNITS[unit], high * UNITS[unit]
    return {"days_from": np.minimum(start + 1, end), "days_to": end}


def in_unit(times: Array, unit: str) -> Time:
    return {"years": times} if unit == "years" else {"days": times * UNITS[unit]}


def as_days(time: Time) -> Array:
    """A range's last day stands for it."""
    return time["years"] * YEAR if "years" in time else time["days_to" if "days_to" in time else "days"]


def release_days(context: Context, table: MappedTable) -> Array | None:
    """Each row's day of release as an ordinal. A typed date serves wherever the file has none."""
    typed, column = context.mapping.release_date, table.first(Role.RELEASE_DATE)
    if not typed:
        return context.days(table, column) if column else None
    day = float(typed.toordinal())
    return np.where(column.missing, day, context.days(table, column)) if column else np.full(table.size, day)


def days_between(
    released: Array, start: Column | None, recaptured: Array, end: Column | None, faults: Faults
) -> Time:
    """From two dates. `start` and `end` are the cells that they were read from."""
    days = recaptured - released
    if end:
        faults.add(end.missing, Cause.BAD_TIME, "gives no date for this recapture.", end)
        faults.add(np.isnan(recaptured), Cause.BAD_TIME, "is not a possible date.", end)
    if start:
        faults.add(np.isnan(released), Cause.BAD_TIME, "is not a possible date.", start)
    faults.add(np.isnan(days), Cause.BAD_TIME, "The animal's release has no readable date.")
    if end:
        faults.add(days < 0, Cause.BAD_ORDER, "is before the release.", end)
        faults.add(days > _CENTURY, Cause.BAD_TIME, "is over 100 years after the release.", end)
    return {"days": days}


def limit_times(context: Context, time: Time, faults: Faults) -> None:
    """Set aside the times that the user does not believe."""
    shortest, longest = context.mapping.shortest, context.mapping.longest
    for days, word, is_beyond in ((shortest, "under", np.less), (longest, "over", np.greater)):
        if time and days:
            reason = f"The time at liberty is {word} {counted(days, 'day')}."
            faults.add(is_beyond(as_days(time), days), Cause.LEFT_OUT, reason)
