"""From tables and the user's answers to a mapping: first which tables and layout, then roles, then cells."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from ...common import Refusal, listing, quote, quoted
from ...options import Options
from ...table.returns import Returns
from ..answers import Answers
from ..cells.sheets import Sheet
from ..cells.workbook.marks import UNSAVED
from ..convert.layouts import layout_called, layouts_for
from ..convert.layouts.layout import Layout
from ..decisions import RELEASE_YEAR
from ..mapping import TableMapping
from ..questions import Choice, Question, lacking, with_cells
from ..roles import Role
from ..values.columns import Column
from ..values.vocabulary import slug
from .columns.date_parts import ask_about_date_parts
from .columns.tag_questions import how
from .contents.at_large import guess_at_large
from .contents.code_meanings import guess_meanings
from .contents.dates import guess_dates
from .contents.labels import guess_label_cells, guess_return_labels
from .contents.releases import guess_if_all_listed, guess_tags_put_on
from .contents.tag_numbers import guess_placeholders
from .contents.times import guess_times
from .draft import Draft
from .evidence.draft_table import DraftTable, columns_called
from .layouts import GUESSES
from .layouts.guess import Suitability, in_turn
from .rivals.rival_mappings import ask_about_repeated_rows, weigh_rivals
from .rivals.unused_columns import decline_unused, doubt_unused, require_nothing_open
from .tables.extra_columns import with_extra_columns
from .tables.saved_mapping import ask_about_absent_columns, doubt_unread_sheets, give_roles, saved_tables
from .tables.sheet_choice import choose
from .tables.stacking import in_one_grid
from .unused_options import refuse_contradictions, refuse_unused


@dataclass(eq=False)
class Proposal:
    """How we would read some sheets. With a `doubt`, it holds what is settled so far, for the form."""

    tables: list[DraftTable]
    unread: list[Sheet] = field(default_factory=list)
    layout: Layout | None = None
    draft: Draft | None = None
    doubt: Refusal | None = None


def detect(sheets: Sequence[Sheet], answers: Answers, *, weigh: bool = True) -> Proposal:
    """Propose how to read these sheets. With `weigh`, rival mappings are converted too, and compared."""
    proposal = _with_tables(sheets, answers.over_saved())

    def reread(options: Options) -> Returns | None:
        try:
            rival = detect(sheets, answers.adding(options), weigh=False)
            return rival.draft.conversion.returns if rival.draft and not rival.doubt else None
        except Refusal:
            return None

    try:
        _give_roles(proposal, answers.over_saved())
        assert proposal.layout is not None
        if weigh and not (answers.form or answers.saved):
            decline_unused(proposal.tables, proposal.layout)
        draft = proposal.draft = Draft(proposal.tables, proposal.unread, proposal.layout, answers)
        draft.reread = reread
        refuse_contradictions(draft)
        draft.conversion.require_roles()
        GUESSES[draft.layout.name].refine(draft)
        in_turn(*(partial(guess, draft) for guess in (guess_meanings, guess_times, guess_dates)))
        guess_placeholders(draft)
        GUESSES[draft.layout.name].check(draft)
        for guess in (ask_about_repeated_rows, guess_label_cells, guess_at_large, guess_tags_put_on):
            guess(draft)
        guess_if_all_listed(draft)
        guess_return_labels(draft)
        if weigh:
            doubt_unread_sheets(draft, proposal.unread)
            if correction := doubt_unused(draft):
                proposal = detect(sheets, answers.adding(correction))
                if proposal.draft:
                    proposal.draft.notes[:0] = draft.notes
                return proposal
            weigh_rivals(draft)
            if not draft.doubts:  # an option may be meant for what they are about
                refuse_unused(draft)
                if answers.lacks and (answers.form or answers.saved):
                    decline_unused(draft.tables, draft.layout)
                    draft.decide_sums(tables=draft.with_roles())
    except Refusal as doubt:
        proposal.doubt = doubt.with_traceback(None)
    return proposal


def _with_tables(sheets: Sequence[Sheet], answers: Answers) -> Proposal:
    saved = None if answers.form else answers.saved
    tables = saved_tables(sheets, answers, saved) if saved else choose(sheets, answers)
    read = [source for table in tables for source in table.sheet.sources]
    for place, known in enumerate(_known_tables(answers) or [TableMapping((), ())] * len(tables)):
        tables[place] = with_extra_columns(tables[place], [*dict(known.columns), *dict(answers.column)])
    if len(tables) == 2:
        tables[0].other, tables[1].other = tables[1].sheet, tables[0].sheet
    return Proposal(tables, [sheet for sheet in sheets if sheet not in read])


def _known_tables(answers: Answers) -> tuple[TableMapping, ...]:
    return answers.form or (answers.saved.tables if answers.saved else ())


def _give_roles(proposal: Proposal, answers: Answers) -> None:
    """Settle the layout and the columns' roles. Only a file that nobody has described yet is guessed at."""
    tables = proposal.tables
    if answers.layout:
        proposal.layout = layout_called(answers.layout, len(tables))
    in_turn(*(partial(give_roles, *pair) for pair in zip(tables, _known_tables(answers), strict=False)))
    _check_tables(tables, answers)
    if not answers.are_roles_fixed:
        ask_about_date_parts(tables)
    layout = proposal.layout = proposal.layout or _layout(tables, answers)
    _check_chosen(tables, layout)
    if not answers.are_roles_fixed:
        GUESSES[layout.name].assign_roles(*tables)
    for table in tables:
        if not answers.are_roles_fixed:
            parts = table.sheet.parts
            if parts and in_one_grid(parts) and all(part.title for part in parts):
                table.roles[table.sheet.columns[-1]] = table.chosen.get(table.sheet.columns[-1], Role.LABEL)
        elif not _known_tables(answers):
            table.fix(dict(table.chosen))
        if column := table.first(Role.TAGS):
            raise how(table, column)
        ask_about_absent_columns(table)
    if answers.form or (answers.only_named and not answers.saved):
        require_nothing_open(tables, layout)


def _check_tables(tables: list[DraftTable], answers: Answers) -> None:
    sheets = [sheet for table in tables for sheet in (table.sheet, *table.sheet.parts)]
    saved = [name for table in _known_tables(answers) for name, _ in table.columns]
    names = [name for name in (*answers.label, *dict(answers.column)) if slug(name) != slug(RELEASE_YEAR)]
    names += [*answers.fill_down, *filter(None, [answers.known_column])]
    for name in (name for name in names if name not in saved):
        if not any(columns_called(sheet, name) for sheet in sheets):
            known = quoted((column.name for table in tables for column in table.sheet.columns), most=15)
            raise Refusal(f"The file has no column {quote(name)}. Its columns are {known}.")
    for table in tables:
        if not table.size:
            name = quote(table.sheet.name)
            raise Refusal(f"{name} has a header but no rows of data. Add the returns under it.")
        for column in table.sheet.columns if table.sheet.grid.separator is None else []:
            role = table.chosen.get(column, Role.IGNORE if table.profiles[column].aside else None)
            if role != Role.IGNORE and (unsaved := column.among({UNSAVED.lower()})).any():
                raise Refusal(
                    f"{quote(column.name)} has formulas with no saved value, the first in "
                    f"{table.sheet.where(int(unsaved.argmax()))}. Open the workbook in a spreadsheet program "
                    "and save it again, so that they are computed."
                )


def _layout(tables: list[DraftTable], answers: Answers) -> Layout:
    usable = {name: layouts_for(len(tables))[name] for name in GUESSES if name in layouts_for(len(tables))}
    possible = []
    for layout in usable.values():
        suitability = GUESSES[layout.name].suitability(*tables)
        if suitability == Suitability.SURE:
            return layout
        if suitability == Suitability.POSSIBLE and not _misfits(tables, layout):
            possible.append(layout)
    if len(possible) < 2:
        return (possible or [*usable.values()])[-1]
    if "layout" in answers.lacks:
        raise Refusal("The file is in no layout that tagshed reads. Copy its data into one of the templates.")
    table = tables[0]
    shown = [with_cells(column) for column in table.sheet.columns if not table.profiles[column].private]
    possible.reverse()
    possible.sort(key=lambda layout: not layout.is_log)
    choices = [Choice(layout.row, {"layout": [layout.name]}) for layout in possible]
    cause = ", but some animals come again on other days, as in a log" if possible[0].is_log else ""
    text = f"The headers do not say how the file is laid out{cause}."
    text += f" It has {listing(shown, most=4)}. What is a row?"
    raise Question(text, [*choices, lacking("layout")])


def _misfits(tables: list[DraftTable], layout: Layout) -> list[tuple[DraftTable, Column]]:
    """The user's choices that the layout has no use for."""
    return [
        (table, column)
        for table, roles in zip(tables, layout.roles, strict=True)
        for column, role in table.chosen.items()
        if role != Role.IGNORE and role not in roles
    ]


def _check_chosen(tables: list[DraftTable], layout: Layout) -> None:
    misfits = _misfits(tables, layout)
    for table, column in misfits:
        role = table.chosen[column]
        # A name that both tables have is meant for the one that can use the role.
        twins = [(t, c) for t in tables for c in t.all(role) if c.name == column.name and c in t.chosen]
        if all(twin in misfits for twin in twins):
            place = f" among the {('releases', 'recaptures')[tables.index(table)]}" if tables[1:] else ""
            raise layout.misfit(column, role, place)
    for table, column in misfits:
        del table.chosen[column]
        table.roles[column] = Role.IGNORE
