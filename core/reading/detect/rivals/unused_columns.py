"""Unused columns that could have a role. They are found by guessing on, from the roles as they stand."""

from collections.abc import Sequence

from ....common import Refusal, listing
from ....options import Options
from ...convert.layouts import events, log, per_tag
from ...convert.layouts.layout import Layout
from ...note import Note
from ...questions import Choice, Question, ignoring, role_choice, with_cells
from ...roles import Role
from ...values.columns import Column
from ..comparison import compared, in_figures
from ..contents.events import event_like
from ..draft import Draft
from ..evidence.draft_table import DraftTable
from ..layouts import GUESSES


def decline_unused(tables: list[DraftTable], layout: Layout) -> None:
    """Record those that this reading passes over, so that its mapping does not ask about them again."""
    while keys := {key for offer in _offers(tables, layout, lacks=()) for key in offer.roles}:
        for table in tables:
            table.declined += [column for column in table.free() if table.key(column) in keys]
    tables[0].declined += _event_like(tables[0], layout)


def require_nothing_open(tables: list[DraftTable], layout: Layout) -> None:
    """Ask what fixed roles leave open, such as the date of release, or the mark beside a lone tag."""
    said = tables[0].answers
    trials = [t.trial(t.sheet.columns if said.only_named else t.declined, said.lacks) for t in tables]
    GUESSES[layout.name].assign_roles(*trials)


def doubt_unused(draft: Draft) -> Options | None:
    """Ask about each that would change the counts.

    A mapping of version 1 may have declined the column, and its scripts must keep running, so it gets a note
    instead. The result is the options to read again with, where the column shows that those counts are wrong.
    """
    answers, first, correction = draft.answers, draft.tables[0], None
    offers = _offers(draft.tables, draft.layout, answers.lacks) if answers.form or answers.saved else []
    for column in _event_like(first, draft.layout):
        offer = first.choice(f"{with_cells(column)} for newly tagged or recaptured", {column: Role.EVENT})
        layout = events.LAYOUT if draft.layout is log.LAYOUT else draft.layout
        offers.append(Choice(offer.words, offer.options | {"layout": [layout.name]}))
    for offer in [] if answers.only_named else offers:
        ours, theirs = draft.returns_with(), draft.reread(offer.options)
        use, leave = Choice("Use it", offer.options), Choice("Leave it out", ignoring(*offer.roles).options)
        question = compared(f"Using {offer.words} would change the counts.", [(use, theirs), (leave, ours)])
        if not question:
            continue
        if answers.form or not (ours and answers.saved and answers.saved.version == 1):
            draft.doubts.append(question)
            continue
        text = f"{question.text} Without it there are {in_figures(ours)}."
        text += f" With it there are {in_figures(theirs)}." if theirs else ""
        named = {first.key(column): Role.TAGS_RELEASED for column in first.claimed(Role.TAGS_RELEASED)}
        if offer.roles == named and theirs and theirs.returned == ours.returned:  # no row contradicts it
            correction = offer.options
            draft.notes.append(Note(f"{text} It is used.", f". To leave it out, add {leave.arguments}."))
        else:
            draft.notes.append(Note(f"{text} It is not used.", f". To use it, add {use.arguments}."))
    return correction


def _event_like(table: DraftTable, layout: Layout) -> list[Column]:
    lacks_events = layout in (log.LAYOUT, per_tag.LAYOUT) and not table.all(Role.EVENT)
    return event_like(table)[:1] if lacks_events else []


def _offers(tables: list[DraftTable], layout: Layout, lacks: Sequence[str]) -> list[Choice]:
    """The roles that a guess would add, or ask about, for columns that have not been declined."""
    unused = {t.key(column): column for t in tables for column in t.free() if column not in t.declined}
    if not unused:
        return []
    trials = [table.trial([*table.declined, *table.chosen], lacks) for table in tables]
    try:
        GUESSES[layout.name].assign_roles(*trials)
        added = [{t.key(column): str(t.roles[column]) for t in trials for column in t.used}]
    except Question as question:
        added = [choice.roles for one in (question, *question.others) for choice in one.choices]
    except Refusal:
        return []
    offers, added = [], [{key: role for key, role in roles.items() if key in unused} for roles in added]
    for roles in filter(None, added):
        words = listing(f"{with_cells(unused[key])} as “{Role(role).words}”" for key, role in roles.items())
        offers.append(role_choice(words, roles))
    return offers
