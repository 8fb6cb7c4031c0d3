"""Reading files from start to end: cells, plan, encounters, audit, counts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ..common import Progress, Refusal, quote, unheard
from ..table.returns import COUNTS, RELEASES, TIMES, Returns
from ..table.tally import intervals_of, tally_of
from . import telling
from .account import Account, Reading, Unused, account_for, released, set_aside, unused_rows
from .answers import NOBODY, Answers
from .audit import audit
from .audit.choices import clock_way_out
from .audit.times import far_question
from .cells.files import File, grids
from .cells.grid import Grid
from .cells.headers import unique
from .cells.sheets import Sheet, as_sheets
from .counting import collapse
from .encounters import Study
from .fields.context import Context
from .fields.times import as_days
from .following import follow
from .intervals import follow_up
from .knowing import about_animals_with_none
from .layouts.layout import Counts
from .plan import Plan, make_plan
from .questions import Misfit
from .retelling import retell_fish, retell_rows
from .roles.counts import is_own_form

NO_RELEASES = "The file does not give the numbers released."
MOST_FILES = 100
# Why an option is refused when the reading had no use for it.
_UNUSED = {
    "unit": "the file has no column of times.",
    "release-date": "no fish lacks a release date that its time at liberty needs.",
    "status": "no column is read as codes.",
    "second-mark": "no column is read as a yes or no for just one tag.",
    "placeholder": "no such value stands among the tag numbers.",
    "fill-down": "it names no column of dates.",
    "interval": "the file has no capture histories.",
    "known": "grouped counts need a column of the animals that lost both tags, and then all are known.",
    "tags-given": "the file itself says how many tags were given.",
    "time-of": "the file has no row for each animal with one time.",
    "trial-days": "no column is read as the day of a loss.",
    "shortest": "the file has no times.",
    "longest": "the file has no times.",
}
_TRUE_ANYWAY = {"unit": ["days"], "second-mark": ["tag"], "known": [NOBODY], "tags-given": ["2"]}


class Reader:
    """Keeps the parsed cells, so that a new answer does not parse the files again."""

    def __init__(self, files: Sequence[File]) -> None:
        self.files = list(files)
        self._grids: dict[int, tuple[object, list[Grid] | str]] = {}
        self._sheets: tuple[object, list[Sheet]] | None = None
        self._plan: tuple[Answers, Plan] | None = None

    def sheets(self, answers: Answers) -> list[Sheet]:
        if len(self.files) > MOST_FILES:
            raise Refusal(
                f"That is more than the limit of {MOST_FILES} files. Put their rows together first."
            )
        key = answers.encoding, answers.separator, answers.header_row, answers.long_rows, answers.leave_out
        if self._sheets is None or self._sheets[0] != key:
            found = [grid for place in range(len(self.files)) for grid in self._parsed(place, answers)]
            self._sheets = key, [sheet for grid in found for sheet in as_sheets(grid, answers)]
        return self._sheets[1]

    def plan(self, answers: Answers) -> Plan:
        if self._plan is None or self._plan[0] != answers:
            self._plan = answers, make_plan(self.sheets(answers), answers)
        return self._plan[1]

    def read(self, answers: Answers, progress: Progress = unheard) -> Reading:
        progress(0.05, "Reading the cells")
        self.sheets(answers)
        progress(0.5, "Recognising the columns")
        plan = self.plan(answers)
        progress(0.7, "Checking the rows")
        return _convert(plan, answers)

    def _parsed(self, place: int, answers: Answers) -> list[Grid]:
        file = self.files[place]
        key = None if file.is_workbook else (answers.encoding, answers.separator)
        if place not in self._grids or self._grids[place][0] != key:
            try:
                found = grids(file, answers)
            except Refusal as why:
                self._grids[place] = key, str(why)  # or a bad workbook would be opened again at each click
                raise
            if len(self.files) > 1:
                name = unique([own.name for own in self.files])[place]
                names = [name if grid.name == file.name else f"{name}, {grid.name}" for grid in found]
                found = [replace(grid, name=own, file=place) for grid, own in zip(found, names, strict=True)]
            self._grids[place] = key, found
        if isinstance(parsed := self._grids[place][1], str):
            raise Refusal(parsed)
        return parsed


def _convert(plan: Plan, answers: Answers) -> Reading:
    if plan.doubt or not plan.layout:
        raise plan.doubt or Refusal
    context = Context(plan.tables, answers, telling.sheet_notes(plan))
    data = plan.layout.read(context)
    reading = _from_counts(context, data) if isinstance(data, Counts) else _from_encounters(context, data)
    context.remark_on_placeholders()
    for name, texts in answers.to_options().items():
        if name in _UNUSED and name not in context.used and texts != _TRUE_ANYWAY.get(name):
            raise Misfit(name, _UNUSED[name])
    frame = reading.returns.frame
    rows = tally_of(reading.returns)
    if (
        "released_double" not in frame
        and (intervals_of(rows) if reading.returns.has_intervals else rows).totals["single"]
    ):
        context.notes.append(
            f"{NO_RELEASES} How many fish were released with one tag, and how many with two? Until you say, "
            "only double-tagged fish are used."
        )
    return replace(
        reading,
        how=telling.how(context, plan, plan.layout),
        notes=list(dict.fromkeys(context.notes)),
        placeholders=context.placeholders,
        pinned=telling.pinned(context, plan, plan.layout),
    )


def _from_counts(context: Context, counts: Counts) -> Reading:
    (table,) = context.tables
    returns = _with_typed(counts.frame, counts.return_labels, context.answers)
    rows, own_form = np.flatnonzero(~counts.left_out.found), is_own_form(table)
    if (time := counts.frame.filter(TIMES)).size and "far-times" not in context.answers.accept:
        filled = counts.frame.filter(COUNTS).any(axis=1).to_numpy()
        days = as_days({name: time[name].to_numpy()[filled] for name in time})
        question = far_question(
            days, lambda place: table.sheet.where(rows[filled][place]), clock_way_out(table)
        )
        if question and not context.answers.longest:
            if not own_form:
                raise question
            context.notes.append(question.text)  # a returns table opens with no question
    aside = set_aside([Unused.of(table, np.arange(table.size), counts.left_out)])
    account = Account(released(returns), returns.returned, set_aside=len(aside))
    if returns.has_intervals:
        account = replace(account, followed=int(intervals_of(tally_of(returns)).animals.sum()))
    retold = retell_rows(table, counts.frame, rows)
    return Reading(returns, account, set_aside=aside, retold=retold, is_own_form=own_form and aside.empty)


def _from_encounters(context: Context, study: Study) -> Reading:
    followed, recaptures = follow(context, study), study.recaptures
    audit(context, followed)
    if not len(followed.used):
        cause = ""
        if len(recaptures):
            cause = f" In {recaptures.where(0)}: {recaptures.faults.reasons[0]}"
        raise Refusal(f"No row holds a recapture that can be used.{cause} Check the columns' roles.")
    followup = follow_up(context, followed)
    collapsed = collapse(context, followed, followup)
    returns = _with_typed(collapsed.frame, collapsed.return_labels, context.answers)
    checked = followup.checked if followup else followed.used
    aside = set_aside(unused_rows(followed, checked, context.notes))
    account = account_for(followed, followup, returns, len(aside))
    question = about_animals_with_none(context, followed)
    context.notes += telling.left_out(context, followed, account, question)
    retold = retell_fish(followed, followup)
    return Reading(
        returns, account, set_aside=aside, retold=retold, open_question=question, is_own_form=False
    )


def _with_typed(frame: pd.DataFrame, labels: list[str], answers: Answers) -> Returns:
    """With what the user typed because the file lacks it."""
    typed = {name: float(value) for name in RELEASES if (value := getattr(answers, name, None)) is not None}
    if typed:
        # A label with another value in every row names the rows, and no cohorts.
        own = Returns(frame, tuple(labels)).labels if len(frame) > 2 and frame.filter(TIMES).size else []
        labels = list(dict.fromkeys([*labels, *(name for name in own if frame[name].is_unique)]))
        if Returns(frame, tuple(labels)).cohort.max() > 0:
            raise Refusal(
                "Typed release numbers fit one cohort, and the labels make several. Add the columns "
                f"{quote('released_double')} and {quote('released_single')} to the file, or drop the labels."
            )
    if "released_single" in typed and len(sided := list(frame.filter(regex="^single_[ab]$"))) == 1:
        typed[f"released_{sided[0]}"] = typed.pop("released_single")
    frame = frame.assign(**typed)
    if answers.tag_names:
        if len(answers.tag_names) != 2 or not all(answers.tag_names):
            raise Refusal("Give two tag names with a comma between them, such as dart,loop.")
        frame = frame.assign(tag_a=answers.tag_names[0], tag_b=answers.tag_names[1])
    return Returns(frame, tuple(labels))
