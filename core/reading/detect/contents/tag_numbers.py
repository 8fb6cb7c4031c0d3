"""Which values among the ids and the tag numbers are none."""

import numpy as np
import pyarrow as pa

from ....common import Array, counted, quoted
from ...convert.fields.rows import put_on_columns
from ...decisions import PLACEHOLDERS
from ...questions import Choice, pair
from ...roles import TAG_NUMBERS, Role
from ...values.columns import Column
from ...values.tag_numbers import Register
from ..comparison import weigh, weigh_decision
from ..draft import Draft
from ..evidence.codes import explained
from ..evidence.draft_table import DraftTable, columns_called
from ..evidence.placeholders import guess_register, is_plain_word

_MIN_SHARE_OF_TWINS = 0.95  # of the pairs, for both tags to bear one number by design
_MAX_SHARE_WRITTEN_TWICE = 0.5  # with more, and fewer than that, the user is asked


def guess_placeholders(draft: Draft) -> None:
    _guess_ids(draft)
    stated = dict(draft.mapping.placeholder)
    first, last = draft.context.tables[0], draft.context.tables[-1]
    put_on, seen_columns = put_on_columns(first), last.all(Role.FOUND_NUMBER)
    if draft.layout.is_log:
        put_on, seen_columns = [*put_on, *seen_columns], []
    guessed: dict[str, str] = {}
    if put_on:
        animals = _animals(draft, draft.tables[0], put_on)
        register = guess_register(put_on, animals, stated)
        guessed = register.placeholders
    if seen_columns:
        animals = _animals(draft, draft.tables[-1], seen_columns)
        later = guess_register(seen_columns, animals, guessed | stated).placeholders
        if put_on:
            later = _unless_given_out(register, seen_columns, later)
        guessed = later | guessed
    new = {text: meaning for text, meaning in guessed.items() if text not in stated}
    if draft.is_saved:
        table, codes = draft.tables[-1], [text for text in new if new[text] != "number"]
        columns = [column for _, column in draft.columns(*TAG_NUMBERS) if column.holds(codes).any()]
        explained(table, columns, "placeholder", new.get, codes=codes, asking="what {} mean")
    draft.decide(placeholder=tuple((stated | new).items()))
    if words := [text for text, meaning in new.items() if meaning == "no_tag" and is_plain_word(text)]:
        _weigh_words(draft, words)
    for two in (put_on[:2], put_on[2:], seen_columns[:2]):
        if len(two) == 2 and not draft.mapping.twins:
            _guess_twins(draft, two)


def _weigh_words(draft: Draft, words: list[str]) -> None:
    """A loss needs evidence, and a word such as UNK beside a number is none."""
    ways = []
    for meaning in ("unread", "no_tag"):
        meanings = dict(draft.mapping.placeholder) | dict.fromkeys(words, meaning)
        choice = Choice(PLACEHOLDERS[meaning], {"placeholder": [pair(word, meaning) for word in words]})
        ways.append((choice, draft.returns_with(placeholder=tuple(meanings.items()))))
    weigh(draft, f"Among the tag numbers, what does {quoted(words, last='or')} mean?", ways)


def _guess_twins(draft: Draft, columns: list[Column]) -> None:
    """One number written twice is one tag, unless every pair is written so."""
    first, second = (numbers.keys for numbers in draft.context.tag_numbers(columns).numbers)
    if not (is_twin := (first == second) & (first >= 0)).any():
        return
    if is_twin.sum() > _MIN_SHARE_OF_TWINS * ((first >= 0) & (second >= 0)).sum():
        draft.decide(twins="two")
        return
    draft.decide(twins="one")
    alone = np.maximum(first, second)[(first < 0) | (second < 0)]
    if np.isin(first[is_twin], alone).any() or is_twin.sum() > _MAX_SHARE_WRITTEN_TWICE * (second >= 0).sum():
        rows = counted(is_twin.sum(), "row")
        weigh_decision(draft, f"{rows} with one number in both columns: what is that?", "twins")


def _unless_given_out(register: Register, seen: list[Column], guessed: dict[str, str]) -> dict[str, str]:
    """A value that was given out is a tag, whatever it looks like. A 0 that was not is no tag."""
    if any(column.holds(["0"]).any() for column in seen):
        guessed = guessed | {"0": "no_tag"}
    if not guessed:
        return {}
    cells = Register([Column.of("", pa.array(list(guessed)))], dict.fromkeys(guessed, "number"))
    is_given = register.look_up(cells)[0].keys >= 0
    return guessed | {text: "number" for text, is_tag in zip(guessed, is_given, strict=True) if is_tag}


def _animals(draft: Draft, table: DraftTable, columns: list[Column]) -> Array | None:
    """A key for each row's animal, if anything but these columns tells it."""
    if column := table.first(Role.FISH_ID):
        return draft.context.ids(column).numbers[0].keys
    if len(columns) == 1 and table.roles.get(columns[0]) == Role.NUMBER_B:
        return np.arange(table.size)  # no first number tells whose rows these are
    return None


def _guess_ids(draft: Draft) -> None:
    columns = draft.columns(Role.FISH_ID)
    if draft.mapping.known_by == "number":
        columns += [(t, c) for t in draft.tables for c in columns_called(t.sheet, draft.mapping.known or "")]
    guessed: dict[str, str] = {}
    for place, (table, column) in enumerate(columns):
        for text, meaning in table.ids(column).placeholders.items():
            is_real = place > 0 and columns[0][1].holds([text]).any()  # the first table has it as an id
            guessed.setdefault(text, "number" if is_real else meaning)
    draft.decide(id_placeholder=tuple((guessed | dict(draft.mapping.id_placeholder)).items()))
