"""How a file was read: in words, and as the options that would pin the reading."""

import numpy as np

from ..common import counted, listing, quote, quoted
from ..options import command_line
from .account import Account
from .answers import Role
from .fields.context import Context
from .fields.tags import CONTROL
from .following import Followed
from .layouts import grouped
from .layouts.layout import Layout
from .plan import Plan
from .questions import Question, pair
from .roles.table import LABELS, Table


def how(context: Context, plan: Plan, layout: Layout) -> str:
    sentences = []
    for table in plan.tables:
        by_role: dict[Role, list[str]] = {}
        for column, role in table.roles.items():
            by_role.setdefault(role, []).append(column.name)
        by_role.pop(Role.IGNORE, None)
        parts = [f"{quoted(names, most=4)} ({role.words.lower()})" for role, names in by_role.items()]
        named = len(plan.tables) == 2 or plan.unread or table.sheet.parts
        sentences.append(f"{f'In {_sources(table)}: ' if named else ''}{listing(parts, most=20)}.")
    encodings = [source.grid.encoding or "utf" for table in plan.tables for source in table.sheet.sources]
    if legacy := [encoding for encoding in encodings if not encoding.startswith("utf")]:
        sentences.append(f"The text is read as {legacy[0]}.")
    if plan.unread:
        names = [quote(sheet.name) + (" (hidden)" if sheet.grid.hidden else "") for sheet in plan.unread]
        sentences.append(f"Not read: {listing(names, most=20)}.")
    lead = f"Read as {layout.words}. " if sentences[0].startswith("In ") else f"Read as {layout.words}: "
    return lead + " ".join([*sentences, *context.remarks.values()])


def _sources(table: Table) -> str:
    return quoted((source.name for source in table.sheet.sources), most=20)


def sheet_notes(plan: Plan) -> list[str]:
    notes = [note for table in plan.tables for note in table.sheet.notes]
    hidden = [source.name for table in plan.tables for source in table.sheet.sources if source.grid.hidden]
    if hidden:
        notes.append(f"The workbook hides {quoted(hidden)}, and the returns are read from there.")
    if passed := [sheet.name for sheet in plan.unread if sheet.grid.hidden]:
        notes.append(f"The workbook hides {quoted(passed)}, which is not read.")
    return notes


def left_out(context: Context, followed: Followed, account: Account, question: Question | None) -> list[str]:
    """Notes on data that are not used, with the options that would use them."""
    notes, releases = [], followed.study.releases
    aside = np.flatnonzero(releases.faults.found & (followed.joined.of_release == np.arange(len(releases))))
    if controls := [place for place in aside if releases.faults.reasons[place].endswith(CONTROL)]:
        notes.append(f"Left out: {counted(releases.weights[controls].sum(), 'untagged control')}.")
    if account.later_sightings and followed.time and not context.answers.sightings:
        notes.append(
            f"Left out: {counted(account.later_sightings, 'later sighting')}. To use every check of an "
            "animal, add --sightings all."
        )
    if question:
        notes.append(f"{question.text} If so, add --known all, or --known COLUMN where only some would.")
    return notes


def pinned(context: Context, plan: Plan, layout: Layout) -> str:
    roles = [
        pair(table.key(column), role)
        for table in plan.tables
        for column, role in table.roles.items()
        if role not in (Role.IGNORE, *LABELS)
    ]
    options = {"column": roles} | context.settled
    if layout is not grouped.LAYOUT:  # columns of counts settle that layout themselves
        options["layout"] = [layout.name]
    if plan.unread:
        options["sheet"] = [source.name for table in plan.tables for source in table.sheet.sources]
    return command_line(context.answers.adding(options).to_arguments())
