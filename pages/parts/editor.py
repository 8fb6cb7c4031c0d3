"""The less usual controls on how an upload is read, and the choice of its labels."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from core.common import UNITS, quote
from core.reading.answers import (
    ALL,
    DECIMALS,
    LEFT_OUT,
    MEANINGS,
    NOBODY,
    ORDERS,
    PLACEHOLDERS,
    RELEASE_YEAR,
    SECOND_MARKS,
    SEPARATORS,
    Role,
)
from core.reading.fields.totals import SUMS_OTHERS
from core.reading.layouts import LAYOUTS, grouped, trial
from core.reading.plan import Plan
from core.reading.questions import DateQuestion, SheetQuestion, pair
from core.reading.roles.codes import codes
from core.reading.roles.profile import MOST_CODES
from core.reading.values.vocabulary import is_personal

from . import answering, controls
from .answering import storing
from .escaping import control_name
from .visit import FOR_NEW_UPLOAD, Upload, Visit

_ENCODINGS = ("utf-8", "cp1252", "utf-16", "mac-roman", "cp850", "cp1250", "cp1251", "shift_jis")


def editor(visit: Visit, upload: Upload) -> None:
    plan = answering.plan_of(upload)
    if len(answering.sheet_names(upload)) > 1 and not isinstance(upload.problem, SheetQuestion):
        answering.choose_sheets(visit, upload)
    if plan:
        _meanings(visit, upload, plan)
        _lacking(visit, upload, plan)
    _format(visit, upload, plan)
    if upload.answers != FOR_NEW_UPLOAD:
        controls.button("Forget all my answers", partial(_forget, visit, upload))


def _forget(visit: Visit, upload: Upload) -> None:
    visit.attempt = Upload(upload.reader, FOR_NEW_UPLOAD, upload)


def label_picker(visit: Visit, upload: Upload) -> None:
    """Per-fish columns become labels only when chosen, because they can hold finders' names."""
    plan = upload.reader.plan(upload.answers)
    if plan.layout is grouped.LAYOUT:
        return
    free = [
        table.key(column)
        for table in plan.tables
        for column in table.all(Role.IGNORE, Role.LABEL)
        if not is_personal(column.said) and column.sample
    ]
    options = {key: key for key in free}
    if plan.tables[0].all(Role.RELEASE_DATE, Role.DATE):
        options[RELEASE_YEAR] = "Release year"
    in_use = [table.key(column) for table in plan.tables for column in table.all(Role.LABEL)]

    def store(chosen: tuple[str, ...]) -> None:
        others = [pair for pair in upload.answers.column if pair[0] not in (*in_use, *chosen)]
        dropped = [(key, Role.IGNORE.value) for key in in_use if key not in chosen]
        answering.change(visit, upload, label=chosen, column=(*others, *dropped))

    if options:
        help = (
            "Labels are for filtering and comparing. Only the columns that you choose go into links, "
            "reports and saved files."
        )
        shown = list(dict.fromkeys([*upload.answers.label, *in_use]))
        controls.pick(
            "Columns to keep as labels", shown, store, options, help=help, placeholder="Choose columns"
        )


def _meanings(visit: Visit, upload: Upload, plan: Plan) -> None:
    coded = [column for table in plan.tables for column in table.all(Role.STATUS, Role.OCCASION)]
    known = {
        code: means for column in coded for code, means in codes(column, upload.answers).items() if means
    }
    _pairs(visit, upload, "Codes", "status", known | dict(upload.answers.status), MEANINGS)
    placeholders = upload.dataset.reading.placeholders if upload.dataset else {}
    _pairs(visit, upload, "Words among the tag numbers", "placeholder", placeholders, PLACEHOLDERS)


def _pairs(
    visit: Visit,
    upload: Upload,
    title: str,
    option: str,
    known: Mapping[str, str],
    meanings: Mapping[str, str],
) -> None:
    def store(key: str, meaning: str) -> None:
        answering.add(visit, upload, {option: [pair(key, meaning)]})

    if known:
        st.subheader(title, anchor=False)
        with st.container(horizontal=True):
            for key in sorted(known)[:MOST_CODES]:
                controls.choose(
                    control_name(key), known[key], partial(store, key), meanings, width=270, scope=option
                )


def _lacking(visit: Visit, upload: Upload, plan: Plan) -> None:
    st.subheader("What the file lacks", anchor=False)
    answers = upload.answers
    if plan.tables[-1].all(Role.RECAPTURE_DATE) and not isinstance(upload.problem, DateQuestion):
        answering.type_release_date(visit, upload)
    if plan.tables[0].all(Role.HISTORY, Role.OCCASION):
        answering.type_interval(visit, upload)
    if answers.trial_days:
        answering.type_trial_days(visit, upload)
    answering.type_releases(visit, upload, " ")
    _known(visit, upload, plan)
    if answers.second_mark:
        controls.choose(
            "The second mark", answers.second_mark, storing(visit, upload, "second_mark"), SECOND_MARKS
        )

    def store(text: str) -> None:
        names = tuple(name.strip() for name in text.split(",")) if text else None
        if names and (len(names) != 2 or not all(names)):
            raise ValueError(text)
        answering.change(visit, upload, tag_names=names)

    label, expected = "Kinds of the two tags, if they differ", "two names with a comma between them"
    controls.typed(
        label, ", ".join(answers.tag_names or ()), store, expected, placeholder="dart, loop", width=400
    )


def _known(visit: Visit, upload: Upload, plan: Plan) -> None:
    options = {NOBODY: "None", ALL: "All of them"}
    for table in plan.tables if plan.layout is not grouped.LAYOUT else []:
        for column in table.all(Role.IGNORE, Role.LABEL, Role.FISH_ID):
            profile = table.profiles[column]
            if (profile.flags or profile.serials) and not profile.private:
                options[table.key(column)] = f"Those marked in {quote(column.name)}"
    known = upload.answers.known or NOBODY
    options.setdefault(known, f"Those marked in {quote(known)}")
    if plan.layout is not trial.LAYOUT:
        label, help = (
            "Animals that would be recognised with no tag",
            "As by a tattoo, a PIT tag or their tank.",
        )
        controls.choose(label, known, storing(visit, upload, "known"), options, help=help, width=400)


def _format(visit: Visit, upload: Upload, plan: Plan | None) -> None:
    st.subheader("The file's format", anchor=False)
    tables = len(plan.tables) if plan else 1
    layouts = {name: own.words.capitalize() for name, own in LAYOUTS.items() if len(own.roles) == tables}
    formats = {
        "layout": ("Layout", layouts),
        "date_order": ("Order of dates", ORDERS),
        "decimal": ("Decimal mark", {name: name.capitalize() for name in DECIMALS}),
        "unit": ("Unit of time", {name: name.capitalize() for name in UNITS}),
    }
    if not all(file.is_workbook for file in upload.reader.files):
        formats["separator"] = "Separator", {name: name.capitalize() for name in SEPARATORS}
        formats["encoding"] = "Encoding", {name: name for name in _ENCODINGS}

    def store(name: str, value: str) -> None:
        answering.change(visit, upload, **{name: value or None})

    with st.container(horizontal=True):
        for name, (label, values) in formats.items():
            value, width = getattr(upload.answers, name) or "", 380 if name == "layout" else 180
            controls.choose(label, value, partial(store, name), {"": "As detected"} | values, width=width)
        header, keep = upload.answers.header_row, storing(visit, upload, "header_row")
        controls.number(
            "Header row (0 for none)", header, keep, 0, 10_000, 1, placeholder="As detected", width=180
        )


def doubtful_rows(visit: Visit, upload: Upload) -> None:
    """Switches for the rows that the reader decides on without asking."""
    plan, left_out = upload.reader.plan(upload.answers), upload.answers.leave_out
    grids = [source.grid for table in plan.tables for source in table.sheet.sources]
    present = {"hidden": any(g.hidden_rows for g in grids), "struck": any(g.struck_rows for g in grids)}

    def store(kind: str, on: bool) -> None:
        answering.change(
            visit, upload, leave_out=tuple(k for k in LEFT_OUT if (on if k == kind else k in left_out))
        )

    for kind in filter(present.get, LEFT_OUT):
        controls.toggle(
            f"Leave out the rows that are {LEFT_OUT[kind]}", kind in left_out, partial(store, kind)
        )

    accepted = upload.answers.accept

    def keep_totals(on: bool) -> None:
        others = tuple(doubt for doubt in accepted if doubt != "totals")
        answering.change(visit, upload, accept=(*others, "totals") if on else others)

    if "totals" in accepted or (
        upload.dataset and SUMS_OTHERS in set(upload.dataset.reading.set_aside["Reason"])
    ):
        controls.toggle("Keep the rows that only seem to be totals", "totals" in accepted, keep_totals)
