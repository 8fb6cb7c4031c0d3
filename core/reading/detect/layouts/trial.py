"""The roles in a retention trial that records the day of each loss."""

import numpy as np

from ...convert.encounters import ONE_TAG, Seen, is_among
from ...convert.layouts.trial import stated_tags
from ...questions import NONE_OF_THESE, Choice, Question, with_cells
from ...roles import DATES, FLAGS, LOSSES, SUMMARIES, Role
from ...values.faults import Faults
from ..columns.identity import assign_fish_count, assign_id
from ..columns.tag_sources import sources, tags_by_roles
from ..columns.tags_found import assign_tags_found
from ..columns.tags_given import assign_controls
from ..columns.time_columns import assign_date, assign_time_columns
from ..draft import Draft
from ..evidence.draft_table import DraftTable
from .guess import NO, SURE, Guess, Suitability


def suitability(table: DraftTable) -> Suitability:
    return SURE if table.candidates(*LOSSES) else NO


def assign_roles(table: DraftTable) -> None:
    _assign_losses(table)
    assign_id(table)
    _assign_end_state(table)
    _assign_end(table)
    table.give(table.candidates(Role.TAGS_RELEASED)[:1], Role.TAGS_RELEASED)
    has_tag = tags_by_roles(table, slice(None)) > (1 if len(table.all(*FLAGS)) == 1 else 0)
    assign_controls(table, np.arange(table.size), has_tag & (not table.all(Role.TAGS_LOST)))
    assign_fish_count(table)


def _assign_losses(table: DraftTable) -> None:
    """A day and a date of one tag's loss are rivals, and a column for each side is a pair."""
    for role, sides in zip(LOSSES, ((None, "a"), ("b",)), strict=True):
        columns = [c for c in table.claimed(Role.LOSS_A) if table.profiles[c].side in sides]
        if len(columns) > 1 and not table.all(role):
            text = "Several columns could say when a tag was lost. Which is it?"
            raise Question(text, [*table.offers(columns, role), table.way_out(columns)])
        table.give([] if table.all(role) else columns, role)
    table.spent |= {*table.claimed(Role.LOSS_A)}
    if not table.all(*LOSSES):
        offers = table.offers(table.free(lambda p: p.times or p.dates), Role.LOSS_A)
        way_out = Choice(NONE_OF_THESE, {"layout": ["fish"]})
        raise Question("Which column says when a tag was lost?", [*offers, way_out])


def _assign_end_state(table: DraftTable) -> None:
    """With no column for what remained, a tag with no day of loss stayed on."""
    is_chosen = table.all(*FLAGS, *SUMMARIES, Role.TAGS)
    if is_chosen or ("remained" not in table.answers.lacks and sources(table, None)):
        assign_tags_found(table, None)


def _assign_end(table: DraftTable) -> None:
    has_dates = any(table.profiles[column].dates for column in table.all(*LOSSES))
    if has_dates and not table.all(Role.RELEASE_DATE):
        assign_date(table, Role.RELEASE_DATE, table.claimed(Role.RELEASE_DATE))
    dates = len(table.possible(*DATES)) + bool(table.answers.release_date)
    could_end = table.candidates(Role.TIME, Role.RECAPTURE_DATE) or dates > 1
    if could_end and not table.answers.trial_days:
        assign_time_columns(table, table)
    if not (table.all(Role.TIME, Role.RECAPTURE_DATE) or table.answers.trial_days):
        column = table.all(*LOSSES)[0]
        offers = table.offers(table.unexplained(lambda p: p.times and not p.counts), Role.TIME)
        text = f"{with_cells(column)} says when a tag was lost. How long were the other animals watched?"
        raise Question(text, [*offers, table.way_out([column])], typed="trial-days")
    if not table.all(Role.RELEASE_DATE):
        assign_date(table, Role.RELEASE_DATE, table.claimed(Role.DATE)[:1])


def check(draft: Draft) -> None:
    """Each of two tags needs its own column for the day of loss."""
    (table,) = draft.tables
    stated = stated_tags(draft.context, Faults.none(table.size))
    outcome_columns, columns = table.all(*FLAGS, *SUMMARIES), table.all(*LOSSES)
    counts_two = table.all(Role.TAGS_LEFT) and (stated == Seen.BOTH).any()
    counts_two = counts_two or (table.all(Role.TAGS_LOST) and (stated == Seen.NONE).any())
    names_two = table.all(Role.STATUS) and is_among(stated, *ONE_TAG).any()
    if len(columns) == 1 and (len(outcome_columns) == 2 or counts_two or names_two):
        offers = table.offers(table.free(lambda p: p.times or p.dates), Role.LOSS_B)
        text = f"The animals had two tags, and {with_cells(columns[0])} gives the day of loss for one."
        raise Question(f"{text} Which column gives the other's?", [*offers, table.way_out(columns)])
    if len(columns) == 2 and len(table.all(*FLAGS)) == 1:
        text = f"The animals had two tags, and {with_cells(outcome_columns[0])} is a yes or no for one."
        way_out = table.way_out(outcome_columns[:1])
        raise Question(f"{text} Should the days of loss alone say what remained?", [way_out])


GUESS = Guess(suitability, assign_roles, check=check)
