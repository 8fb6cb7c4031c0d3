"""What a list of animals has in the rows of those that were never recaptured."""

import re

import numpy as np

from ....common import Array, counted, quote
from ...convert.encounters import Encounters, Seen, is_among
from ...convert.fields.rows import nth_recaptures, recapture_time_columns
from ...convert.fields.tags import read_tags, tag_columns
from ...convert.fields.times import as_days, release_days
from ...convert.layouts import tag_list
from ...questions import Question, choices_of
from ...roles import FLAGS, LOSSES, Role
from ...values import words
from ...values.columns import Column
from ...values.faults import Faults
from ...values.numbers import number
from ..cutoffs import FEWEST_AT_LARGE, FEWEST_CASES
from ..draft import Draft

_MIN_SHARE_OF_FILLER = 0.3  # of the rows, for a date to stand for no recapture
_NOTHING = re.compile(r"[0/:. -]*|#.*")  # zeros, an empty date, or a spreadsheet's error


def guess_at_large(draft: Draft) -> None:
    """Finds the fillers: what stands for no time, and for no tags."""
    if draft.mapping.has(*LOSSES):
        _guess_zeros_of_losses(draft)
    if draft.layout is tag_list.LAYOUT and not draft.is_saved:
        _guess_fillers_of_tags(draft)
    if Role.FOUND_NUMBER not in draft.layout.roles[-1] or draft.layout.is_log or draft.layout.is_per_tag:
        return
    if (saved := draft.answers.saved) and draft.mapping.zeros:
        if saved.zeros == draft.mapping.zeros:
            return
        draft.decide(no_time=(), no_tags=(), lists_at_large=True)  # the user has said otherwise since
    recaptures = draft.conversion.animals.study.recaptures
    clocks = recapture_time_columns(recaptures.table)
    # A filler is a fault, or else a time such as 0 or 999.
    has_odd_times = recaptures.time and any(_is_zero_or_nines(clock).any() for clock in clocks)
    if has_odd_times or recaptures.faults.is_faulty.any():
        for nth in range(len(clocks)):
            _guess_fillers(draft, nth)
    if len(draft.tables) == 2 and not draft.is_saved:
        _require_many_at_large(draft)


def _require_many_at_large(draft: Draft) -> None:
    """In a table of recaptures, a few empty rows are faulty, unless the user says otherwise."""
    share = 1 - len(np.unique(draft.conversion.animals.study.recaptures.rows)) / draft.tables[-1].size
    if 0 < share < FEWEST_AT_LARGE and draft.mapping.zeros != "never":
        draft.decide(lists_at_large=False)


def _guess_fillers_of_tags(draft: Draft) -> None:
    """With a row for each tag put on, only the time says whether the tag came back."""
    table = draft.context.tables[0]
    clock, rows = recapture_time_columns(table)[0], tag_list.as_recaptures(draft.context, table)
    is_filler = _is_filler(clock, _has_odd_time(draft, rows, clock)) & ~clock.missing
    # A mistyped date stands on both of an animal's rows, so one with digits must be far commoner than that.
    is_common = clock.uses.take(clock.codes) > max(_MIN_SHARE_OF_FILLER * table.size, FEWEST_CASES)
    is_filler &= is_common | clock.map(lambda cell: not re.search("[1-9]", cell), bool)
    if is_filler.any():
        draft.decide(no_time=tuple(clock.take(is_filler).used_values()))


def _guess_fillers(draft: Draft, nth: int) -> None:
    context, table = draft.context, draft.context.tables[-1]
    clocks, outcome_columns = recapture_time_columns(table), tag_columns(table)
    columns, rows = outcome_columns[nth] if outcome_columns else [], _every_row(draft, nth)
    clock, odd = clocks[nth], _has_odd_time(draft, rows, clocks[nth])
    tag_faults = Faults.none(table.size)
    if columns:
        read_tags(context, table, columns, tag_faults)
    silent = is_among(rows.tags, Seen.UNRECORDED, Seen.NEVER)
    empty = silent & ~tag_faults.is_faulty
    if columns:
        empty |= silent & _is_filler(columns[0], tag_faults.is_faulty & odd)
    if columns and table.roles[columns[0]] in (Role.TAGS_LEFT, Role.TAGS_LOST, *FLAGS):
        zeros = np.all([column.map(_says_nothing, bool) for column in columns], axis=0) & odd
        is_day_zero = zeros & (as_days(rows.time) == 0) if rows.time else np.zeros(table.size, dtype=bool)
        has_blanks = bool((silent & clock.missing).any())
        if zeros.any() and _are_fillers(draft, zeros, is_day_zero, clock, has_blanks):
            empty |= zeros
    if draft.is_saved and not draft.mapping.zeros:
        return
    at_large = empty & (clock.missing | _is_filler(clock, empty & odd))
    no_time = clock.take(at_large & ~clock.missing).used_values()
    no_tags = [cell for c in columns for cell in c.take(at_large & ~c.missing).used_values()]
    draft.extend(no_time=no_time, no_tags=no_tags)


def _every_row(draft: Draft, nth: int) -> Encounters:
    context, table = draft.context, draft.context.tables[-1]
    seen_columns = table.all(Role.FOUND_NUMBER)
    numbers = context.tag_numbers(seen_columns).numbers if seen_columns else []
    numbers = numbers[2 * nth : 2 * nth + 2] if len(recapture_time_columns(table)) > 1 else numbers
    return nth_recaptures(context, table, nth, None, numbers)


def _has_odd_time(draft: Draft, rows: Encounters, clock: Column) -> Array:
    """The rows whose time cannot be that of a recapture, or hardly."""
    if rows.time:
        return ~(as_days(rows.time) > 0) | _is_zero_or_nines(clock)
    released = release_days(draft.context, rows.table) if len(draft.tables) == 1 else None
    day = np.asarray(rows.day)
    return np.isnan(day) | (day < (0 if released is None else released))


def _is_zero_or_nines(times: Column) -> Array:
    return times.matching(r"^(9{3,}|0+([.,]0+)?)$", b"09")


def _are_fillers(draft: Draft, zeros: Array, is_day_zero: Array, clock: Column, has_blanks: bool) -> bool:
    """0 tags lost after 0 days could be a real recapture, so a few such rows are asked about."""
    if draft.mapping.zeros:
        return draft.mapping.zeros == "never"
    is_usual = zeros.mean() >= FEWEST_AT_LARGE
    if not is_day_zero.any():
        return bool(is_usual)
    table = draft.tables[-1]
    could_count = table.all(Role.TAGS_LOST, Role.LOST_A, Role.LOST_B)
    if not draft.is_saved and (is_usual or has_blanks or not could_count):
        draft.decide(zeros="never" if is_usual else "recapture")
        return bool(is_usual)
    raise Question(
        f"{counted(is_day_zero.sum(), 'row')} with 0 in {quote(clock.name)} and 0 for the tags, the first in "
        f"{table.sheet.where(int(is_day_zero.argmax()))}: were those animals recaptured?",
        choices_of("zeros", "No: zeros stand for an animal still at large", "Yes, on the day of release"),
    )


def _says_nothing(cell: str) -> bool:
    return 0 in (words.flag(cell), words.tag_count(cell))


def _is_filler(column: Column, rows: Array) -> Array:
    """Those of the rows whose cell is a zero, an error, or a value that others of them share."""
    if not rows.any():
        return rows
    shared = np.bincount(column.codes[rows], minlength=len(column.values)).take(column.codes) > 1
    shared[rows] |= column.take(rows).map(lambda cell: bool(_NOTHING.fullmatch(cell)), bool)
    return rows & shared


def _guess_zeros_of_losses(draft: Draft) -> None:
    """A 0 is no day of loss if it stands beside a tag that stayed on."""
    context, table = draft.context, draft.context.tables[0]
    if draft.is_saved or not (outcome_columns := tag_columns(table)):
        return
    tags = read_tags(context, table, outcome_columns[0], Faults.none(table.size))
    is_lone = len(table.all(*LOSSES)) == 1
    kept = is_among(tags, Seen.BOTH, Seen.NONE_LOST, Seen.SINGLE, *([Seen.ONE] if is_lone else []))
    for column in table.all(*LOSSES):
        if ((zeros := column.map(number) == 0) & kept).any():
            draft.decide(no_time=tuple(sorted({*draft.mapping.no_time, *column.take(zeros).used_values()})))
