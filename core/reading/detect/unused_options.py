"""Options that cannot apply to a reading. They are refused, and not ignored."""

import pandas as pd

from ...table.intervals import KNOWN, SINCE, interval_values, is_interval
from ..answers import Answers
from ..convert.fields.tags import has_lone_flag, is_permanent
from ..convert.layouts import grouped, log, per_tag, trial
from ..decisions import ALL, NOBODY
from ..questions import Misfit
from ..roles import DATES, FLAGS, LABELS, LOSSES, TAG_NUMBERS, Role
from .contents.times import timed_columns
from .draft import Draft

# Answers that say no more than what is assumed without them.
_TRUE_ANYWAY = {"unit": ["days"], "second-mark": ["tag"], "known": [NOBODY], "tags-given": ["2"]}


def refuse_contradictions(draft: Draft) -> None:
    """Those that no reading of the rows could reconcile."""
    mapping, table = draft.mapping, draft.tables[-1]
    if mapping.has(*LOSSES) and mapping.known == NOBODY:
        raise Misfit("known", "animals whose day of loss is recorded are all known.")
    if table.all(Role.NONE) and mapping.known not in (None, ALL):
        raise Misfit("known", "a column of animals with neither tag means that all are known.")
    if has_lone_flag(table) and mapping.second_mark == "tag" and mapping.has_known:
        raise Misfit("known", "a yes or no for one of two tags cannot show an animal that lost both.")


def refuse_unused(draft: Draft, answers: Answers) -> None:
    """`answers` are the user's own, without those of a saved mapping."""
    options = answers.to_options()
    if not options.keys() - {"column", "layout", "label", "sightings"} and not draft.mapping.intervals:
        return
    if draft.mapping.intervals:
        require_as_read(draft.conversion.counts.frame, answers)
    for name, (applies, why) in _uses(draft, answers).items():
        if name in options and not applies and options[name] != _TRUE_ANYWAY.get(name):
            raise Misfit(name, why)


def _uses(draft: Draft, answers: Answers) -> dict[str, tuple[object, str]]:
    """For each option, whether it applies, and why not if it does not."""
    mapping, layout, followed = draft.mapping, draft.layout, draft.conversion.followed
    has, is_log = mapping.has, layout.is_log
    released = draft.tables[0].first(Role.RELEASE_DATE)
    needs_date = (
        Role.RELEASE_DATE in layout.roles[0] and not is_log and (followed or has(Role.RECAPTURE_DATE))
    )
    numbers = [column for _, column in draft.columns(*TAG_NUMBERS)]
    fillable = [column.name for _, column in draft.columns(*DATES, *LOSSES, *(() if followed else LABELS))]
    has_times = followed.time if followed else timed_columns(draft) or has(Role.RECAPTURE_DATE)
    if layout in (log.LAYOUT, per_tag.LAYOUT):
        can_give = not is_permanent(draft.context)
    else:
        can_give = Role.TAGS_RELEASED in layout.roles[0] and not has(Role.TAGS_RELEASED)
    has_one_time = (
        followed and followed.lost_its_one_tag is not None and followed.time.keys() & {"days", "years"}
    )
    is_timed = mapping.time_of == "check" or layout is trial.LAYOUT or has_one_time
    return {
        "unit": (timed_columns(draft), "the file has no column of times."),
        "release-date": (
            needs_date and (not released or released.missing.any()),
            "no animal lacks a release date that its time at liberty needs.",
        ),
        "status": (
            has(Role.STATUS, Role.OCCASION, Role.HISTORY) or mapping.given,
            "no column is read as codes.",
        ),
        "event": (has(Role.EVENT), "no column is read as new or recaptured."),
        "flag": (
            has(*FLAGS, *LOSSES, Role.TAGGED) or mapping.known_column,
            "no column is read as yes or no.",
        ),
        "second-mark": (
            has_lone_flag(draft.tables[-1]),
            "no column is read as a yes or no for just one tag.",
        ),
        "placeholder": (
            any(column.holds(dict(answers.placeholder)).any() for column in numbers),
            "no such value stands among the tag numbers.",
        ),
        "fill-down": (set(fillable) & set(mapping.fill_down), "it names no column of dates."),
        "interval": (
            has(Role.HISTORY) or (has(Role.OCCASION) and not mapping.occasions),
            "the file has no capture histories.",
        ),
        "known": (
            layout is not grouped.LAYOUT or has(Role.NONE) or mapping.intervals,
            "grouped counts need a column of the animals that lost both tags, and then all are known.",
        ),
        "tags-given": (can_give, "the file itself says how many tags were given."),
        "time-of": (followed and is_timed, "it is for known animals with one tag, and one time for each."),
        "trial-days": (has(*LOSSES), "no column is read as the day of a loss."),
        "shortest": (has_times, "the file has no times."),
        "longest": (has_times, "the file has no times."),
        "same-visit": (followed and has(*DATES), "the file has no dates of single animals."),
        "date-numbers": (has(*DATES, *LOSSES), "the file has no dates."),
        "zeros": (followed and not is_log, "the file is no list of animals with their recaptures."),
        "numberless": (numbers, "the file has no tag numbers."),
        "slips": (followed and followed.study.by_numbers, "what remained is not read from tag numbers."),
        "regained": (
            followed and not followed.study.by_numbers,
            "it is for single animals whose tags are counted or coded.",
        ),
    }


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
