"""What the codes in a column mean: by their words, or by the user's answers."""

from collections.abc import Callable, Mapping, Sequence

from ....common import Refusal, listing, quote, quoted
from ...answers import Answers
from ...decisions import CODES, code_key
from ...questions import Choice, CodeQuestion, pair
from ...values import words
from ...values.columns import MISSING, Column
from ..cutoffs import MOST_CODES, PROBE
from .draft_table import DraftTable


def codes_in(columns: Sequence[Column], stated: Mapping[str, str]) -> list[str]:
    """The different cells. NA and the like are none, unless the user has `told` what they mean."""
    cells = dict.fromkeys(cell for column in columns for cell in column.used_values(PROBE))
    return [cell for cell in cells if code_key(cell) in stated or cell.lower() not in MISSING]


def status_codes(column: Column, answers: Answers) -> dict[str, str | None]:
    """Each code for what remained, and its meaning as far as it is known."""
    stated = answers.meanings("status")
    return {cell: stated.get(code_key(cell)) or words.meaning(cell) for cell in codes_in([column], stated)}


def explained(
    table: DraftTable,
    columns: Sequence[Column],
    option: str,
    guess: Callable[[str], str | None],
    *,
    codes: Sequence[str] | None = None,
    asking: str = "which tags {} stand for",
    likely: Mapping[str, str] | None = None,
) -> dict[str, str]:
    """The meaning of each code in the columns, for an option of CODES. Asks about those that are not known.

    `guess` gives a code's meaning where that is sure, and `likely` has answers to offer for the others.
    In a saved mapping's columns nothing is guessed, and every new code is asked about.
    """
    stated = table.answers.meanings(option)
    codes = codes_in(columns, stated) if codes is None else codes
    guessed = {code: meaning for code in codes if code_key(code) not in stated and (meaning := guess(code))}
    known = {code: stated[code_key(code)] for code in codes if code_key(code) in stated}
    is_saved = any(map(table.is_saved, columns))
    known |= {} if is_saved else guessed
    unknown = sorted({code_key(code): code for code in codes if code not in known}.values())
    if not unknown:
        return known
    names = quoted(dict.fromkeys(column.name for column in columns), most=3)
    if len(unknown) > MOST_CODES:
        fault = f"{names} has too many different values to be codes, such as {quoted(unknown[:3])}."
        raise Refusal(f"{fault} Give it another role.")
    offered, choices = {**(likely or {}), **guessed}, []
    if all(code in offered for code in unknown):
        wording = listing(f"{quote(code)}: {CODES[option][offered[code]].lower()}" for code in unknown)
        choices.append(Choice(wording, {option: [pair(code, offered[code]) for code in unknown]}))
    if option == "event":
        choices.append(Choice("Neither: set those rows aside", {option: [pair(c, "skip") for c in unknown]}))
    subject = f"{'does' if len(unknown) == 1 else 'do'} {quoted(unknown, most=MOST_CODES)}"
    lead = "The saved mapping does not have every code. " if is_saved else ""
    text, meanings = f"{lead}In {names}, {asking.format(subject)}?", {**known, **dict.fromkeys(unknown)}
    raise CodeQuestion(text, option, meanings, [*choices, table.way_out(columns)])
