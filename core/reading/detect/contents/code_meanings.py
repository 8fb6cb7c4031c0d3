"""The meaning of every code that the mapping needs: for tags found, tags put on, events, yes and no."""

import numpy as np

from ....common import Refusal
from ...decisions import TAGS_MEANT, code_key
from ...questions import with_cells
from ...roles import FLAGS, LOSSES, Role
from ...values import words
from ...values.columns import Column
from ..columns.tags_given import stated_tags
from ..cutoffs import MIN_SHARE_OF_KIND
from ..draft import Draft
from ..evidence.codes import codes_in, explained
from ..evidence.draft_table import DraftTable, columns_called
from .events import event_codes

_TICKS = "x✓"


def guess_meanings(draft: Draft) -> None:
    for table in draft.tables:
        if columns := table.all(Role.STATUS, Role.OCCASION):
            add_codes(draft, "status", explained(table, columns, "status", words.meaning))
        for column in table.all(*FLAGS):
            _guess_flags(draft, table, column)
        for column in table.all(Role.TAGS_RELEASED):
            _guess_given(draft, table, column)
        for column in table.all(Role.EVENT) if draft.layout.is_log else []:
            add_codes(draft, "event", event_codes(table, column))
        for column in table.all(Role.TAGGED):
            add_codes(draft, "flag", _minus_one(column))
        for column in columns_called(table.sheet, draft.mapping.known_column or "")[:1]:
            _guess_known(draft, table, column)


def add_codes(draft: Draft, name: str, meanings: dict[str, str]) -> None:
    """Add codes to the mapping's field of this name. Those that it has already keep their meanings."""
    known = draft.mapping.meanings(name)
    new = [(code, meaning) for code, meaning in meanings.items() if code_key(code) not in known]
    draft.decide(**{name: (*getattr(draft.mapping, name), *new)})


def _minus_one(column: Column) -> dict[str, str]:
    """−1 is yes, unless the column has another yes: then it more likely stands for not known."""
    codes = codes_in([column], {})
    has_yes = any(words.flag(code) == 1 for code in codes)
    return {} if has_yes else {code: "yes" for code in codes if words.is_minus_one(code)}


def _guess_flags(draft: Draft, table: DraftTable, column: Column) -> None:
    codes, sure = [c for c in codes_in([column], {}) if np.isnan(words.flag(c))], _minus_one(column)

    def guess(code: str) -> str | None:
        is_slip = column.holds([code]).sum() == 1 and table.profiles[column].kinds > 2
        return sure.get(code) or ("skip" if is_slip or words.meaning(code) in ("skip", "never") else None)

    add_codes(draft, "flag", explained(table, [column], "flag", guess, codes=codes, asking="what {} mean"))
    # Where only ticks are ever written, a blank is the other answer.
    has_ticks = column.share(lambda cell: cell.lower() in _TICKS) == 1
    if has_ticks and not table.is_saved(column):
        draft.decide(ticks=(*draft.mapping.ticks, column.name))


def _guess_given(draft: Draft, table: DraftTable, column: Column) -> None:
    """A column of tags put on can hold their number, a yes or no under “Double tagged”, or codes."""
    codes, saved = codes_in([column], {}), dict(draft.mapping.given)
    if saved:
        stated_codes = table.answers.meanings("status")
        codes = [code for code in codes if np.isnan(words.tag_count(code))]
        codes = [code for code in codes if code not in saved or code_key(code) in stated_codes]
    else:
        stated = stated_tags(column)
        has_controls = draft.mapping.has_known or bool(table.all(*LOSSES))
        is_count = np.isin(stated, (0, 1, 2) if has_controls else (1, 2))
        is_yes_or_no = table.profiles[column].flags and (stated == 0).any() and not has_controls
        if is_count.sum() >= MIN_SHARE_OF_KIND * (~column.missing).sum() and not is_yes_or_no:
            places = np.unique(column.codes[is_count], return_index=True)[1]
            counts = {column.cell(row): f"{stated[row]:.0f}" for row in np.flatnonzero(is_count)[places]}
            add_codes(draft, "given", {c: n for c, n in counts.items() if words.tag_count(c) != float(n)})
            return
    asking = "which tags at release {} stand for"
    meanings = explained(table, [column], "status", words.meaning, codes=codes, asking=asking)
    given = {code: str(TAGS_MEANT.get(meaning, "?")) for code, meaning in meanings.items()}
    draft.decide(given=tuple((saved | given).items()))


def _guess_known(draft: Draft, table: DraftTable, column: Column) -> None:
    profile = table.profiles[column]
    if draft.mapping.known_by or profile.empty:
        return
    if profile.flags:
        add_codes(draft, "flag", _minus_one(column))
        draft.decide(known_by="flag")
    elif profile.identifiers or table.roles[column] == Role.FISH_ID:
        draft.decide(known_by="number")
    else:
        remedy = "It needs yes or no, or the numbers of a permanent mark."
        raise Refusal(f"{with_cells(column)} does not say which animals are known. {remedy}")
