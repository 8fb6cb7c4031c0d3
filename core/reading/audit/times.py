"""Checks that the times at liberty can be believed."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ...common import UNITS, YEAR, Array, counted, plain, quote
from ...table.returns import COUNTS, TIMES
from ..convert.animals.recaptures import LinkedRecaptures
from ..convert.encounters import Seen
from ..convert.fields.times import as_days
from ..decisions import ALL
from ..detect.cutoffs import FEWEST_BY_CHANCE, FEWEST_CASES, MAX_SHARE_AGAINST, MAX_SHARE_OF_SLIPS
from ..detect.draft import Draft
from ..detect.evidence.count_headers import is_returns_table
from ..questions import Choice, Question, choices_of, with_cells
from ..roles import Role
from ..values.keys import earliest
from ..values.tag_numbers import tags_on
from .choices import go_on, times_way_out

_FAR_FACTOR = 3  # a time so many times the next is a placeholder, or a date less a blank
_MIN_SHARE_BELOW_JUMP = 0.75  # of the times, for those beyond it to be doubted
_LONG_YEARS, _ABSURD_YEARS, _LIFETIME = 5, 25, 40  # few tags stay out longer; hardly any; none
_MIN_ERRORS_OF_TREND = 2.5  # standard errors by which lost tags must have the shorter times
_MIN_GAP_TO_NINES = 0.1  # as a share of the next time, for several 999s to be placeholders
_ROUNDING_IN_DAYS = 0.5
_SHORTEST_DOUBTED = 999  # days; the usual placeholder, and any shorter time is believable
_PLACEHOLDER = "A placeholder or a missing date gives such times."


def absurd_times(draft: Draft, followed: LinkedRecaptures) -> Question | None:
    if not followed.time or draft.mapping.longest:
        return None
    recaptures, used = followed.study.recaptures, followed.used
    if draft.mapping.sightings == ALL or draft.mapping.has_known:
        used = np.flatnonzero(followed.is_readable)
    days, cause = as_days(followed.time)[used], _PLACEHOLDER
    if (longest := far_times(days)) is None and followed.study.by_numbers and not recaptures.id:
        # An old number beside a new one is a replaced tag, unless all such come long after the others.
        has_two = np.broadcast_to(tags_on(recaptures.numbers) == 2, len(recaptures))
        is_renumbered = (followed.outcome[used] != Seen.BOTH) & has_two[used]
        usual = days[~is_renumbered]
        if len(usual) >= FEWEST_BY_CHANCE and days.max() > (limit := max(_FAR_FACTOR * usual.max(), YEAR)):
            longest = days[days <= limit].max()
            cause = "Each has one old number and one new, as when a number is given out again."
    return _far_question(draft, days, longest, lambda place: recaptures.where(used[place]), cause)


def check_grouped_times(draft: Draft) -> tuple[list[Question], list[str]]:
    """Asks about far times in grouped counts. A returns table opens with no question, and gets a note."""
    counts, table = draft.conversion.counts, draft.context.tables[0]
    time = counts.frame.filter(TIMES)
    if not time.size or "far-times" in draft.mapping.accept or draft.mapping.longest or not counts.left_out:
        return [], []
    filled = np.flatnonzero(counts.frame.filter(COUNTS).any(axis=1))
    rows = np.flatnonzero(~counts.left_out.is_faulty)[filled]
    days = as_days({name: time[name].to_numpy()[filled] for name in time})
    doubt = _far_question(draft, days, far_times(days), lambda place: table.sheet.where(rows[place]))
    doubts = [doubt] if doubt else []
    return ([], [doubt.text for doubt in doubts]) if is_returns_table(draft.tables[0]) else (doubts, [])


def _far_question(
    draft: Draft, days: Array, longest: float | None, where: Callable[[int], str], cause: str = _PLACEHOLDER
) -> Question | None:
    if longest is None:
        return None
    far = np.flatnonzero(days > longest)
    shown = ", ".join(f"{days[place]:,.0f} days in {where(place)}" for place in far[:3])
    others = f"No other is over {longest:,.0f} days. " if longest else ""
    aside = [Choice("No: set them aside", {"longest": [plain(np.ceil(longest))]})] if longest else []
    return Question(
        f"The time at liberty is {days[far].min() / YEAR:,.0f} years or more in {counted(len(far), 'row')}: "
        f"{shown}. {others}{cause} Are they real?",
        [*aside, go_on("far-times", "Yes: use them"), times_way_out(draft.tables[-1])],
        effect=days[far].sum() / days.sum(),
    )


def far_times(days: Array) -> float | None:
    """The longest believable time in days, if some lie far beyond it; 0 if most are absurd; else None.

    A placeholder such as 999 gives such times, and so does a date less a blank.
    """
    if not len(days) or days.max() < _SHORTEST_DOUBTED:
        return None
    counts = np.bincount(np.ceil(days).astype(int))
    values = np.flatnonzero(counts)
    counts = counts[values]
    is_nines = any(values[-1] == np.ceil(code * unit) for unit in UNITS.values() for code in (99, 999, 9999))
    gap = 1 + _MIN_GAP_TO_NINES if counts[-1] > 2 else 2
    if is_nines and len(values) > 1 and values[-1] > gap * values[-2]:
        return float(values[-2])
    below, years = np.cumsum(counts)[:-1], values[1:] / YEAR
    few_beyond = (years > _LONG_YEARS) & (below >= max(FEWEST_BY_CHANCE, _MIN_SHARE_BELOW_JUMP * len(days)))
    is_absurd = (years > _ABSURD_YEARS) & (values[:-1] > 0)
    if (gaps := (values[1:] > _FAR_FACTOR * values[:-1]) & (few_beyond | is_absurd)).any():
        return float(values[gaps.argmax()])
    return 0.0 if counts[values > _LIFETIME * YEAR].sum() > len(days) / 2 else None


def day_zero(draft: Draft, followed: LinkedRecaptures) -> Question | None:
    """Recaptures on the day of release, in numbers, are taggings or animals still at large."""
    if not followed.time:
        return None
    at_once = followed.used[as_days(followed.time)[followed.used] == 0]
    if len(at_once) <= FEWEST_CASES or len(at_once) <= MAX_SHARE_AGAINST * len(followed.used):
        return None
    has_losses = (followed.outcome[at_once] != Seen.BOTH).mean() > MAX_SHARE_OF_SLIPS
    if has_losses or draft.mapping.unit not in (None, "days"):
        return None
    no = Choice("No: those rows are taggings, or animals still at large", {"shortest": ["1"]})
    return Question(
        f"{len(at_once):,} of the {len(followed.used):,} recaptures are on the day of release, the first in "
        f"{followed.study.recaptures.where(at_once[0])}. Were those animals really recaptured?",
        [no, go_on("day-zero", "Yes: use them"), times_way_out(draft.tables[-1])],
        effect=len(at_once) / len(followed.used),
    )


def early_losses(draft: Draft, followed: LinkedRecaptures) -> Question | None:
    """At inspections, tags are gone more often the longer the time. The reverse tells of days of loss."""
    study, gone = followed.study, followed.lost_its_one_tag
    is_trial = study.permanent or draft.mapping.has_known
    if gone is None or not is_trial or not followed.time or study.losses or draft.mapping.time_of:
        return None
    first = earliest(np.where(followed.is_readable, followed.links.of_recapture, -1), as_days(followed.time))
    days, gone = as_days(followed.time)[first], gone[first]
    if min(gone.sum(), (~gone).sum()) < FEWEST_CASES or np.ptp(days) == 0:
        return None
    ranks = pd.Series(days).rank().to_numpy()
    if np.corrcoef(ranks, gone)[0, 1] * np.sqrt(len(days) - 1) > -_MIN_ERRORS_OF_TREND:
        return None
    choices = choices_of("time_of", "The day when the tag was lost", "The day when they were checked")
    return Question(
        f"Animals that lost their tag have the shorter times: {np.median(days[gone]):,.0f} days in the "
        f"middle, against {np.median(days[~gone]):,.0f}. What is their time?",
        [*choices, times_way_out(draft.tables[-1])],
    )


def note_gaps(draft: Draft, followed: LinkedRecaptures) -> list[str]:
    """On a column of times that the dates contradict in a few rows."""
    column, (differing, _) = draft.tables[-1].first(Role.TIME), _against_dates(draft, followed)
    if not (column and differing):
        return []
    return [f"{quote(column.name)} differs from the dates in {counted(differing, 'row')}, and is used."]


def _against_dates(draft: Draft, followed: LinkedRecaptures) -> tuple[int, int]:
    """In how many recaptures the dates contradict a time that we chose, and how many have both."""
    releases, recaptures, table = followed.study.releases, followed.study.recaptures, draft.tables[-1]
    is_guessed = table.all(Role.TIME) and table.first(Role.TIME) not in table.chosen
    if not (is_guessed and draft.dates_are_sure) or releases.day is None or recaptures.day is None:
        return 0, 0
    between = recaptures.day - releases.day[followed.links.release]
    gaps = np.abs(between - as_days(followed.time))[followed.links.matched]
    return int((gaps > UNITS[draft.mapping.unit or "days"] + _ROUNDING_IN_DAYS).sum()), int((gaps >= 0).sum())


def time_against_dates(draft: Draft, followed: LinkedRecaptures) -> Question | None:
    table, (differing, compared) = draft.tables[-1], _against_dates(draft, followed)
    if not (column := table.first(Role.TIME)) or differing <= MAX_SHARE_AGAINST * compared:
        return None
    times, dates = table.all(Role.TIME), table.all(Role.RECAPTURE_DATE)
    by_dates = dict.fromkeys(times, Role.IGNORE) | dict.fromkeys(dates, Role.RECAPTURE_DATE)
    choices = [table.choice(quote(column.name), {column: Role.TIME}), table.choice("The dates", by_dates)]
    return Question(
        f"{with_cells(column)} differs from the time between the dates in {differing:,} of {compared:,} "
        "recaptures. Which gives the time at liberty?",
        [*choices, table.way_out([*times, *dates])],
    )
