"""The roles in a table of releases and a table of recaptures."""

from ...roles import Role
from ..columns.column_order import pair_recaptures
from ..columns.identity import cast_fish_count
from ..columns.links import Matches, cast_links
from ..columns.tags_found import cast_remained
from ..columns.tags_given import cast_given
from ..columns.time_columns import cast_clock
from ..evidence.draft_table import Table
from .guess import Fit, Guess, in_turn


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
    pair_recaptures(recaptures)


GUESS = Guess(lambda *tables: Fit.SURE, cast)
