"""Times at liberty in any unit, as the time columns of the returns table."""

from collections.abc import Sequence

import numpy as np

from ...common import UNITS, Array, Refusal, counted, quote
from ..answers import Role
from ..questions import Choice, Question, ignoring, with_cells
from ..roles.table import Table, by_recapture
from ..values.columns import Column
from ..values.faults import Cause, Faults
from ..values.numbers import time_ends, unit_of
from .context import Context

_LONGEST = 200 * 365


def time_columns(table: Table, occasion: int = 0) -> list[Column]:
    """One column of times, or a range's two ends, or none."""
    if times := by_recapture(table.all(Role.TIME)):
        return times[occasion : occasion + 1]
    ends = [*table.all(Role.TIME_FROM), *table.all(Role.TIME_TO)]
    if len(ends) == 1:
        lacking = "days_to" if table.all(Role.TIME_FROM) else "days_from"
        raise Refusal(f"The column {quote(lacking)} is missing. It goes with {quote(ends[0].name)}: add it.")
    return ends


def read_unit(context: Context, table: Table, columns: Sequence[Column]) -> str:
    units = {unit for column in columns if (unit := unit_of(column))}
    unit = context.answers.unit or (units.pop() if len(units) == 1 else None)
    if unit is None:
        raise Question(
            f"{with_cells(columns[0])} holds times, but its header gives no unit. What is it?",
            [
                *(Choice(unit.capitalize(), {"unit": [unit]}) for unit in UNITS),
                ignoring(table.key(columns[0])),
            ],
        )
    context.unit, context.remarks["unit"] = unit, f"Times are in {unit}."
    context.used.add("unit")
    return unit


def read_times(context: Context, table: Table, columns: Sequence[Column], faults: Faults) -> dict[str, Array]:
    """NaN for a row with no time."""
    unit, mark = read_unit(context, table, columns), context.decimal_mark(table, columns[0])
    ends = [time_ends(column, mark, unit) for column in columns]
    low, high = ends[0][:, 0], ends[-1][:, 1]
    for column, values in zip(columns, ends, strict=True):
        faults.add(column.missing, "gives no time at liberty.", column)
        faults.add(np.isnan(values[:, 0]), f"is not a number of {unit}.", column)
        faults.add(
            values[:, 0] < 0, "is negative, which a time at liberty cannot be.", column, Cause.CONTRADICTION
        )
    faults.add(np.isinf(high), "is a range with no end.", columns[-1])
    faults.add(high < low, "ends its range before it starts.", columns[-1])
    faults.add(high * UNITS[unit] > _LONGEST, "is over 200 years.", columns[-1])
    good = (low >= 0) & (high >= low) & (high * UNITS[unit] <= _LONGEST)
    low, high = np.where(good, low, np.nan), np.where(good, high, np.nan)
    if len(columns) == 1 and not (high > low).any():
        return in_unit(low, unit)

    tops, bottoms = np.unique(high[good & (high > low)]), np.unique(low[good])
    touching = np.isin(bottoms, tops).sum() > np.isin(bottoms - 1, np.unique(high[good])).sum()
    if unit == "days" and not touching:
        return {"days_from": low, "days_to": high}
    continuous = touching or (bottoms % 1 > 0).any() or (tops % 1 > 0).any()
    if not continuous:
        context.notes.append(f"A range such as 3–4 {unit} is read as the third and fourth: from 2 to 4.")
    start, end = (low if continuous else np.maximum(low - 1, 0)) * UNITS[unit], high * UNITS[unit]
    return {"days_from": np.minimum(start + 1, end), "days_to": end}


def in_unit(times: Array, unit: str) -> dict[str, Array]:
    return {"years": times} if unit == "years" else {"days": times * UNITS[unit]}


def as_days(time: dict[str, Array]) -> Array:
    """A range's last day stands for it."""
    return time["years"] * 365 if "years" in time else time["days_to" if "days_to" in time else "days"]


def release_days(context: Context, table: Table) -> Array | None:
    typed, column = context.answers.release_date, table.first(Role.RELEASE_DATE)
    if not typed:
        return context.days(column) if column else None
    if not column or column.missing.any():
        context.used.add("release-date")
        context.remarks["released"] = (
            f"The release date is {typed}{', where the file has none' if column else ''}."
        )
    day = float(typed.toordinal())
    return np.where(column.missing, day, context.days(column)) if column else np.full(table.size, day)


def days_between(
    released: Array, start: Column | None, recaptured: Array, end: Column | None, faults: Faults
) -> dict[str, Array]:
    """From two dates. `start` and `end` are the cells that they were read from."""
    days = recaptured - released
    if end:
        faults.add(end.missing, "gives no date for this recapture.", end)
        faults.add(np.isnan(recaptured), "is not a possible date.", end)
    if start:
        faults.add(np.isnan(released), "is not a possible date.", start)
    faults.add(np.isnan(days), "The fish's release has no readable date.")
    if end:
        faults.add(days < 0, "is before the release.", end, Cause.CONTRADICTION)
        faults.add(days > 100 * 365, "is over 100 years after the release.", end)
    return {"days": days}


def limit_times(context: Context, time: dict[str, Array], faults: Faults) -> None:
    """Set aside the times that the user does not believe."""
    if time and (days := context.answers.shortest):
        faults.add(
            as_days(time) < days,
            f"The time at liberty is under {counted(days, 'day')}.",
            cause=Cause.EXPECTED,
        )
        context.used.add("shortest")
    if time and (days := context.answers.longest):
        faults.add(
            as_days(time) > days, f"The time at liberty is over {counted(days, 'day')}.", cause=Cause.EXPECTED
        )
        context.used.add("longest")
