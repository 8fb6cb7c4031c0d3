"""The answers that several checks offer."""

from ..detect.evidence.draft_table import DraftTable
from ..questions import Choice
from ..roles import FLAGS, SUMMARIES, TIMES, Role


def go_on(doubt: str, words: str) -> Choice:
    return Choice(words, {"accept": [doubt]})


def tags_way_out(table: DraftTable) -> Choice:
    columns = table.all(*FLAGS, *SUMMARIES, Role.HISTORY, Role.OCCASION) or table.all(Role.FOUND_NUMBER)
    return table.way_out(columns)


def times_way_out(table: DraftTable) -> Choice:
    columns = table.all(*TIMES) or table.all(Role.RECAPTURE_DATE, Role.DATE, Role.HISTORY, Role.OCCASION)
    return table.way_out(columns)
