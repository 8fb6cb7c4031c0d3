"""A row for each animal, with its release and any recaptures."""

from ...roles import AT_RECAPTURE_ROLES, AT_RELEASE_ROLES, Role
from ...values.tag_numbers import Numbers, Register
from ..context import Context
from ..encounters import Study
from ..fields.mistyped_numbers import note_respelled
from ..fields.rows import put_on_columns, read_recaptures, read_releases
from ..fields.tags import is_permanent, tag_columns
from ..table import MappedTable
from .layout import NEEDS_TAGS, Layout


def read(context: Context) -> Study:
    (table,) = context.tables
    id, put_on = context.id_of(table), put_on_columns(table)
    register = context.tag_numbers(put_on) if put_on else None
    numbers_seen = numbers_found(context, table, register if len(put_on) == 2 else None)
    releases = read_releases(context, table, id, register.numbers if register else [])
    recaptures = read_recaptures(context, table, id, numbers_seen)
    by_numbers, permanent = not tag_columns(table), is_permanent(context)
    return Study(releases, recaptures, recaptures.rows, by_numbers=by_numbers, permanent=permanent)


def numbers_found(
    context: Context, table: MappedTable, put_on: Register | None, role: Role = Role.FOUND_NUMBER
) -> list[Numbers]:
    """The numbers in the columns of this role, with the keys of those put on if the file has them."""
    if not (columns := table.all(role)):
        return []
    register = context.tag_numbers(columns)
    if put_on is None:
        return register.numbers
    note_respelled(context, put_on.respelled_in(register))
    return put_on.look_up(register)


LAYOUT = Layout(
    name="fish",
    words="a row for each animal",
    row="An animal, with its release and recapture",
    example="Id,Released,Caught,Tags\nF1,3 May,9 Aug,2\nF2,3 May,1 Dec,1\nF3,4 May,,",
    # An event column says nothing that the two dates do not.
    roles=[{*AT_RELEASE_ROLES, *AT_RECAPTURE_ROLES, Role.EVENT}],
    needs=[NEEDS_TAGS],
    read=read,
)
