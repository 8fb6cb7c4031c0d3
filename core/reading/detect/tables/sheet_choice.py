"""Which of the sheets and files hold the data: one table, or the releases and then the recaptures."""

from collections.abc import Sequence

import numpy as np

from ....common import Refusal, quote, quoted
from ...answers import Answers
from ...cells.sheets import Sheet
from ...convert.layouts import layouts_for
from ...questions import Choice, Question, lacking, pair
from ...roles import DATES, FLAGS, SUMMARIES, TIMES, Role
from ...values.date_spellings import likely_days
from ...values.vocabulary import ideas
from ..columns.identity import shares_values
from ..cutoffs import MIN_SHARE_LINKED, MOST_CHOICES
from ..evidence.count_headers import grouped_roles
from ..evidence.draft_table import DraftTable
from ..evidence.rules import Strength
from .stacking import by_shape, copies, stacked

_MIN_SHARE_ONCE = 0.95  # of a sheet's ids must come once, for it to list releases
_IDS = (Role.FISH_ID, Role.NUMBER_A, Role.FOUND_NUMBER)
Tables = list[DraftTable]


def choose(sheets: Sequence[Sheet], answers: Answers) -> list[DraftTable]:
    """The tables to read: one, or the releases and then the recaptures. Asks where that is unclear.

    Sheets of one shape are stacked into one table.
    """
    if not sheets:
        raise Refusal("The file has no cells with anything in them. Choose the file that holds the returns.")
    marks = marks_of(sheets, answers)
    if {*marks.values()} - {"unused"} or len(marks) == len(sheets):
        return as_marked(marks, answers)
    sheets = [sheet for sheet in sheets if sheet not in marks]
    named = list(dict.fromkeys(sheet for name in answers.sheet for sheet in _called(sheets, name)))
    candidates = [DraftTable(sheet, answers) for sheet in named or sheets]
    visible = [table for table in candidates if not table.sheet.grid.hidden]
    if not named and any(map(_is_usable, visible)):
        candidates = visible
    groups = by_shape([table for table in candidates if table.size] or candidates[:1])
    wants_two = answers.layout in layouts_for(2)
    is_alone = sum(any(map(_is_usable, group)) for group in groups) <= 1
    groups = [part for group in groups for part in _releases_apart(group, is_alone=is_alone)]
    if wants_two and len(groups) == 1 and len(groups[0]) > 1:
        first, *others = groups[0] if named else _in_order(groups[0])
        groups = [[first], others]
    tables = [stacked(group) for group in groups]
    if len(tables) > 2 and named:
        raise Refusal("The sheets have several shapes. Say what each holds, with --sheet-as.")
    is_settled = bool(named) or len(tables) == 1
    if wants_two and len(tables) == 2 and not named:
        is_settled, order = True, _in_order(tables)
        groups, tables = [groups[tables.index(table)] for table in order], order
    chosen = tables if is_settled else _likeliest(tables, sheets)
    for table, group in zip(tables, groups, strict=True):
        if table in chosen and not named:
            ask_about_copies(table, group, chosen)
    return chosen


def marks_of(sheets: Sequence[Sheet], answers: Answers) -> dict[Sheet, str]:
    """What the user has said that each sheet holds, as one of MARKS."""
    if answers.sheet and {mark for _, mark in answers.sheet_as} - {"unused"}:
        raise Refusal("--sheet and --sheet-as both choose the sheets. Give only --sheet-as.")
    marks = {sheet: mark for name, mark in answers.sheet_as for sheet in _called(sheets, name)}
    return {sheet: marks[sheet] for sheet in sheets if sheet in marks}


def sheet_marks(tables: Sequence[DraftTable]) -> dict[str, str]:
    """The mark of each sheet that these tables are made of."""
    kinds = zip(tables, ("releases", "recaptures") if tables[1:] else ("both",), strict=True)
    return {sheet.name: kind for table, kind in kinds for sheet in table.sheet.sources}


def as_marked(marks: dict[Sheet, str], answers: Answers) -> list[DraftTable]:
    """The releases as one table, and all other sheets in use as another."""
    used = [DraftTable(sheet, answers) for sheet, mark in marks.items() if mark != "unused"]
    if not used:
        raise Refusal("No sheet is in use. Mark the one that holds the returns.")
    releases = [table for table in used if marks[table.sheet] == "releases"]
    return [stacked(group) for group in (releases, [t for t in used if t not in releases]) if group]


def ask_about_copies(table: DraftTable, group: list[DraftTable], chosen: list[DraftTable]) -> None:
    """`table` is one of the `chosen`, and is stacked from the `group`."""
    if len(group) > 1 and (twins := copies(group)):
        text = f"{quoted(t.sheet.name for t in twins)} have many of the same rows, which would count twice."
        raise _question(text, [[member] for member in group] + [[table]], chosen, table)


def _called(sheets: Sequence[Sheet], name: str) -> list[Sheet]:
    matches = [sheet for sheet in sheets if sheet.name == name]
    matches = matches or [s for s in sheets if name.casefold() in (s.name.casefold(), s.grid.name.casefold())]
    if not matches:
        names = quoted(sheet.name for sheet in sheets)
        raise Refusal(f"There is no sheet {quote(name)} with data. Choose from {names}.")
    return matches


def _has_returns(table: DraftTable) -> bool:
    return bool(table.candidates(*SUMMARIES, *FLAGS, Role.TAGS, Role.FOUND_NUMBER))


def _is_whole(table: DraftTable) -> bool:
    """Whether it could be read with no other table."""
    timed = table.candidates(*TIMES) or len(table.possible(*DATES)) > 1
    return bool(grouped_roles(table) or table.candidates(Role.HISTORY) or (_has_returns(table) and timed))


def _is_usable(table: DraftTable) -> bool:
    return _is_whole(table) or _has_returns(table) or bool(table.candidates(*DATES, *TIMES, *_IDS))


def _stage(table: DraftTable) -> int:
    """What its name says: -1 for releases, 1 for recaptures."""
    title = frozenset().union(*(ideas(sheet.name) for sheet in table.sheet.sources))
    return ("recapture" in title) - bool(title & {"release", "tagged"})


def _lateness(table: DraftTable) -> int:
    """How much more a table looks like the recaptures than like the releases."""
    named = {role for c in table.roles for role, claim in table.claims(c).items() if claim == Strength.NAMED}
    named |= {role for role in table.chosen.values() if role in DATES}
    signs = [named & {*SUMMARIES, Role.FOUND_NUMBER}, named & {Role.RECAPTURE_DATE, Role.TIME}]
    return _stage(table) + sum(map(bool, signs)) - (Role.RELEASE_DATE in named)


def _first_day(table: DraftTable) -> float:
    dates = [column.take(table.probe) for column in table.candidates(*DATES)]
    return float(np.fmin.reduce(np.concatenate(likely_days(dates)), initial=np.inf)) if dates else np.inf


def _in_order(tables: Sequence[DraftTable]) -> list[DraftTable]:
    if all(_lateness(table) == _lateness(tables[0]) for table in tables):
        return sorted(tables, key=lambda table: (_first_day(table), -table.size))
    return sorted(tables, key=lambda table: (_lateness(table), -table.size))


def _releases_apart(group: list[DraftTable], *, is_alone: bool) -> list[list[DraftTable]]:
    """Releases and recaptures can have the same headers. Their names tell them apart, or else their ids."""
    if len(group) == 1 or any(map(_is_whole, group)):
        return [group]
    releases = [table for table in group if _stage(table) < 0]
    if not is_alone and max(map(_stage, group)) <= 0:  # the recaptures are likely those of another shape
        releases = []
    elif is_alone and not releases and any(map(_stage, group)):
        releases = [table for table in group if not _stage(table)]
    if not 0 < len(releases) < len(group):
        first, *others = _in_order(group)
        enough = MIN_SHARE_LINKED if len(others) == 1 else _MIN_SHARE_ONCE
        releases = [first] if all(_share_known(other, first) > enough for other in others) else []
    return [releases, [table for table in group if table not in releases]] if releases else [group]


def _share_known(later: DraftTable, earlier: DraftTable) -> float:
    """The share of one table's fish that stand in the other, by a column that lists each fish once."""
    ids = earlier.candidates(*_IDS) or earlier.free(lambda p: p.identifiers and not p.aside)
    ids = [id for id in ids if id.distinct > _MIN_SHARE_ONCE * earlier.size]
    pairs = [(c, id) for id in ids for c in later.sheet.columns if c.name == id.name and c.sample]
    return max((shares_values(*pair).mean() for pair in pairs), default=0.0)


def _likeliest(tables: list[DraftTable], sheets: Sequence[Sheet]) -> list[DraftTable]:
    in_files = len({table.sheet.grid.file for table in tables}) == len(tables)
    usable = tables if in_files else [table for table in tables if _is_usable(table)]
    whole = [table for table in usable if _is_whole(table)]
    if len(usable) == 2 and len(whole) < 2 and not any(map(grouped_roles, usable)):
        two = _in_order(usable)
        if in_files or not whole or (two[1] in whole and _lateness(two[0]) < 0):
            return two
    if not in_files and (len(whole) == 1 or len(usable) == 1):
        return whole or usable
    ranked = _in_order(usable)
    if not whole and len(ranked) > 2 and _ends_stand_out(ranked):
        return [ranked[0], ranked[-1]]
    ways = [[table] for table in whole or tables]
    ways += [[ranked[0], table] for table in ranked[:0:-1] if ranked[0] not in whole]
    names = quoted(sheet.name for sheet in sheets)
    question = _question(f"The {'files' if in_files else 'sheets'} {names} differ in shape.", ways)
    if isinstance(question, Question) and len(ranked) > 2 and ranked[0] not in whole:
        releases, *others = ([sheet.name for sheet in table.sheet.sources] for table in ranked)
        marks = [pair(name, "releases") for name in releases]
        marks += [pair(name, "recaptures") for table in others for name in table]
        words = f"Releases in {quoted(releases)}, recaptures in all the others"
        question.choices.insert(0, Choice(words, {"sheet-as": marks}))
    raise question


def _ends_stand_out(ranked: list[DraftTable]) -> bool:
    """Whether the first are plainly the releases and the last the recaptures, with none among the rest."""
    scores = [_lateness(table) for table in ranked]
    dated = [table for table in ranked[1:-1] if table.candidates(*DATES)]
    others = [table for table in dated if _share_known(table, ranked[0]) > MIN_SHARE_LINKED]
    return scores[0] < min(scores[1], 0) and scores[-1] > max(scores[-2], 0) and not others


def _question(
    text: str, ways: list[Tables], chosen: Sequence[DraftTable] = (), doubted: DraftTable | None = None
) -> Refusal:
    """Each of the `ways` would stand in the place of the `doubted` table among the `chosen`."""
    if "sheet" in ways[0][0].answers.lacks:
        return Refusal("Put the returns in one sheet, or the releases in one and the recaptures in another.")
    choices = []
    for way in ways[:MOST_CHOICES]:
        tables = [t for table in chosen for t in (way if table is doubted else [table])] or way
        names = [[sheet.name for sheet in table.sheet.sources] for table in tables]
        first, last = quoted(names[0]), quoted(names[-1])
        words = f"Releases in {first}, recaptures in {last}" if names[1:] else first
        choices.append(Choice(words, {"sheet": [name for sheet_names in names for name in sheet_names]}))
    return Question(f"{text} Which should be read?", [*choices, lacking("sheet")], typed="sheet")
