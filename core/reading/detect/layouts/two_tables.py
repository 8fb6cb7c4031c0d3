"""The roles in a table of releases and a table of recaptures."""

from ...roles import Role
from ..columns.column_order import pair_recaptures
from ..columns.identity import assign_fish_count
from ..columns.links import Matches, assign_links
from ..columns.tags_found import assign_tags_found
from ..columns.tags_given import assign_tags_given
from ..columns.time_columns import assign_time_columns
from ..evidence.draft_table import DraftTable
from .guess import SURE, Guess, in_turn


def assign_roles(releases: DraftTable, recaptures: DraftTable) -> None:
    matches = Matches.of(releases, recaptures)
    in_turn(
        lambda: assign_tags_found(recaptures, assign_links(releases, recaptures, matches)),
        lambda: assign_time_columns(releases, recaptures),
    )
    if not releases.candidates(Role.TAGS_RELEASED):
        # On a list of releases, a bare count of tags can only be of those given.
        bare = [column for column in releases.claimed(Role.TAGS) if not releases.profiles[column].foreign]
        releases.give(bare[:1], Role.TAGS_RELEASED)
    assign_tags_given(releases, recaptures, matches.releases(releases, recaptures))
    for table in (releases, recaptures):
        assign_fish_count(table)
    pair_recaptures(recaptures)


GUESS = Guess(lambda *tables: SURE, assign_roles)
