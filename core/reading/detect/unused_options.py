"""Options that cannot apply to a reading. They are refused, or named as idle, and never ignored."""

import pandas as pd

from ...table.intervals import KNOWN, SINCE, interval_values, is_interval
from ..answers import Answers
from ..convert.conversion import Conversion
from ..convert.fields.tags import has_lone_flag, is_permanent
from ..convert.layouts import grouped, log, per_tag, trial
from ..decisions import ALL, NOBODY
from ..mapping import PASTED_TWICE
from ..questions import Misfit
from ..roles import DATES, FLAGS, LABELS, LOSSES, TAG_NUMBERS, Role
from .contents.times import timed_columns
from .draft import Draft

# Answers that say no more than what is assumed without them.
_TRUE_ANYWAY = {"unit": ["days"], "second-mark": ["tag"], "known": [NOBODY], "tags-given": ["2"]}


def refuse_contradictions(draft: Draft) -> None:
    """Refuse options that contradict each other, whatever the file holds."""
    mapping, table = draft.mapping, draft.tables[-1]
    if mapping.has(*LOSSES) and mapping.known == NOBODY:
        raise Misfit("known", "animals whose day of loss is recorded are all known.")
    if table.all(Role.NONE) and mapping.known not in (None, ALL):
        raise Misfit("known", "a column of animals with neither tag means that all are known.")
    if has_lone_flag(table) and mapping.second_mark == "tag" and mapping.has_known:
        raise Misfit("known", "a yes or no for one of two tags cannot show an animal that lost both.")


def refuse_unused(draft: Draft) -> None:
    """Refuse those of the user's own options whose `needs` the reading does not meet."""
    options, facts = draft.said.to_options(), Facts(draft)
    if draft.mapping.intervals:
        require_as_read(draft.conversion.counts.frame, draft.said)
    for field, (applies, why) in Answers.declared("needs").items():
        name = field.replace("_", "-")
        if name in options and not applies(facts) and options[name] != _TRUE_ANYWAY.get(name):
            raise Misfit(name, why)


def idle_answers(conversion: Conversion, answers: Answers) -> dict[str, str]:
    """The user's options that this file gives nothing to act on, each with why.

    They are not refused, since they do no harm, and a script may give them for every file.
    """
    mapping = conversion.mapping
    grids = [source.grid for sheet in conversion.sheets for source in sheet.sources]
    whys = {}
    if not mapping.unread:  # or an option could be for a file that was then left out
        if not any(grid.encoding for grid in grids):
            whys["encoding"] = "it is for text files"
        if not any(grid.separator for grid in grids):
            whys["separator"] = whys["long-rows"] = "it is for text files"
    marked = {"hidden": [g for g in grids if g.hidden_rows], "struck": [g for g in grids if g.struck_rows]}
    if not any(marked[kind] for kind in answers.leave_out):
        whys["leave-out"] = "the file has no such rows"
    if not (mapping.has(*DATES, *LOSSES) or mapping.occasions):
        whys["date-order"] = whys["swapped-dates"] = "no column is read as dates"
    reasons = [left_out.reason for table in mapping.tables for left_out in table.left_out]
    if answers.repeats == "drop" and PASTED_TWICE not in reasons:
        whys["repeats"] = "no block of rows comes twice"
    if not (conversion.followed or mapping.intervals):
        whys["sightings"] = whys["same-tags"] = "the file is no list of animals"
    return {option: whys[option] for option in answers.to_options() if option in whys}


class Facts:
    """What the `needs` of a decision can ask about a reading."""

    def __init__(self, draft: Draft) -> None:
        mapping, layout, followed = draft.mapping, draft.layout, draft.conversion.followed
        self.mapping, self.has, self.followed, self.is_log = mapping, mapping.has, followed, layout.is_log
        self.by_numbers = followed and followed.study.by_numbers
        self.has_lone_flag, self.has_time_column = has_lone_flag(draft.tables[-1]), timed_columns(draft)
        self.has_times = followed.time if followed else self.has_time_column or self.has(Role.RECAPTURE_DATE)
        self.can_be_known = layout is not grouped.LAYOUT or self.has(Role.NONE) or mapping.intervals
        self.has_codes = self.has(Role.STATUS, Role.OCCASION, Role.HISTORY) or mapping.given
        self.has_flags = self.has(*FLAGS, *LOSSES, Role.TAGGED) or mapping.known_column
        self.has_undated_occasions = self.has(Role.HISTORY, Role.OCCASION) and not mapping.occasions
        stated = dict(draft.said.placeholder)
        self.has_placeholder = stated and any(c.holds(stated).any() for _, c in draft.columns(*TAG_NUMBERS))
        fillable = draft.columns(*DATES, *LOSSES, *(() if followed else LABELS))
        self.can_fill_down = any(column.name in mapping.fill_down for _, column in fillable)
        released = draft.tables[0].first(Role.RELEASE_DATE)
        is_dated = Role.RELEASE_DATE in layout.roles[0] and (followed or self.has(Role.RECAPTURE_DATE))
        self.lacks_release_date = is_dated and not layout.is_log and (not released or released.missing.any())
        given = draft.tables[0].first(Role.TAGS_RELEASED)
        self.can_give_tags = Role.TAGS_RELEASED in layout.roles[0] and (not given or given.missing.any())
        if layout in (log.LAYOUT, per_tag.LAYOUT):
            self.can_give_tags = not is_permanent(draft.context)
        self.can_time_losses = followed and (
            mapping.time_of != "loss"
            or layout is trial.LAYOUT
            or (followed.lost_its_one_tag is not None and followed.time.keys() & {"days", "years"})
        )


def require_as_read(frame: pd.DataFrame, answers: Answers) -> None:
    """A cleaned table has settled which sightings count, and which animals are known."""
    rows = is_interval(frame)
    is_known, is_later = interval_values(frame, KNOWN)[rows] == 1, interval_values(frame, SINCE)[rows] >= 0
    why = "that was settled when this table was made from the original file."
    if answers.sightings == "first" and is_later.any():
        raise Misfit("sightings", why)
    is_true = {None: True, ALL: rows.any() and is_known.all(), NOBODY: not is_known.any(), KNOWN: rows.any()}
    if not is_true.get(answers.known):
        raise Misfit("known", why)
