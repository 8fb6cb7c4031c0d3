"""Columns that the file holds in pieces: a date in parts, or two tag numbers in one cell."""

from ...common import quote
from ..cells.derived import HALVES, PLUS
from ..questions import Question, cast, ignoring, with_cells
from ..roles import DATES, NUMBERS, TAG_NUMBERS, TIMES, Role
from ..values.columns import Column
from ..values.numbers import number
from ..values.spellings import BETWEEN_NUMBERS, form, two_numbers
from .counts import grouped_roles
from .cutoffs import CLEAR_MAJORITY, MOST_AGAINST
from .profile import Profile
from .table import Table

_DAYS_IN_MONTH, _DAYS_IN_YEAR = 31, 366


def with_extra_columns(table: Table, names: list[str]) -> Table:
    """With the made-up columns among these names, and the halves of each column that holds two numbers."""
    sheet = table.sheet
    wholes = [column for column in sheet.columns if _holds_two_numbers(table, column)]
    names = [*(column.name + half for column in wholes for half in HALVES), *names]
    prefixes = ["", *(f"{source.name}: " for source in sheet.sources)]
    found = [sheet.column(name.removeprefix(prefix)) for name in names for prefix in prefixes]
    extra = [column for column in dict.fromkeys(found) if column and column not in sheet.columns]
    if not extra:
        return table
    wider = Table(sheet.with_columns(extra), table.answers)
    wider.twin_names, wider.spent = table.twin_names, wider.spent | table.spent
    for whole in sheet.columns:
        halves = [column for column in extra if column.name in (whole.name + half for half in HALVES)]
        if halves:
            wider.spent.add(whole)
            _pass_role_on(wider, whole, halves)
    return wider


def _pass_role_on(table: Table, whole: Column, halves: list[Column]) -> None:
    """To name a column of two numbers is to name both."""
    role = table.chosen.get(whole)
    if role not in (*TAG_NUMBERS, Role.IGNORE, Role.TAGS):
        return
    roles = NUMBERS if role in NUMBERS else [Role.IGNORE if role == Role.IGNORE else Role.FOUND_NUMBER] * 2
    table.chosen = dict(zip(halves, roles, strict=False)) | table.chosen | {whole: Role.IGNORE}
    table.roles |= table.chosen


def _holds_two_numbers(table: Table, column: Column) -> bool:
    profile = table.profiles[column]
    if table.answers.saved and column not in table.chosen:
        return False
    pairs = [pair for pair in map(two_numbers, column.sample) if all(pair)]
    if len(pairs) <= MOST_AGAINST * len(column.sample) or not profile.identifiers or profile.aside:
        return False
    alike = [(a, b) for a, b in pairs if form(a) == form(b) and abs(len(a) - len(b)) <= 1]
    has_prefix = len({a for a, _ in pairs}) <= len(set(pairs)) * CLEAR_MAJORITY  # as in 2019/123
    has_sign = column.share(BETWEEN_NUMBERS.search) > MOST_AGAINST
    are_alike = len(alike) > CLEAR_MAJORITY * len(pairs)
    if (
        table.strength(column, *TAG_NUMBERS)
        and not has_prefix
        and (has_sign or (are_alike and not profile.side))
    ):
        return True
    # One number can have a hyphen or a slash in it too, but then its pieces never come alone.
    pieces = {piece for pair in pairs for piece in pair}
    lone = [cell for cell in column.sample if not two_numbers(cell)[1]]
    comes_alone = any(form(cell) in map(form, pieces) for cell in lone)
    is_plain = not (profile.times or table.strength(column, Role.FISH_ID))
    is_tag = is_plain or table.strength(column, *TAG_NUMBERS)
    return bool(is_tag and comes_alone and are_alike)


def ask_about_days_of_the_year(tables: list[Table]) -> None:
    """Beside a year, numbers up to 366 can be days of the year or days at liberty."""
    if any(table.candidates(*DATES) or table.all(*TIMES) or grouped_roles(table) for table in tables):
        return
    pairs = [(table, year, day) for table in tables for year, day in _years_and_days(table)]
    if not pairs or len(pairs) > 2 or "time" in tables[0].answers.lacks:
        return
    names = [table.key(year) + PLUS + day.name for table, year, day in pairs]
    if len(pairs) == 2:
        means = [year.map(number)[~year.missing].mean() for _, year, _ in pairs]
        names = names[::-1] if len(tables) == 1 and means[0] > means[1] else names
        roles = dict(zip(names, (Role.RELEASE_DATE, Role.RECAPTURE_DATE), strict=True))
        choices = [cast("Yes: they give the dates of release and recapture", roles)]
    else:
        choices = [cast("Yes: they give the date of the recapture", {names[0]: Role.RECAPTURE_DATE})]
        if len(tables) == 1:
            choices.insert(0, cast("Yes: they give the date of each row in a log", {names[0]: Role.DATE}))
    table, year, day = pairs[-1]
    raise Question(
        f"Is {with_cells(day)} the day of the year in {quote(year.name)}?",
        [
            *choices,
            table.choice("No: it is the time at liberty", {day: Role.TIME}),
            ignoring(*(table.key(day) for table, _, day in pairs)),
        ],
    )


def _years_and_days(table: Table) -> list[tuple[Column, Column]]:
    years, days = table.free(lambda c: c.calendar_years), table.free(_could_be_day_of_year)
    if not years or table.free(lambda c: c.says("liberty") and c.times):
        return []
    place, pairs = table.sheet.columns.index, []
    is_log = any(c.distinct < (~c.missing).sum() for c in table.candidates(Role.FISH_ID, *TAG_NUMBERS))
    for year in years:
        # Of two neighbours, the one whose header says days, and then the one on the right.
        near = [day for day in days if "days" in day.said or abs(place(day) - place(year)) == 1]
        near.sort(key=lambda day: ("days" not in day.said, abs(place(day) - place(year) - 0.5)))
        is_plain_time = bool(near) and near[0].said == {"days"} and len(years) == 1 and not is_log
        if near and not is_plain_time and ("days" in near[0].said or not table.claimed(Role.TIME)):
            pairs.append((year, near[0]))
            days.remove(near[0])
    return pairs


def _could_be_day_of_year(c: Profile) -> bool:
    if c.aside or c.row_numbers or c.says("tag", "id", "fish", "lost", "months", "weeks") or not c.whole:
        return False
    days = [number(cell) for cell in c.column.sample]
    return _DAYS_IN_MONTH < max(days) <= _DAYS_IN_YEAR and min(days) >= 0
