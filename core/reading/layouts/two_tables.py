"""A table of releases and a table of recaptures, linked by an id or by tag numbers."""

from dataclasses import replace

from ..answers import Role
from ..encounters import Study
from ..fields.context import Context
from ..fields.rows import read_recaptures, read_releases, release_columns
from ..fields.tags import is_permanent, tag_columns
from ..roles.clock import cast_clock
from ..roles.given import cast_given
from ..roles.identity import cast_fish_count
from ..roles.links import Matches, cast_links
from ..roles.remained import cast_remained
from ..roles.table import AT_RECAPTURE_ROLES, AT_RELEASE_ROLES, NUMBERS, Table, in_order
from .layout import Fit, Layout, in_turn


def cast(releases: Table, recaptures: Table) -> None:
    matches = Matches.of(releases, recaptures)
    in_turn(
        lambda: cast_remained(recaptures, cast_links(releases, recaptures, matches)),
        lambda: cast_clock(releases, recaptures),
    )
    if not releases.candidates(Role.TAGS_RELEASED):
        # On a list of releases, a bare count of tags can only be of those given.
        bare = [column for column in releases.claimed(Role.TAGS) if not releases.profiles[column].foreign]
        releases.give(bare[:1], Role.TAGS_RELEASED)
    cast_given(releases, recaptures, matches.releases(releases, recaptures))
    for table in (releases, recaptures):
        cast_fish_count(table)


def read(context: Context) -> Study:
    first, second = context.tables
    ids = first.ids(column) if (column := first.first(Role.FISH_ID)) else None
    given_out = release_columns(first)
    tags = context.register(given_out, ids.numbers[0].keys if ids else None) if given_out else None
    releases = read_releases(context, first, ids.numbers[0] if ids else None, tags.numbers if tags else [])

    own_id, seen = second.all(Role.FISH_ID)[:1], in_order(second.all(Role.FOUND_NUMBER))
    id = ids.look_up(own_id)[0] if ids and own_id else None
    if not ids and not seen and own_id:
        seen = own_id  # it holds one of the tags' numbers
    found = []
    if seen:
        found = tags.look_up(seen, id.keys if id else None) if tags else context.register(seen).numbers
    recaptures = read_recaptures(context, second, id, found, None)
    study = Study(releases, recaptures, by_numbers=not tag_columns(second))
    return replace(study, permanent=is_permanent(context, second))


ROLES = [AT_RELEASE_ROLES, {*AT_RECAPTURE_ROLES, *NUMBERS}]
LAYOUT = Layout("two-tables", "releases and recaptures", ROLES, lambda *tables: Fit.SURE, cast, read)
