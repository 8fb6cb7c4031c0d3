"""The roles in a log, and the evidence that a table is one: animals that come again on other days."""

from dataclasses import dataclass

import numpy as np

from ....common import Array
from ...questions import Choice, Question
from ...roles import DATES, NUMBERS, TAG_NUMBERS, Role
from ...values.columns import Column
from ...values.date_spellings import likely_days
from ...values.keys import earliest, has_repeats
from ...values.numbers import number
from ..columns.identity import are_twins, as_found, assign_release_numbers, likeliest_pair, shares_values
from ..columns.new_tag_columns import put_on_and_found
from ..columns.tag_sources import Source, sources, tags_by
from ..columns.tags_found import assign_tags_found
from ..columns.time_columns import assign_date
from ..cutoffs import MAX_SHARE_BLANK, MAX_SHARE_OF_GAPS, MOST_COLUMNS, PROBE
from ..evidence.draft_table import DraftTable
from ..evidence.rules import Strength
from .guess import NO, POSSIBLE, SURE, Guess, Suitability, in_turn

_MIN_SHARE_REVISITED = 0.3  # of the animals or rows, for repeats to be the rule
_MIN_SHARE_AT_ZERO = 0.9  # of first rows must have the time 0, for them to be taggings
_MIN_SHARE_OTHER_DAY = 0.5  # of an animal's later rows, for the table to be a log
_MIN_SHARE_WITH_BOTH = 0.95  # of first rows, for them to be taggings
_FLIPPERS = 4


@dataclass(frozen=True)
class Repeats:
    strength: Strength  # of the claim that the repeating column tells animals apart
    starts_with_both: bool  # nearly every animal has two tags in its first row
    loses_later: bool
    is_usual: bool  # many animals come again, and no header speaks of recaptures


def suitability(table: DraftTable) -> Suitability:
    if table.all(Role.DATE):
        return SURE
    has_two_dates = table.claimed(Role.RELEASE_DATE) and table.claimed(Role.RECAPTURE_DATE)
    if has_two_dates or table.all(Role.RELEASE_DATE, Role.RECAPTURE_DATE):
        return NO
    if len(table.claimed(*DATES)) == 1 and put_on_and_found(table):
        return SURE
    evidence = repeats(table, _dates(table))
    if evidence is None:
        return POSSIBLE if _is_hidden_log(table) else NO
    is_named, typed = evidence.strength > Strength.NONE, table.answers.release_date is not None
    if is_named and evidence.starts_with_both and (evidence.loses_later or not typed):
        return SURE
    if typed:
        return NO
    return SURE if is_named and evidence.is_usual else POSSIBLE


def _is_hidden_log(table: DraftTable) -> bool:
    """Whether it is a log by one of its dates. A form's own dates, or a date of release, can hide that."""
    dates = _dates(table)
    if len(dates) < 2:
        return False
    days = likely_days([date.take(table.probe) for date in dates])
    for date, these in zip(dates, days, strict=True):
        has_taggings = any((d == these).mean() > _MIN_SHARE_REVISITED for d in days if d is not these)
        evidence = repeats(table, [date])
        if evidence and evidence.strength and (evidence.starts_with_both or has_taggings):
            return True
    return False


def events_suitability(table: DraftTable) -> Suitability:
    if table.all(Role.EVENT) and table.all(Role.DATE):
        return SURE
    two_dates = table.candidates(Role.RELEASE_DATE) and table.candidates(Role.RECAPTURE_DATE)
    return SURE if table.candidates(Role.EVENT) and table.candidates(*DATES) and not two_dates else NO


def _dates(table: DraftTable) -> list[Column]:
    dates = [c for c in table.candidates(*DATES) if not table.profiles[c].in_title or table.sheet.parts]
    return dates or [c for c in table.free(lambda p: p.in_title) if table.sheet.parts]


def repeats(table: DraftTable, dates: list[Column]) -> Repeats | None:
    """None unless some animals have rows on several days, with no date that stays the same."""
    times = [] if dates else _times(table)[:1]
    named = table.all(Role.FISH_ID, *TAG_NUMBERS) + table.claimed(Role.FISH_ID) + table.claimed(*TAG_NUMBERS)
    if not (dates or times) or (dates and table.all(Role.TIME)):
        return None
    for column in [*named, *table.unexplained(lambda p: p.identifiers)][:MOST_COLUMNS]:
        keys = table.keys(column)
        if not has_repeats(keys):
            continue
        rows = np.flatnonzero((keys >= 0) & (keys % table.probe.step == 0))  # all the rows of some animals
        animal = np.unique(keys[rows], return_inverse=True)[1]
        whens = likely_days([d.take(rows) for d in dates]) if dates else [times[0].take(rows).map(number)]
        if not (len(rows) and _is_log(table, animal, whens, times)):
            continue
        evidence = _weigh(table, rows, animal, whens[0], Strength.NAMED if column in named else Strength.NONE)
        # Lengths repeat too, but losses then fall in first rows and later ones alike.
        is_id = column in named or table.profiles[column].serials
        if is_id or (evidence.starts_with_both and evidence.loses_later):
            return evidence
    return None


def _times(table: DraftTable) -> list[Column]:
    return table.candidates(Role.TIME) or table.free(lambda p: p.calendar_years and p.says_only("years"))


def _is_log(table: DraftTable, animal: Array, whens: list[Array], times: list[Column]) -> bool:
    starts = earliest(np.where(np.isnan(whens[0]), -1, animal), whens[0])
    start = np.zeros(animal.max() + 1, dtype=int)
    start[animal[starts]] = starts
    again = (animal >= 0) & ~np.isnan(whens[0])
    again[starts] = False
    # One value that repeats may be a placeholder, and a date with many gaps is that of a recapture.
    has_gaps = any(np.isnan(when).mean() > MAX_SHARE_OF_GAPS for when in whens[:2])
    if has_gaps or len(np.unique(animal[again][:PROBE])) < 2:
        return False
    is_elapsed = times and not table.profiles[times[0]].calendar_years
    if is_elapsed and (whens[0][starts] == 0).mean() < _MIN_SHARE_AT_ZERO:
        return False  # times at liberty, of recaptures alone
    gaps = [np.abs(when[again] - when[start[animal[again]]]) for when in whens]
    return all((gap > 0).mean() > _MIN_SHARE_OTHER_DAY for gap in gaps)


def _weigh(table: DraftTable, rows: Array, animal: Array, when: Array, strength: Strength) -> Repeats:
    starts = earliest(np.where(np.isnan(when), -1, animal), when)
    is_first = np.zeros(len(rows), dtype=bool)
    is_first[starts] = True
    candidates = sources(table, _numbers(table))
    first = later = np.array([np.nan])
    if candidates:
        best = max(candidates, key=lambda source: source.strength)
        tags = np.nan_to_num(tags_by(table, best, rows), nan=2)
        first, later = tags[is_first], tags[~is_first]
    share_again = (np.bincount(animal[animal >= 0]) > 1).sum() / len(starts)
    has_one_date = len(table.claimed(*DATES)) <= 1 and not table.claimed(Role.RECAPTURE_DATE)
    is_usual = bool(share_again >= _MIN_SHARE_REVISITED and has_one_date)
    starts_with_both = bool((first == 2).mean() > _MIN_SHARE_WITH_BOTH)
    return Repeats(strength, starts_with_both, bool((later < 2).any()), is_usual)


def _numbers(table: DraftTable) -> Source | None:
    chosen = table.all(*TAG_NUMBERS)
    columns = chosen if len(chosen) > 1 else likeliest_pair([*chosen, *table.claimed(*TAG_NUMBERS)])
    return as_found(columns, Strength.NAMED)


def assign_event_roles(table: DraftTable) -> None:
    in_turn(lambda: _assign_event(table), lambda: assign_roles(table))


def _assign_event(table: DraftTable) -> None:
    if not table.candidates(Role.EVENT):
        choices = table.offers(table.free(lambda p: p.codes and p.kinds > 1), Role.EVENT)
        way_out = Choice("None: an animal's first row is its tagging", {"layout": ["log"]})
        raise Question("Which column says whether a row is a release or a recapture?", [*choices, way_out])
    table.give(table.candidates(Role.EVENT)[:1], Role.EVENT)


def _assign_numbers(table: DraftTable) -> Source | None:
    """Assign the numbers put on, where they have columns of their own, and return the numbers seen."""
    if apart := put_on_and_found(table):
        put_on, seen_columns = apart
    else:
        put_on, seen_columns = table.candidates(*NUMBERS), table.candidates(Role.FOUND_NUMBER)
        put_on = table.all(*NUMBERS) or _seen_again(put_on, seen_columns)
        are_chosen = table.all(*NUMBERS) and table.all(Role.FOUND_NUMBER)
        if not (put_on and len(seen_columns) > 1 and (are_chosen or table.all(Role.EVENT))):
            _ask_which_pair(table)
            return _numbers(table)
    assign_release_numbers(table, likeliest_pair(put_on))
    table.give(seen_columns, Role.FOUND_NUMBER)
    return as_found(seen_columns, Strength.NAMED)


def _seen_again(put_on: list[Column], seen_columns: list[Column]) -> list[Column]:
    """The columns whose numbers are found later, and their twins. A microchip's are not."""
    borne = [c for c in put_on if any(shares_values(seen, c).any() for seen in seen_columns)]
    return [c for c in put_on if any(c is other or are_twins(c, other) for other in borne)]


def assign_roles(table: DraftTable) -> None:
    table.give(table.candidates(Role.TAGS_RELEASED)[:1], Role.TAGS_RELEASED)
    if not table.all(Role.CLOCK):
        table.give(table.free(lambda p: p.clock_times and not p.says("liberty"))[:1], Role.CLOCK)
    numbers = _assign_numbers(table)
    table.give(_repeating(table, table.strongest(Role.FISH_ID))[:1], Role.FISH_ID)
    dates: list[Column] = []
    if not table.all(*DATES, Role.TIME):
        dates = table.claimed(*DATES) or table.free(lambda p: p.in_title)
        dates = [d for d in dates if d.missing.mean() < MAX_SHARE_BLANK and d.distinct > 1] or dates
        table.give([] if dates else _times(table)[:1], Role.TIME)
    in_turn(lambda: assign_date(table, Role.DATE, dates), lambda: assign_tags_found(table, numbers))
    if not table.all(*DATES, Role.TIME):
        times = table.offers(table.unexplained(lambda p: p.times and not p.counts), Role.TIME)
        table.ask("time", "Which column says when each row's animal was seen?", times)
        return
    if not (table.all(Role.FISH_ID, *NUMBERS) or _repeating(table, table.all(*TAG_NUMBERS))):
        offers = table.offers(_repeating(table, table.free(lambda p: p.identifiers)), Role.FISH_ID)
        table.ask("id", "Which column tells the animals apart: an id, or one tag's number?", offers)


def _repeating(table: DraftTable, columns: list[Column]) -> list[Column]:
    """A number that no two rows share is a row's, and not an animal's."""
    return [column for column in columns if has_repeats(table.keys(column))]


def _ask_which_pair(table: DraftTable) -> None:
    """Four flippers can carry four tags, and we follow two."""
    columns = table.claimed(*TAG_NUMBERS)
    if len(columns) >= _FLIPPERS and not table.all(*TAG_NUMBERS) and not sources(table, None):
        text = "More than two columns hold tag numbers. Which holds the first of the two tags to follow?"
        table.ask("numbers", text, table.offers(columns, Role.FOUND_NUMBER))


GUESS, EVENTS_GUESS = Guess(suitability, assign_roles), Guess(events_suitability, assign_event_roles)
