"""The roles in a log, and the evidence that a table is one: animals that come again on other days."""

from dataclasses import dataclass

import numpy as np

from ...common import Array, Refusal
from ..answers import Role
from ..values.columns import Column
from ..values.date_spellings import likely_days
from ..values.numbers import number
from ..values.tag_numbers import earliest, has_repeats
from .clock import cast_date
from .identity import as_found, cast_release_numbers, likeliest_pair
from .remained import cast_remained
from .rules import Strength
from .table import DATES, FLAGS, LABELS, NUMBERS, SUMMARIES, Table
from .tag_sources import Source, sources, tags_by

LOG_ROLES = {
    *DATES,
    *FLAGS,
    *SUMMARIES,
    *NUMBERS,
    *LABELS,
    Role.TIME,
    Role.TAGS,
    Role.FOUND_NUMBER,
    Role.FISH_ID,
}
_IDS = (Role.FISH_ID, Role.NUMBER_A, Role.NUMBER_B, Role.FOUND_NUMBER)


@dataclass(frozen=True)
class Repeats:
    strength: Strength  # of the claim that the repeating column tells animals apart
    starts_with_both: bool  # nearly every animal has two tags in its first row
    loses_later: bool
    is_usual: bool  # many animals come again, and no header speaks of recaptures


def repeats(table: Table) -> Repeats | None:
    """None unless some animals have rows on several days, with no date that stays the same."""
    dates = [c for c in table.candidates(*DATES) if not table.profiles[c].in_title or table.sheet.parts]
    dates = dates or [c for c in table.free(lambda c: c.in_title) if table.sheet.parts]
    times = [] if dates else _times(table)[:1]
    named = [*table.all(*_IDS), *table.claimed(Role.FISH_ID), *table.claimed(*_IDS[1:])]
    if not (dates or times) or (dates and table.all(Role.TIME)):
        return None
    for column in [*named, *table.unexplained(lambda c: c.identifiers)][:8]:
        keys = table.ids(column).numbers[0].keys
        if not has_repeats(keys):
            continue
        rows = np.flatnonzero((keys >= 0) & (keys % table.probe.step == 0))  # all the rows of some animals
        animal = np.unique(keys[rows], return_inverse=True)[1]
        whens = (
            likely_days([date.take(rows) for date in dates]) if dates else [times[0].take(rows).map(number)]
        )
        if not (len(rows) and _is_log(table, animal, whens, times)):
            continue
        found = _weigh(table, rows, animal, whens[0], Strength.NAMED if column in named else Strength.NONE)
        # Lengths repeat too, but losses then fall in first rows and later ones alike.
        if (
            column in named
            or table.profiles[column].serials
            or (found.starts_with_both and found.loses_later)
        ):
            return found
    return None


def _times(table: Table) -> list[Column]:
    return table.candidates(Role.TIME) or table.free(lambda c: c.calendar_years and c.says_only("years"))


def _is_log(table: Table, animal: Array, whens: list[Array], times: list[Column]) -> bool:
    starts = earliest(np.where(np.isnan(whens[0]), -1, animal), whens[0])
    start = np.zeros(animal.max() + 1, dtype=int)
    start[animal[starts]] = starts
    again = (animal >= 0) & ~np.isnan(whens[0])
    again[starts] = False
    # One value that repeats may be a placeholder, and a date with many gaps is that of a recapture.
    if len(np.unique(animal[again][:1000])) < 2 or any(np.isnan(when).mean() > 0.2 for when in whens[:2]):
        return False
    if times and not table.profiles[times[0]].calendar_years and (whens[0][starts] == 0).mean() < 0.9:
        return False  # times at liberty, of recaptures alone
    return all((np.abs(when[again] - when[start[animal[again]]]) > 0).mean() > 0.5 for when in whens)


def _weigh(table: Table, rows: Array, animal: Array, when: Array, strength: Strength) -> Repeats:
    starts = earliest(np.where(np.isnan(when), -1, animal), when)
    is_first = np.zeros(len(rows), dtype=bool)
    is_first[starts] = True
    found = sources(table, _numbers(table))
    first = later = np.array([np.nan])
    if found:
        best = max(found, key=lambda source: source.strength)
        tags = np.nan_to_num(tags_by(table, best, rows), nan=2)
        first, later = tags[is_first], tags[~is_first]
    share_again = (np.bincount(animal[animal >= 0]) > 1).sum() / len(starts)
    is_usual = (
        share_again >= 0.3 and len(table.claimed(*DATES)) <= 1 and not table.claimed(Role.RECAPTURE_DATE)
    )
    return Repeats(strength, bool((first == 2).mean() > 0.95), bool((later < 2).any()), bool(is_usual))


def _numbers(table: Table) -> Source | None:
    chosen = table.all(*_IDS[1:])
    columns = chosen if len(chosen) > 1 else likeliest_pair([*chosen, *table.claimed(*_IDS[1:])])
    return as_found(columns, Strength.NAMED)


def cast_log(table: Table) -> None:
    plain, later = table.candidates(*NUMBERS), table.candidates(Role.FOUND_NUMBER)
    if table.all(Role.EVENT) and plain and len(later) > 1:
        cast_release_numbers(table, likeliest_pair(plain))
        numbers = as_found(later, Strength.NAMED)
    else:
        numbers = _numbers(table)
        _ask_which_pair(table)
    table.give(_repeating(table, table.strongest(Role.FISH_ID))[:1], Role.FISH_ID)
    if not table.all(*DATES, Role.TIME):
        dates = table.claimed(*DATES) or table.free(lambda c: c.in_title)
        cast_date(table, Role.DATE, dates)
        table.give([] if dates else _times(table)[:1], Role.TIME)
    cast_remained(table, numbers)
    if not table.all(*DATES, Role.TIME):
        times = table.offers(table.unexplained(lambda c: c.times and not c.counts), Role.TIME)
        table.ask("time", "Which column says when each row's animal was seen?", times)
        raise Refusal("A log needs a date in each row. Name the column of dates, or add one.")
    if not table.all(Role.FISH_ID) and not _repeating(table, table.all(*_IDS[1:])):
        offers = table.offers(_repeating(table, table.free(lambda c: c.identifiers)), Role.FISH_ID)
        table.ask("id", "Which column tells the animals apart: an id, or one tag's number?", offers)
        if not table.all(*_IDS[1:]):
            raise Refusal("A log needs an id or tag numbers to tell its animals apart. Name that column.")


def _repeating(table: Table, columns: list[Column]) -> list[Column]:
    """A number that no two rows share is a row's, and not an animal's."""
    return [column for column in columns if has_repeats(table.ids(column).numbers[0].keys)]


def _ask_which_pair(table: Table) -> None:
    """Four flippers can carry four tags, and we follow two."""
    columns = table.claimed(*_IDS[1:])
    if len(columns) > 3 and not table.all(*_IDS[1:]) and not sources(table, None):
        text = "More than two columns hold tag numbers. Which holds the first of the two tags to follow?"
        table.ask("numbers", text, table.offers(columns, Role.FOUND_NUMBER))
