"""Checks that the times at liberty can be believed."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ...common import UNITS, Array, counted, plain, quote
from ..answers import ALL, Role
from ..encounters import Seen
from ..fields.context import Context
from ..fields.times import as_days
from ..following import Followed
from ..questions import Choice, Question, ignoring, with_cells
from ..values.tag_numbers import earliest
from .choices import MOST_AGAINST, clock_way_out, go_on


def absurd_times(context: Context, followed: Followed) -> Question | None:
    if not followed.time or context.answers.longest:
        return None
    recaptures, used = followed.study.recaptures, followed.used
    if context.answers.sightings == ALL or context.answers.has_known:
        used = np.flatnonzero(followed.is_readable)
    return far_question(
        as_days(followed.time)[used],
        lambda place: recaptures.where(used[place]),
        clock_way_out(recaptures.table),
    )


def far_question(days: Array, where: Callable[[int], str], way_out: Choice) -> Question | None:
    if (longest := far_times(days)) is None:
        return None
    far = np.flatnonzero(days > longest)
    shown = ", ".join(f"{days[place]:,.0f} days in {where(place)}" for place in far[:3])
    others = f"No other is over {longest:,.0f} days. " if longest else ""
    aside = [Choice("No: set them aside", {"longest": [plain(np.ceil(longest))]})] if longest else []
    return Question(
        f"The time at liberty is {days[far].min() / 365:,.0f} years or more in {counted(len(far), 'row')}: "
        f"{shown}. {others}A placeholder or a missing date gives such times. Are they real?",
        [*aside, go_on("far-times", "Yes: use them"), way_out],
    )


def far_times(days: Array) -> float | None:
    """The longest believable time, if some are far beyond it: a placeholder, or a date less a blank."""
    if not len(days) or days.max() < 999:
        return None
    counts = np.bincount(np.ceil(days).astype(int))
    values = np.flatnonzero(counts)
    counts = counts[values]
    is_nines = any(values[-1] == np.ceil(code * unit) for unit in UNITS.values() for code in (99, 999, 9999))
    if is_nines and len(values) > 1 and values[-1] > (1.1 if counts[-1] > 2 else 2) * values[-2]:
        return float(values[-2])
    below, years = np.cumsum(counts)[:-1], values[1:] / 365
    few_beyond = (years > 5) & (below >= max(8, 0.75 * len(days)))
    gaps = (values[1:] > 3 * values[:-1]) & (few_beyond | ((years > 25) & (values[:-1] > 0)))
    if gaps.any():
        return float(values[gaps.argmax()])
    return 0.0 if counts[values > 40 * 365].sum() > len(days) / 2 else None


def day_zero(context: Context, followed: Followed) -> Question | None:
    """Recaptures on the day of release, in numbers, are taggings or fish still at large."""
    if not followed.time:
        return None
    at_once = followed.used[as_days(followed.time)[followed.used] == 0]
    if len(at_once) < 4 or len(at_once) <= MOST_AGAINST * len(followed.used):
        return None
    recaptures = followed.study.recaptures
    if context.unit != "days" or (followed.outcome[at_once] != Seen.BOTH).mean() > 0.05:
        return None
    return Question(
        f"{len(at_once):,} of the {len(followed.used):,} recaptures are on the day of release, the first in "
        f"{recaptures.where(at_once[0])}. Were those fish really recaptured?",
        [
            Choice("No: those rows are taggings, or fish still at large", {"shortest": ["1"]}),
            go_on("day-zero", "Yes: use them"),
            clock_way_out(recaptures.table),
        ],
    )


def early_losses(context: Context, followed: Followed) -> Question | None:
    """At inspections, tags are gone more often the longer the time. The reverse tells of days of loss."""
    study, gone = followed.study, followed.lost_its_one_tag
    is_trial = study.permanent or context.answers.has_known
    if gone is None or not is_trial or not followed.time or study.losses or context.answers.time_of:
        return None
    first = earliest(np.where(followed.is_readable, followed.joined.of_recapture, -1), as_days(followed.time))
    days, gone = as_days(followed.time)[first], gone[first]
    if min(gone.sum(), (~gone).sum()) < 3 or np.ptp(days) == 0:
        return None
    ranks = pd.Series(days).rank().to_numpy()
    if np.corrcoef(ranks, gone)[0, 1] * np.sqrt(len(days) - 1) > -2.5:
        return None
    return Question(
        f"Animals that lost their tag have the shorter times: {np.median(days[gone]):,.0f} days in the "
        f"middle, against {np.median(days[~gone]):,.0f}. What is their time?",
        [
            Choice("The day when the tag was lost", {"time-of": ["loss"]}),
            Choice("The day when they were checked", {"time-of": ["check"]}),
            clock_way_out(study.recaptures.table),
        ],
    )


def time_against_dates(context: Context, followed: Followed) -> Question | None:
    releases, recaptures = followed.study.releases, followed.study.recaptures
    table = recaptures.table
    column = table.first(Role.TIME)
    if (
        not column
        or column in table.chosen
        or releases.day is None
        or recaptures.day is None
        or not context.dates_are_sure
    ):
        return None
    between = recaptures.day - releases.day[followed.joined.release]
    slack = UNITS[context.unit] + 0.5
    gaps = np.abs(between - as_days(followed.time))[followed.joined.matched]
    compared, differing = int((gaps >= 0).sum()), int((gaps > slack).sum())
    if differing <= MOST_AGAINST * compared:
        if differing:
            context.notes.append(
                f"{quote(column.name)} differs from the dates in {counted(differing, 'row')}, and is used."
            )
        return None
    times = table.all(Role.TIME)
    return Question(
        f"{with_cells(column)} differs from the time between the dates in {differing:,} of {compared:,} "
        "recaptures. Which gives the time at liberty?",
        [
            table.choice(quote(column.name), {column: Role.TIME}),
            table.choice(
                "The dates",
                dict.fromkeys(times, Role.IGNORE)
                | dict.fromkeys(table.all(Role.RECAPTURE_DATE), Role.RECAPTURE_DATE),
            ),
            ignoring(*map(table.key, [*times, *table.all(Role.RECAPTURE_DATE)])),
        ],
    )
