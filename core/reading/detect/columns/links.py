"""Which columns link a table of recaptures to a table of releases: those whose values both have."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ....common import Array, Refusal, quote
from ...convert.layouts.two_tables import NO_LINK
from ...questions import role_choice, side_by_side, with_cells
from ...roles import NUMBERS, TAG_NUMBERS, Role
from ...values.columns import Column
from ..cutoffs import MAX_SHARE_OF_SLIPS, MIN_SHARE_COMING_BACK, MIN_SHARE_LINKED, MOST_CHOICES, MOST_COLUMNS
from ..evidence.draft_table import DraftTable
from ..evidence.placeholders import guess_register, has_tag
from ..evidence.profile import Profile
from ..evidence.rules import Strength
from .identity import are_twins, as_found, assign_id, assign_release_numbers, has_gaps, likeliest_pair
from .tag_sources import Source

_MIN_SHARE_LINKED_IF_NAMED = 0.2  # as MIN_SHARE_LINKED, where a header says that they are tag numbers
_MIN_SHARE_DISTINCT = 0.8  # of a column's values, for it to tell the releases apart
_MIN_SHARE_AGREEING = 0.5  # of a column's matches must be of the row's own animal
Columns = list[Column]


@dataclass(frozen=True, eq=False)
class Matches:
    """For a column of the recaptures and one of the releases: the release that each row finds, or -1."""

    rows: dict[tuple[Column, Column], Array]
    filled: dict[Column, int]

    @classmethod
    def of(cls, releases: DraftTable, recaptures: DraftTable) -> "Matches":
        later = {column: column.take(recaptures.probe) for column in _linking(recaptures)}
        later = {column: Column.of(column.name, probed.cells) for column, probed in later.items()}
        rows: dict[tuple[Column, Column], Array] = {}
        for earlier in _linking(releases) if later else []:
            register = releases.ids(earlier)
            keys = register.numbers[0].keys
            row_of = np.full(len(earlier.values) + 3, -1)  # negative keys fall in the spare places
            row_of[keys[keys >= 0]] = np.flatnonzero(keys >= 0)
            found = register.look_up(guess_register(list(later.values())))
            rows |= {(c, earlier): row_of[numbers.keys] for c, numbers in zip(later, found, strict=True)}
        matches = cls(rows, {column: int(has_tag(probed).sum()) for column, probed in later.items()})
        return matches._without_row_numbers(recaptures)

    def _without_row_numbers(self, recaptures: DraftTable) -> "Matches":
        """1, 2, 3 down the recaptures match any numbered list, so they link only if nothing else does."""
        counters = [c for c in self.filled if recaptures.profiles[c].counts_rows]
        counters = [column for column in counters if column not in recaptures.chosen]
        distinct = [c for c in self.earlier if c.distinct > _MIN_SHARE_DISTINCT * len(c)]
        if not any(self.links(c, distinct) for c in self.filled if c not in counters):
            counters = [column for column in counters if column.unnamed]
        recaptures.spent |= {*counters}
        rows = {pair: release for pair, release in self.rows.items() if pair[0] not in counters}
        return Matches(rows, {c: count for c, count in self.filled.items() if c not in counters})

    def share(self, later: Column, earlier: list[Column]) -> float:
        """Of one column's values, the share that some of the releases' columns have."""
        is_matched = [rows >= 0 for (c, other), rows in self.rows.items() if c is later and other in earlier]
        return float(np.any(is_matched, axis=0).sum() / max(self.filled.get(later, 0), 1))

    def links(self, later: Column, earlier: list[Column], least: float = MIN_SHARE_LINKED) -> bool:
        return self.share(later, earlier) > least

    def strays(self, later: Column, columns: list[Column]) -> bool:
        """Whether a column mostly finds other animals than the rest do, as lengths among tag numbers will."""
        own = [rows for (column, _), rows in self.rows.items() if column is later]
        rest = [rows for (column, _), rows in self.rows.items() if column is not later and column in columns]
        agree = np.any([(a == b) & (a >= 0) for a in own for b in rest], axis=0).sum()
        is_compared = np.any(np.array(own) >= 0, axis=0) & np.any(np.array(rest) >= 0, axis=0)
        return bool(agree < _MIN_SHARE_AGREEING * is_compared.sum())

    @property
    def earlier(self) -> list[Column]:
        return list(dict.fromkeys(column for _, column in self.rows))

    def releases(self, releases: DraftTable, recaptures: DraftTable) -> Array:
        """Each probed recapture's release, by the roles that the columns have now."""
        release = np.full(recaptures.size, -1)[recaptures.probe]
        for (later, earlier), rows in self.rows.items():
            roles = {recaptures.roles[later], releases.roles[earlier]}
            if roles == {Role.FISH_ID} or roles <= {*TAG_NUMBERS}:
                release = np.where(release < 0, rows, release)
        return release


def assign_links(releases: DraftTable, recaptures: DraftTable, matches: Matches) -> Source | None:
    """Assign the ids and the numbers put on, and return the numbers seen."""
    recaptures.give(recaptures.all(*NUMBERS), Role.FOUND_NUMBER)
    named = recaptures.possible(*TAG_NUMBERS)
    is_distinct = {c: c.distinct > _MIN_SHARE_DISTINCT * (~c.missing).sum() for c in matches.earlier}
    distinct = [column for column in matches.earlier if _is_tag(releases, column) or is_distinct[column]]
    least = dict.fromkeys(matches.filled, MIN_SHARE_LINKED) | dict.fromkeys(named, _MIN_SHARE_LINKED_IF_NAMED)
    linked = [column for column in matches.filled if matches.links(column, distinct, least[column])]
    _assign_ids(releases, recaptures, matches, [column for column in linked if column not in named], distinct)

    given_out = [column for column in distinct if releases.roles[column] != Role.FISH_ID]
    tagged = [column for column in given_out if _is_tag(releases, column)]
    seen = [column for column in linked if recaptures.roles[column] != Role.FISH_ID]
    seen = [column for column in seen if matches.links(column, given_out, _MIN_SHARE_LINKED_IF_NAMED)]
    if any(column in named for column in seen):
        seen = [column for column in seen if column in named or matches.links(column, tagged)]
    seen += [c for c in named if c not in seen and (c in recaptures.chosen or not has_tag(c).any())]
    if not any(matches.share(column, given_out) for column in seen):
        # Nothing matches. With ids the numbers can still be counted, and without them the audit will say so.
        seen = seen if tagged and recaptures.all(Role.FISH_ID) else likeliest_pair(named)
    if len(seen) > 2:
        seen = [column for column in seen if column in recaptures.chosen or not matches.strays(column, seen)]
    borne = [c for c in given_out if any(matches.links(later, [c], MIN_SHARE_COMING_BACK) for later in seen)]
    borne = [column for column in borne if column in tagged] if len({*borne} & {*tagged}) > 1 else borne
    others = [c for c in releases.claimed(Role.NUMBER_A) if c not in borne and len(borne) < 2]
    pair = likeliest_pair([*borne, *others])
    if len(pair) < 2 < len(borne) and len(releases.all(*NUMBERS)) < 2:
        pairs = [dict(zip(two, NUMBERS, strict=True)) for two in combinations(borne, 2)]
        text = "Numbers come back from several columns. Which two tags should be followed?"
        releases.ask("numbers", text, [releases.choice(side_by_side(two), two) for two in pairs])
    assign_release_numbers(releases, pair)
    assign_id(releases)
    _require_link(releases, recaptures, matches, seen)
    if all(column in named for column in seen):
        return as_found(seen, Strength.NAMED)
    return as_found(seen, Strength.HINTED if has_gaps(recaptures, seen) else Strength.NONE)


def _linking(table: DraftTable) -> list[Column]:
    def could_link(profile: Profile) -> bool:
        is_other = profile.says("liberty", "days", "years") or (profile.aside and not profile.says("tag"))
        return profile.identifiers and not (is_other or (profile.row_numbers and profile.column.unnamed))

    claimed = table.possible(Role.FISH_ID, *TAG_NUMBERS)
    return list(dict.fromkeys([*claimed, *table.free(could_link)]))[:MOST_COLUMNS]


def _is_tag(table: DraftTable, column: Column) -> bool:
    return table.strength(column, *TAG_NUMBERS) > Strength.NONE


def _assign_ids(
    releases: DraftTable, recaptures: DraftTable, matches: Matches, linked: Columns, distinct: Columns
) -> None:
    untagged = [column for column in distinct if not _is_tag(releases, column)]
    # An id finds its fish in one column. A number that finds it now in one and now in another is a tag's.
    linked = [column for column in linked if any(matches.links(column, [other]) for other in untagged)]
    best = {column: max(matches.share(column, [other]) for other in distinct) for column in linked}
    linked = [c for c in linked if matches.share(c, distinct) < best[c] + MAX_SHARE_OF_SLIPS / 2]
    ids = releases.candidates(Role.FISH_ID)
    tagged = [column for column in distinct if column not in untagged]
    # Small tag numbers can match the releases' row numbers by chance.
    later = [column for column in matches.filled if matches.links(column, ids)]
    later = [c for c in later if not (_is_tag(recaptures, c) and matches.links(c, tagged))]
    later += [column for column in linked if column in recaptures.claimed(Role.FISH_ID)]
    later = recaptures.all(Role.FISH_ID) or later
    if not later and "id" not in releases.answers.lacks:
        # Two columns with twin headers are tags. A lone one that is never blank is the id.
        later = [c for c in linked if not any(o is not c and are_twins(c, o) for o in linked)]
        if len(later) > 1:
            whole = [column for column in later if not column.missing.any()]
            text = "Several columns match in the two tables. Is one of them the animal's id, and no tag?"
            recaptures.ask("id", text, recaptures.offers(whole, Role.FISH_ID))
            later = []
    pairs = [(later_id, other) for later_id in later for other in releases.all(Role.FISH_ID) or untagged]
    if pairs:
        later_id, other = max(pairs, key=lambda p: matches.share(p[0], [p[1]]) + (p[0].name == p[1].name))
        if matches.share(later_id, [other]) > 0 or other in releases.chosen:
            recaptures.give([later_id], Role.FISH_ID)
            releases.give([other], Role.FISH_ID)


def _require_link(releases: DraftTable, recaptures: DraftTable, matches: Matches, seen: list[Column]) -> None:
    pairs = [(later, earlier) for later, earlier in matches.rows if matches.links(later, [earlier])]
    is_matched = any(matches.share(column, releases.all(*NUMBERS)) for column in seen)
    if seen and releases.all(*NUMBERS) and (is_matched or not pairs):
        return
    assign_id(recaptures)
    if recaptures.all(Role.FISH_ID) and releases.all(Role.FISH_ID, *NUMBERS):
        return
    choices = []
    for later, earlier in pairs[:MOST_CHOICES]:
        ids = {releases.key(earlier): Role.FISH_ID, recaptures.key(later): Role.FISH_ID}
        choices.append(role_choice(f"{with_cells(later)}, and {quote(earlier.name)} in the releases", ids))
    recaptures.ask("id", "Which columns link each recapture to its release?", choices)
    raise Refusal(NO_LINK)
