"""Which columns link a table of recaptures to a table of releases: those whose values both have."""

from dataclasses import dataclass

import numpy as np

from ...common import Array, Refusal
from ..answers import Role
from ..values.columns import Column
from ..values.tag_numbers import has_tag
from .identity import are_twins, as_found, cast_id, cast_release_numbers, likeliest_pair
from .profile import Profile
from .rules import Strength
from .table import NUMBERS, Table
from .tag_sources import Source

_MOST_COLUMNS = 15
_TAG_ROLES = (*NUMBERS, Role.FOUND_NUMBER)


@dataclass(frozen=True, eq=False)
class Matches:
    """For a column of the recaptures and one of the releases: the release that each row finds, or -1."""

    rows: dict[tuple[Column, Column], Array]
    filled: dict[Column, int]

    @classmethod
    def of(cls, releases: Table, recaptures: Table) -> "Matches":
        later = {column: column.take(recaptures.probe) for column in _linking(recaptures)}
        later = {column: Column.of(column.name, probed.cells) for column, probed in later.items()}
        rows = {}
        for earlier in _linking(releases) if later else []:
            register = releases.ids(earlier)
            keys = register.numbers[0].keys
            row_of = np.full(len(earlier.values) + 3, -1)  # negative keys fall in the spare places
            row_of[keys[keys >= 0]] = np.flatnonzero(keys >= 0)
            for column, found in zip(later, register.look_up(list(later.values())), strict=True):
                rows[column, earlier] = row_of[found.keys]
        return cls(rows, {column: int(has_tag(probed).sum()) for column, probed in later.items()})

    def share(self, later: Column, earlier: list[Column]) -> float:
        """Of one column's values, the share that some of the releases' columns have."""
        found = [rows >= 0 for (own, other), rows in self.rows.items() if own is later and other in earlier]
        return float(np.any(found, axis=0).sum() / max(self.filled.get(later, 0), 1))

    @property
    def earlier(self) -> list[Column]:
        return list(dict.fromkeys(column for _, column in self.rows))

    def releases(self, releases: Table, recaptures: Table) -> Array:
        """Each probed recapture's release, by the columns as they are cast."""
        found = np.full(recaptures.size, -1)[recaptures.probe]
        for (later, earlier), rows in self.rows.items():
            roles = {recaptures.roles[later], releases.roles[earlier]}
            if roles == {Role.FISH_ID} or roles <= {*_TAG_ROLES}:
                found = np.where(found < 0, rows, found)
        return found


def cast_links(releases: Table, recaptures: Table, matches: Matches) -> Source | None:
    """Casts the ids and the numbers given out, and gives the numbers found."""
    recaptures.give(recaptures.all(*NUMBERS), Role.FOUND_NUMBER)
    named = [*recaptures.all(Role.FOUND_NUMBER), *recaptures.claimed(*_TAG_ROLES)]
    distinct = [c for c in matches.earlier if _is_tag(releases, c) or c.distinct > 0.8 * (~c.missing).sum()]
    linked = [c for c in matches.filled if matches.share(c, distinct) > (0.2 if c in named else 0.6)]
    _cast_ids(releases, recaptures, matches, [column for column in linked if column not in named], distinct)

    given_out = [column for column in distinct if releases.roles[column] != Role.FISH_ID]
    tagged = [column for column in given_out if _is_tag(releases, column)]
    found = [c for c in linked if recaptures.roles[c] != Role.FISH_ID and matches.share(c, given_out) > 0.2]
    if any(column in named for column in found):
        found = [column for column in found if column in named or matches.share(column, tagged) > 0.6]
    found += [c for c in named if c not in found and (c in recaptures.chosen or not has_tag(c).any())]
    if not any(matches.share(column, given_out) for column in found):
        # Nothing matches. With ids the numbers can still be counted, and without them the audit will say so.
        found = likeliest_pair(named) if not tagged or not recaptures.all(Role.FISH_ID) else found
    borne = [c for c in given_out if any(matches.share(later, [c]) > 0.1 for later in found)]
    borne = [column for column in borne if column in tagged] if len({*borne} & {*tagged}) > 1 else borne
    others = [c for c in releases.claimed(Role.NUMBER_A) if c not in borne and len(borne) < 2]
    cast_release_numbers(releases, likeliest_pair([*borne, *others]))
    cast_id(releases)
    _require_link(releases, recaptures, found)
    some_lost = not all(has_tag(column.take(recaptures.probe)).all() for column in found)
    is_named = all(column in named for column in found)
    return as_found(found, Strength.NAMED if is_named else Strength.HINTED if some_lost else Strength.NONE)


def _linking(table: Table) -> list[Column]:
    def could_link(c: Profile) -> bool:
        return c.identifiers and (c.says("tag") or not c.aside) and not c.says("liberty", "days", "years")

    claimed = [*table.all(Role.FISH_ID, *_TAG_ROLES), *table.claimed(Role.FISH_ID, *_TAG_ROLES)]
    return list(dict.fromkeys([*claimed, *table.free(could_link)]))[:_MOST_COLUMNS]


def _is_tag(table: Table, column: Column) -> bool:
    return table.strength(column, *_TAG_ROLES) > Strength.NONE


def _cast_ids(
    releases: Table, recaptures: Table, matches: Matches, linked: list[Column], distinct: list[Column]
) -> None:
    untagged = [column for column in distinct if not _is_tag(releases, column)]
    # An id finds its fish in one column. A number that finds it now in one and now in another is a tag's.
    linked = [c for c in linked if any(matches.share(c, [own]) > 0.6 for own in untagged)]
    linked = [
        c for c in linked if matches.share(c, distinct) < max(matches.share(c, [o]) for o in distinct) + 0.03
    ]
    ids = releases.candidates(Role.FISH_ID)
    tagged = [column for column in distinct if column not in untagged]
    # Small tag numbers can match the releases' row numbers by chance.
    later = [
        c
        for c in matches.filled
        if matches.share(c, ids) > 0.6 and not (_is_tag(recaptures, c) and matches.share(c, tagged) > 0.6)
    ]
    later = recaptures.all(Role.FISH_ID) or [
        *later,
        *(c for c in linked if c in recaptures.claimed(Role.FISH_ID)),
    ]
    if not later and "id" not in releases.answers.lacks:
        # Two columns with twin headers are tags. A lone one that is never blank is the id.
        later = [c for c in linked if not any(o is not c and are_twins(c, o) for o in linked)]
        if len(later) > 1:
            whole = [column for column in later if not column.missing.any()]
            text = "Several columns match in the two tables. Is one of them the fish's id, and no tag?"
            recaptures.ask("id", text, recaptures.offers(whole, Role.FISH_ID))
            later = []
    pairs = [(own, other) for own in later for other in releases.all(Role.FISH_ID) or untagged]
    if pairs:
        own, other = max(pairs, key=lambda p: matches.share(p[0], [p[1]]) + (p[0].name == p[1].name))
        if matches.share(own, [other]) > 0 or other in releases.chosen:
            recaptures.give([own], Role.FISH_ID)
            releases.give([other], Role.FISH_ID)


def _require_link(releases: Table, recaptures: Table, found: list[Column]) -> None:
    if found and releases.all(*NUMBERS):
        return
    cast_id(recaptures)
    if not (recaptures.all(Role.FISH_ID) and releases.all(Role.FISH_ID, *NUMBERS)):
        raise Refusal(
            "Nothing links the recaptures to the releases: no column has the same ids or tag numbers "
            "in both. Check that the two belong together, or name the column of ids in each."
        )
