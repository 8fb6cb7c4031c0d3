"""A row for each fish, with its release and any recaptures."""

import numpy as np

from ..answers import Role
from ..encounters import Study
from ..fields.context import Context
from ..fields.rows import read_recaptures, read_releases, release_columns
from ..fields.tags import is_permanent, tag_columns
from ..roles.clock import cast_clock
from ..roles.given import cast_given
from ..roles.identity import ask_about_repeats, cast_fish_count, cast_id, numbers_in_one_row
from ..roles.remained import cast_remained
from ..roles.table import AT_RECAPTURE_ROLES, AT_RELEASE_ROLES, Table, in_order
from .layout import Fit, Layout, in_turn


def cast(table: Table) -> None:
    numbers = numbers_in_one_row(table)
    cast_id(table)
    in_turn(lambda: cast_remained(table, numbers), lambda: cast_clock(table, table))
    cast_given(table, table, np.arange(table.size)[table.probe])
    ask_about_repeats(table)
    cast_fish_count(table)


def read(context: Context) -> Study:
    (table,) = context.tables
    id = table.ids(column).numbers[0] if (column := table.first(Role.FISH_ID)) else None
    fish = id.keys if id else None
    given_out, seen = release_columns(table), in_order(table.all(Role.FOUND_NUMBER))
    register = context.register(given_out, fish) if given_out else None
    found = []
    if seen:
        found = (
            register.look_up(seen, fish)
            if register and len(given_out) == 2
            else context.register(seen, fish).numbers
        )
    releases = read_releases(context, table, id, register.numbers if register else [])
    recaptures = read_recaptures(context, table, id, found, releases.day)
    return Study(
        releases,
        recaptures,
        release_of=recaptures.rows,
        by_numbers=not tag_columns(table),
        permanent=is_permanent(context, table),
    )


# An event column says nothing that the two dates do not.
ROLES = {*AT_RELEASE_ROLES, *AT_RECAPTURE_ROLES, Role.EVENT}
LAYOUT = Layout("fish", "a row for each fish", [ROLES], lambda table: Fit.POSSIBLE, cast, read)
