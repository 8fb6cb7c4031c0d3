"""Columns that the file holds in pieces: a date in parts, or two tag numbers in one cell."""

from ...cells.derived import HALVES
from ...roles import NUMBERS, TAG_NUMBERS, Role
from ...values.columns import Column
from ...values.spellings import BETWEEN_NUMBERS, form, two_numbers
from ..evidence.draft_table import DraftTable

_MIN_SHARE_WITH_TWO = 0.2  # of the cells, for a column to hold two numbers in each
_MIN_SHARE_ALIKE = 0.8  # of those pairs must be written alike, and start differently


def with_extra_columns(table: DraftTable, names: list[str]) -> DraftTable:
    """With the made-up columns among these names, and the halves of each column that holds two numbers."""
    sheet = table.sheet
    wholes = [column for column in sheet.columns if _holds_two_numbers(table, column)]
    names = [*(column.name + half for column in wholes for half in HALVES), *names]
    prefixes = ["", *(f"{source.name}: " for source in sheet.sources)]
    named = [sheet.column(name.removeprefix(prefix)) for name in names for prefix in prefixes]
    present = {column.name for column in sheet.columns}
    extra = list({column.name: column for column in named if column and column.name not in present}.values())
    if not extra:
        return table
    wider = DraftTable(sheet.with_columns(extra), table.answers)
    wider.spent |= table.spent
    for whole in sheet.columns:
        halves = [column for column in extra if column.name in (whole.name + half for half in HALVES)]
        if halves:
            wider.spent.add(whole)
            _pass_role_on(wider, whole, halves)
    return wider


def _pass_role_on(table: DraftTable, whole: Column, halves: list[Column]) -> None:
    """To name a column of two numbers is to name both."""
    role = table.chosen.get(whole)
    if role not in (*TAG_NUMBERS, Role.IGNORE, Role.TAGS):
        return
    roles = NUMBERS if role in NUMBERS else [Role.IGNORE if role == Role.IGNORE else Role.FOUND_NUMBER] * 2
    table.chosen = dict(zip(halves, roles, strict=False)) | table.chosen | {whole: Role.IGNORE}
    table.roles |= table.chosen


def _holds_two_numbers(table: DraftTable, column: Column) -> bool:
    profile = table.profiles[column]
    pairs = [pair for pair in map(two_numbers, column.sample) if all(pair)]
    has_few_pairs = len(pairs) <= _MIN_SHARE_WITH_TWO * len(column.sample)
    if has_few_pairs or profile.aside or not (profile.identifiers or profile.says("tag")):
        return False
    alike = [(a, b) for a, b in pairs if form(a) == form(b) and abs(len(a) - len(b)) <= 1]
    has_prefix = len({a for a, _ in pairs}) <= len(set(pairs)) * _MIN_SHARE_ALIKE  # as in 2019/123
    has_sign = column.share(BETWEEN_NUMBERS.search) > _MIN_SHARE_WITH_TWO
    are_alike = len(alike) > _MIN_SHARE_ALIKE * len(pairs)
    is_for_both = table.strength(column, *TAG_NUMBERS) and not profile.side
    if is_for_both and not has_prefix and (has_sign or are_alike):
        return True
    # One number can have a hyphen or a slash in it too, but then its pieces never come alone.
    pieces = {piece for pair in pairs for piece in pair}
    lone = [cell for cell in column.sample if not two_numbers(cell)[1]]
    comes_alone = any(form(cell) in map(form, pieces) for cell in lone)
    is_plain = not (profile.times or table.strength(column, Role.FISH_ID))
    is_tag = is_plain or table.strength(column, *TAG_NUMBERS) or (profile.says("tag") and not has_prefix)
    return bool(is_tag and comes_alone and are_alike)
