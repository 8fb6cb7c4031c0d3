"""Dates in several columns whose headers do not say so: a year with a month and day, or a day of the year."""

from ....common import quote
from ...cells.derived import MID_MONTH, PLUS
from ...convert.layouts import grouped
from ...questions import Question, ignoring, role_choice, side_by_side
from ...roles import DATES, TAG_NUMBERS, TIMES, Role
from ...values.columns import Column
from ...values.numbers import number
from ..evidence.count_headers import grouped_roles
from ..evidence.draft_table import DraftTable
from ..evidence.profile import Profile

_MONTHS, _DAYS_IN_MONTH, _DAYS_IN_YEAR = 12, 31, 366


def date_name(table: DraftTable, parts: list[Column]) -> str:
    """The name of the date that these make. Where nothing shows which is which, they are taken as given."""

    def rank(part: Column) -> int:
        profile = table.profiles[part]
        if profile.calendar_years or (profile.says("years") and not profile.says("days")):
            return 0
        if profile.says("months"):
            return 1
        return 3 if profile.says("days") or _highest(part) > _MONTHS else 2

    parts = sorted(parts, key=rank)
    lacks_day = len(parts) == 2 and rank(parts[1]) < 3
    return PLUS.join(part.name for part in parts) + (MID_MONTH if lacks_day else "")


def ask_about_date_parts(tables: list[DraftTable]) -> None:
    """Unless a file has dates or a plain time at liberty, the numbers beside a year may complete a date."""
    if any(table.candidates(*DATES) or table.all(*TIMES) or grouped_roles(table) for table in tables):
        return
    if tables[0].answers.layout == grouped.LAYOUT.name:  # the numbers beside a year are then counts
        return
    dates = [(table, parts) for table in tables for parts in _likely_parts(table)]
    if not dates or len(dates) > 2 or "time" in tables[0].answers.lacks:
        return
    names = [t.key(parts[0]).removesuffix(parts[0].name) + date_name(t, parts) for t, parts in dates]
    if len(dates) == 2:
        years = [year.map(number)[~year.missing].mean() for _, (year, *_) in dates]
        names = names[::-1] if len(tables) == 1 and years[0] > years[1] else names
        roles = dict(zip(names, (Role.RELEASE_DATE, Role.RECAPTURE_DATE), strict=True))
        choices = [role_choice("Yes: they give the dates of release and recapture", roles)]
    else:
        choices = [role_choice("Yes: they give the date of the recapture", {names[0]: Role.RECAPTURE_DATE})]
        if len(tables) == 1:
            words = "Yes: they give the date of each row in a log"
            choices.insert(0, role_choice(words, {names[0]: Role.DATE}))
    table, (year, *rest) = dates[-1]
    if len(rest) == 1:
        choices.append(table.choice("No: it is the time at liberty", {rest[0]: Role.TIME}))
    what = "the day of the year" if _highest(rest[-1]) > _DAYS_IN_MONTH else "part of a date"
    text = f"{'Are' if rest[1:] else 'Is'} {side_by_side(rest)} {what} in {quote(year.name)}?"
    way_out = ignoring(*(table.key(part) for table, parts in dates for part in parts[1:]))
    raise Question(text, [*choices, way_out])


def _likely_parts(table: DraftTable) -> list[list[Column]]:
    """Each column of years, with the one or two that could complete its date."""
    years, others = table.free(lambda p: p.calendar_years), table.free(_could_be_part)
    if not years or table.free(lambda p: p.says("liberty") and p.times):
        return []
    is_log = any(c.distinct < (~c.missing).sum() for c in table.candidates(Role.FISH_ID, *TAG_NUMBERS))
    dates = []
    for year in years:
        parts = _month_and_day(table, year, others) or _day_of_year(table, year, others)
        claims = [column for column in table.claimed(Role.TIME) if column not in parts]
        is_plain_time = len(parts) == 1 and parts[0].ideas in ({"days"}, {"months"})
        if parts and (is_log or len(years) > 1 or not (is_plain_time or claims)):
            dates.append([year, *parts])
            others = [column for column in others if column not in parts]
    return dates


def _month_and_day(table: DraftTable, year: Column, others: list[Column]) -> list[Column]:
    """They stand next to the year. A month alone must say that it is one."""
    place = table.sheet.columns.index
    for side in (1, -1):
        near = [column for column in others if (place(column) - place(year)) * side in (1, 2)]
        highest = sorted(map(_highest, near))
        if len(near) == 2 and 2 < highest[0] <= _MONTHS < highest[1] <= _DAYS_IN_MONTH:
            return near
    has_day_of_year = any(_highest(column) > _DAYS_IN_MONTH and "days" in column.ideas for column in others)
    months = [column for column in others if "months" in column.ideas and _highest(column) <= _MONTHS]
    return [] if has_day_of_year else months[:1]


def _day_of_year(table: DraftTable, year: Column, others: list[Column]) -> list[Column]:
    """The nearest whose header says days, or else a neighbour, of which the one on the right comes first."""
    place = table.sheet.columns.index
    days = [column for column in others if _highest(column) > _DAYS_IN_MONTH]
    days = [day for day in days if "days" in day.ideas or abs(place(day) - place(year)) == 1]
    days.sort(key=lambda day: ("days" not in day.ideas, abs(place(day) - place(year)), -place(day)))
    return days[:1]


def _could_be_part(profile: Profile) -> bool:
    is_other = profile.aside or profile.row_numbers or profile.says("plural", "id", "fish", "lost", "weeks")
    if is_other or not profile.whole:
        return False
    is_tag_number = profile.says("tag") and _highest(profile.column) > _DAYS_IN_MONTH
    return _highest(profile.column) <= _DAYS_IN_YEAR and not is_tag_number


def _highest(column: Column) -> float:
    return max((value for value in map(number, column.sample) if value >= 0), default=0)
