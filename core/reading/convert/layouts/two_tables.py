"""A table of releases and a table of recaptures, linked by an id or by tag numbers."""

from ....common import Refusal
from ...roles import AT_RECAPTURE_ROLES, AT_RELEASE_ROLES, NUMBERS, Role
from ..context import Context
from ..encounters import Study
from ..fields.rows import put_on_columns, read_recaptures, read_releases
from ..fields.tags import is_permanent, tag_columns
from .layout import NEEDS_TAGS, Layout
from .per_fish import numbers_found

NO_LINK = (
    "Nothing links the recaptures to the releases: no column has the same ids or tag numbers in both. Check "
    "that the two belong together, or name the column of ids in each."
)


def read(context: Context) -> Study:
    first, second = context.tables
    id, put_on = context.ids_at_recapture(), put_on_columns(first)
    if not (id or (put_on and second.all(Role.FISH_ID, Role.FOUND_NUMBER))):
        raise Refusal(NO_LINK)
    register = context.tag_numbers(put_on) if put_on else None
    releases = read_releases(context, first, context.id_of(first), register.numbers if register else [])

    numbers_seen = numbers_found(context, second, register)
    if id is None and not numbers_seen:  # the recaptures' id is one of the tags' numbers
        numbers_seen = numbers_found(context, second, register, Role.FISH_ID)
    recaptures = read_recaptures(context, second, id, numbers_seen)
    return Study(releases, recaptures, by_numbers=not tag_columns(second), permanent=is_permanent(context))


LAYOUT = Layout(
    name="two-tables",
    words="releases and recaptures",
    row="A release in one table, a recapture in the other",
    example="Tag,Tag,Tagged\n101,102,3 May\n103,104,3 May\n\nTag,Tag,Caught\n104,,1 Dec",
    roles=[AT_RELEASE_ROLES, {*AT_RECAPTURE_ROLES, *NUMBERS}],
    needs=[NEEDS_TAGS],
    read=read,
)
