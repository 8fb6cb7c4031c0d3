"""Recognising capture histories, and how they are written."""

from collections import Counter

from ....common import Refusal, plain, quoted
from ...convert.layouts.histories import BY_TAG, is_unseen, split_history
from ...questions import Choice, Question, lacking, with_cells
from ...roles import DATES, TIMES, Role
from ...values import words
from ...values.columns import Column
from ..columns.identity import assign_fish_count
from ..columns.tag_sources import sources
from ..contents.code_meanings import add_codes
from ..cutoffs import LONGEST_CODE, MAX_SHARE_AGAINST, MIN_SHARE_IN_FORM
from ..draft import Draft
from ..evidence.codes import explained
from ..evidence.draft_table import DraftTable
from ..evidence.rules import Strength
from .guess import NO, POSSIBLE, SURE, Guess, Suitability

_INTERVALS = {"A year": 365, "A month": 365 / 12, "A week": 7, "A day": 1}


def suitability(table: DraftTable) -> Suitability:
    columns = table.strongest(Role.HISTORY)
    if not columns:
        return NO
    is_named = table.strength(columns[0], Role.HISTORY) >= Strength.NAMED
    others = table.claimed(*DATES, *TIMES) or sources(table, None)
    return SURE if is_named or not others else POSSIBLE


def assign_roles(table: DraftTable) -> None:
    columns = table.strongest(Role.HISTORY)
    if len(columns) != 1:
        offers = table.offers(columns or table.free(lambda p: p.histories), Role.HISTORY)
        table.ask("remained", "Which column holds the capture histories?", offers)
        raise Refusal("No column holds capture histories, such as 1100 and 1110. Choose another layout.")
    table.give(columns, Role.HISTORY)
    assign_fish_count(table, expected=True)


def refine(draft: Draft) -> None:
    (table,) = draft.tables
    column = table.all(Role.HISTORY)[0]
    if draft.mapping.history_width is None:
        _guess_spelling(draft, column)
    width, mapping = draft.mapping.history_width or 0, draft.mapping
    # A later season's histories have more occasions.
    occasions = max(len(split_history(cell, width)) for cell in column.sample or [""])
    if not width:
        occasions = Counter(len(split_history(cell, 0)) for cell in column.sample).most_common(1)[0][0]
    draft.decide(history_occasions=max(occasions, mapping.history_occasions or 0) if width else occasions)

    occasions = draft.mapping.history_occasions or 0
    histories = [split_history(cell, width, occasions) for cell in column.used_values()]
    histories = [codes for codes in histories if len(codes) == occasions]
    codes = list(dict.fromkeys(code for history in histories for code in history if not is_unseen(code)))
    if mapping.history_by_tag:
        _guess_permanent(draft, histories)
        codes = [code for code in codes if code.lower() not in BY_TAG]
        odd = sum(any(code in codes for code in history) for history in histories)
        if odd <= MAX_SHARE_AGAINST * len(histories):
            codes = []  # the rows are slips, and set aside
    add_codes(draft, "status", explained(table, [column], "status", words.meaning, codes=codes))
    _ask_interval(draft, column, occasions)


def _guess_spelling(draft: Draft, column: Column) -> None:
    length = max(map(len, column.sample), default=2)
    if column.share(lambda cell: len(split_history(cell, 0)) > 1) > MIN_SHARE_IN_FORM:
        draft.decide(history_width=0)
    elif column.share(lambda cell: set(cell.lower()) <= set("012xp")) > MIN_SHARE_IN_FORM:
        has_two = any("2" in cell for cell in column.used_values())
        by_tag = length % 2 == 0 and not has_two
        draft.decide(history_width=2 if by_tag else 1, history_by_tag=by_tag)
    else:
        widths = [width for width in range(2, LONGEST_CODE + 1) if _splits_evenly(column, width, length)]
        draft.decide(history_width=max(widths, default=1))


def _splits_evenly(column: Column, width: int, length: int) -> bool:
    """Whether the zeros of the occasions with no sighting always come this many at a time."""
    codes = {code for cell in column.sample for code in split_history(cell, width)}
    is_whole = all(is_unseen(code) or "0" not in code for code in codes)
    return length % width == 0 and length > width and is_whole and any(map(is_unseen, codes))


def _guess_permanent(draft: Draft, histories: list[list[str]]) -> None:
    codes = {code.upper() for history in histories for code in history}
    marked = sorted(codes & {"1P", "0P"})
    has_second_tag = any("11" in h and not {"1P", "0P"} & {*map(str.upper, h)} for h in histories)
    if marked and has_second_tag:
        fault = f"Some histories have a permanent mark ({quoted(marked)}), and some a second tag."
        raise Refusal(f"{fault} Put them in two files.")
    if marked:
        draft.decide(second_mark="permanent")


def _ask_interval(draft: Draft, column: Column, occasions: int) -> None:
    """Two samples give the gross loss with no time. More occasions need their spacing."""
    if draft.mapping.interval or occasions <= 2 or draft.is_saved or "time" in draft.answers.lacks:
        return
    choices = [Choice(name, {"interval": [plain(round(days, 4))]}) for name, days in _INTERVALS.items()]
    raise Question(
        f"The histories in {with_cells(column)} have {occasions} occasions. How far apart are those? "
        "Without that there is only the gross loss.",
        [*choices, lacking("time")],
    )


GUESS = Guess(suitability, assign_roles, refine)
