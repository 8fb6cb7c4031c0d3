"""A table of releases, with a row for each tag or each animal, and a table with a row for each tag found."""

from dataclasses import replace

from ....common import Refusal
from ...roles import LABELS, NUMBERS, Role
from ...values.faults import Faults
from ..animals.link_animals import look_up, same_animal
from ..context import Context
from ..encounters import Study
from ..fields.rows import nth_recaptures, put_on_columns, read_releases
from ..fields.tag_rows import days_of, first_of_day, gathered, gathered_releases
from .layout import Layout
from .per_fish import numbers_found
from .per_tag import NEEDS_ID, NO_NUMBER


def read(context: Context) -> Study:
    first, second = context.tables
    if not (put_on := put_on_columns(first)):
        raise Refusal("Name the column of the releases that has the numbers of the tags put on.")
    register, is_in_pairs = context.tag_numbers(put_on), len(put_on) == 2
    if is_in_pairs:
        releases = read_releases(context, first, context.id_of(first), register.numbers)
        release_row = releases.rows
    elif first.all(Role.FISH_ID):
        releases, release_row = gathered_releases(context, first, register.numbers[0])
    else:
        raise Refusal(NEEDS_ID[1])

    second.require_one_column(Role.FOUND_NUMBER, Role.RECAPTURE_DATE, Role.TIME)
    numbers_seen = numbers_found(context, second, register)
    rows = nth_recaptures(context, second, 0, context.ids_at_recapture(), numbers_seen)
    # Only to group the rows. What cannot be linked is set aside later, with the other layouts' reasons.
    animal = look_up(releases, replace(rows, faults=Faults.none(len(rows))), same_animal(releases))
    recapture_row = first_of_day(animal, days_of(rows), numbers_seen[0], rows.faults)
    study = Study(releases, gathered(context, rows, numbers_seen[0], recapture_row), by_numbers=True)
    has_sides = is_in_pairs or bool(first.all(Role.SIDE))
    return replace(study, has_sides=has_sides, first_rows=[release_row, recapture_row])


LAYOUT = Layout(
    name="tag-tables",
    words="releases, and a row for each tag found",
    row="A release in one table, each tag found in the other",
    example="Id,Tag,Released\nF1,101,3 May\nF1,102,3 May\n\nTag,Caught\n101,1 Dec\n102,1 Dec",
    roles=[
        {*LABELS, *NUMBERS, Role.FISH_ID, Role.SIDE, Role.RELEASE_DATE},
        {*LABELS, Role.FISH_ID, Role.FOUND_NUMBER, Role.RECAPTURE_DATE, Role.TIME},
    ],
    needs=[((Role.FOUND_NUMBER,), NO_NUMBER)],
    read=read,
)
