"""Which columns give the time at liberty: a column of times, or two dates."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ....common import UNITS, Refusal, quote
from ...convert.table import Roles
from ...questions import Choice, Question, lacking, with_cells
from ...roles import DATES, SUMMARIES, TIMES, Role
from ...values.columns import Column
from ...values.date_spellings import is_date, likely_days
from ...values.numbers import marks_shown, time_ends, unit_of
from ..cutoffs import MOST_CHOICES
from ..evidence.draft_table import DraftTable, is_later_recapture, series
from ..evidence.rules import Strength

_MIN_SHARE_SAME_TIME = 0.95  # of the rows, for two columns to give one time
_WORDS = {Role.RELEASE_DATE: "the release", Role.RECAPTURE_DATE: "the first recapture", Role.DATE: "each row"}


def assign_time_columns(releases: DraftTable, recaptures: DraftTable, *, expected: bool = True) -> None:
    """Give roles to the columns of times or dates, or ask which they are.

    The releases and the recaptures can be one table. Unless a time is `expected`, only headers are searched
    for one.
    """
    if not recaptures.all(*TIMES, Role.RECAPTURE_DATE):
        recaptures.roles.update(_best_time(releases, recaptures))
    if recaptures.all(*TIMES):
        recaptures.give(recaptures.with_siblings(recaptures.all(Role.TIME)), Role.TIME)
        # Beside times, dates only check them and tell repeats apart, which is worth no question.
        with suppress(Question):
            _assign_dates(releases, recaptures, needed=False)
        return
    _assign_dates(releases, recaptures, needed=True)
    if not recaptures.all(Role.RECAPTURE_DATE):
        if expected:
            _ask_time(releases, recaptures)
    elif not releases.all(Role.RELEASE_DATE) and not releases.answers.release_date:
        _ask_release_date(releases, recaptures)


def assign_date(table: DraftTable, role: Role, columns: Sequence[Column]) -> None:
    """Give the role to the one date that these columns hold, or ask which is meant."""
    rivals = series(columns, _recaptures_across(table) if role == Role.RECAPTURE_DATE else 1)
    firsts = [rival[0] for rival in rivals]
    has_later = role == Role.RECAPTURE_DATE and any(map(is_later_recapture, firsts))
    if (has_later and table.claimed(Role.DATE)) or (len(rivals) > 1 and not _same_days(table, firsts)):
        text = f"Which column holds the date of {_WORDS[role]}?"
        choices = table.offers([*firsts, *table.free(lambda p: p.dates)], role)
        table.ask("release_date" if role == Role.RELEASE_DATE else "time", text, choices)
    elif rivals:
        table.give(rivals[0], role)


def _recaptures_across(table: DraftTable) -> int:
    return max(1, *(len(table.all(role)) for role in (*SUMMARIES, Role.KEPT_A)))


def _same_days(table: DraftTable, columns: list[Column]) -> bool:
    days = likely_days([column.take(table.probe) for column in columns])
    return all(np.array_equal(days[0], other, equal_nan=True) for other in days)


def _assign_dates(releases: DraftTable, recaptures: DraftTable, *, needed: bool) -> None:
    wanted = {Role.RELEASE_DATE: releases, Role.RECAPTURE_DATE: recaptures}
    for role, table in list(wanted.items()):
        is_typed = table.answers.release_date
        named = [c for c in table.strongest(role) if not (is_typed and table.profiles[c].in_title)]
        if role == Role.RELEASE_DATE:  # “Date released” says more than “Tag 2 date”
            named = [column for column in named if table.profiles[column].early] or named
        if table.all(role):
            table.give(table.with_siblings(table.all(role)), role)
        elif named:
            assign_date(table, role, named)
        if table.all(role):
            del wanted[role]
    if releases is recaptures and len(wanted) == 2:
        _assign_unnamed_pair(releases, needed=needed)
        return
    for role, table in wanted.items():
        unnamed = table.claimed(Role.DATE)
        if releases is not recaptures:
            unnamed = unnamed or table.free(lambda p: p.in_title)
        elif role == Role.RELEASE_DATE and table.answers.release_date:
            continue
        caught = [column for column in unnamed if "catch" in column.ideas]
        if unnamed and releases is recaptures and table.all(Role.RELEASE_DATE):
            unnamed = [*unnamed, *_later_dates(table)]  # no header vouches for any of them
        assign_date(table, role, caught if len(caught) == 1 else unnamed)


def _later_dates(table: DraftTable) -> list[Column]:
    """The dates whose headers speak of tags, but which fall after the release."""
    columns = table.claimed(Role.RELEASE_DATE)
    released, *days = likely_days([c.take(table.probe) for c in (*table.all(Role.RELEASE_DATE), *columns)])
    pairs = zip(columns, days, strict=True)
    return [column for column, day in pairs if (day > released).sum() > (day <= released).sum()]


def _assign_unnamed_pair(table: DraftTable, *, needed: bool) -> None:
    """Of two dates that no header tells apart, the earlier is the release."""
    unnamed = table.claimed(Role.DATE)
    if len(unnamed) == 2:
        first, second = likely_days([column.take(table.probe) for column in unnamed])
        earlier, later = unnamed if (first <= second).sum() >= (second < first).sum() else unnamed[::-1]
        table.roles.update({earlier: Role.RELEASE_DATE, later: Role.RECAPTURE_DATE})
    elif needed and len(unnamed) == 1 and not _unexplained_times(table):
        table.give(unnamed, Role.RECAPTURE_DATE)


def _unexplained_times(table: DraftTable) -> list[Column]:
    return table.unexplained(lambda p: p.times and p.kinds > 1 and not p.counts and not p.calendar_years)


def _best_time(releases: DraftTable, table: DraftTable) -> Roles:
    """The columns of times to use, if any are better than the dates."""
    starts, ends = table.claimed(Role.TIME_FROM), table.claimed(Role.TIME_TO)
    if starts and ends:
        return {starts[0]: Role.TIME_FROM, ends[0]: Role.TIME_TO}
    columns = table.strongest(Role.TIME)
    if table.free(lambda p: p.calendar_years and p.says("years")):
        columns = [c for c in columns if c.ideas not in ({"months"}, {"days"}) or not _in_calendar(c)]
    liberty = [c for c in columns if "liberty" in c.ideas or c.name.lower() in ("days", "years")]
    rivals = series(liberty or columns, _recaptures_across(table))
    if not rivals:
        return {}
    rivals.sort(key=lambda r: (r[0].name.lower() not in ("days", "years"), unit_of(r[0]) != "days"))
    best = rivals[0]
    dates = table.claimed(Role.RECAPTURE_DATE)
    if dates and (releases.candidates(Role.RELEASE_DATE) or table.answers.release_date):
        is_named = table.strength(best[0], Role.TIME) == Strength.NAMED or "liberty" in best[0].ideas
        has_unit = unit_of(best[0]) or table.answers.unit
        is_plain = is_named and has_unit and best[0].ideas & {"liberty", "days"}
        if not is_plain or _has_gaps(best[0], dates[0]):
            return {}
    if not all(_same_times(table, best[0], rival[0]) for rival in rivals[1:]):
        text = "Several columns could give the time at liberty, and they differ. Which is it?"
        table.ask("time", text, _time_choices(table, [rival[0] for rival in rivals]))
        return {}
    return dict.fromkeys(best, Role.TIME)


def _in_calendar(column: Column) -> bool:
    last = 12 if "months" in column.ideas else 31
    return column.share(lambda cell: cell.isdecimal() and 1 <= int(cell[:9]) <= last) == 1


def _has_gaps(time: Column, dates: Column) -> bool:
    """Whether more recaptures lack a time than lack a date."""
    lacking_time = dates.take(time.missing)
    if not len(lacking_time) or not lacking_time.sample:
        return False
    dated = lacking_time.share(lambda cell: is_date(cell, numbers=True)) * (~lacking_time.missing).sum()
    return bool(dated > (dates.missing & ~time.missing & ~time.among({"0"})).sum())


def _same_times(table: DraftTable, first: Column, second: Column) -> bool:
    """Whether two columns give the same times, but for the rounding of the coarser unit."""
    units = [unit_of(column) or "days" for column in (first, second)]
    days = [
        time_ends(column.take(table.probe), max(marks_shown(column), default="."), unit)[:, 0] * UNITS[unit]
        for column, unit in zip((first, second), units, strict=True)
    ]
    close = np.abs(days[0] - days[1]) <= max(UNITS[unit] for unit in units)
    return bool(close.sum() >= _MIN_SHARE_SAME_TIME * (~np.isnan(days[0]) | ~np.isnan(days[1])).sum())


def _time_choices(table: DraftTable, times: Sequence[Column]) -> list[Choice]:
    dates = table.free(lambda p: p.dates and not p.private and not p.says("release", "tagged", "from"))
    words = {column: f"The recapture date in {with_cells(column)}" for column in dates[:MOST_CHOICES]}
    return table.offers(times, Role.TIME) + [table.choice(words[c], {c: Role.RECAPTURE_DATE}) for c in words]


def _ask_time(releases: DraftTable, table: DraftTable) -> None:
    """A file may have no times, but not while a column could hold them."""
    times = _unexplained_times(table)
    dated = releases.all(Role.RELEASE_DATE) or table.claimed(*DATES)
    if times or dated:
        text = "Which column gives the time at liberty, or the date of the first recapture?"
        table.ask("time", text, _time_choices(table, times))
    broken = table.free(lambda p: p.says("date") and p.says("recapture") and not p.aside and not p.empty)
    if (broken or dated) and "time" not in table.answers.lacks:
        text = "The file has release dates, but no recapture date. That gives only the gross loss."
        go_on = Choice("Go on without times", {"lacks": ["time"]})
        raise Question(_no_dates(broken[0]) if broken else text, [go_on])


def _ask_release_date(releases: DraftTable, recaptures: DraftTable) -> None:
    column = recaptures.all(Role.RECAPTURE_DATE)[0]
    broken = releases.free(lambda p: p.says("date") and p.early and not (p.aside or p.empty or p.numbers))
    if "release_date" in releases.answers.lacks:
        raise Refusal("Recapture dates give no times without the release dates. Add those to the file.")
    choices = releases.offers(releases.free(lambda p: p.dates), Role.RELEASE_DATE)
    ids = releases.all(Role.FISH_ID, Role.FOUND_NUMBER) + releases.unexplained(lambda p: p.identifiers)
    could_be_log = releases is recaptures and column not in releases.chosen and not releases.answers.layout
    if could_be_log and any(id.distinct < (~id.missing).sum() for id in ids):
        choices.append(Choice("Each animal's first row is its tagging", {"layout": ["log"]}))
    text = f"The file has recapture dates in {with_cells(column)}, but no release date. "
    text += f"{_no_dates(broken[0])} Or else: " if broken else ""
    choices.append(lacking("release_date"))
    raise Question(f"{text}When were the animals released?", choices, typed="release-date")


def _no_dates(column: Column) -> str:
    return (
        f"{quote(column.name)} holds no dates that can be read, such as {quote(column.sample[0])}. "
        "Write them as 2021-03-05, with the day, the month and the year."
    )
