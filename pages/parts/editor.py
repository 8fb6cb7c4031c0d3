"""The controls that change how an upload is read."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from core.common import Refusal, quote
from core.reading.answers import (
    DECIMALS,
    MEANINGS,
    ORDERS,
    RELEASE_YEAR,
    ROLES,
    SECOND_MARKS,
    SEPARATORS,
    UNITS,
    Question,
)
from core.reading.layouts.states import codes
from core.reading.roles.layout import Layout
from core.reading.values.date_spellings import typed_date
from core.reading.values.vocabulary import is_personal

from . import controls
from .drawing import escape
from .visit import Upload, Visit

_MOST_COLUMNS = 60
_ENCODINGS = ("utf-8", "cp1252", "utf-16", "mac-roman", "cp850", "cp1250", "cp1251", "shift_jis")


def answer(visit: Visit, upload: Upload, name: str, key: str | None = None) -> Callable[[Any], None]:
    """What stores one answer and has the files read again. With a key, it is one of several pairs."""

    def store(value: Any) -> None:
        answers = (visit.attempt or upload).answers
        if key is not None:
            value = (*(pair for pair in getattr(answers, name) if pair[0] != key), (key, value))
        if name in ("sheet", "header_row", "separator", "encoding"):
            answers = replace(answers, column=(), label=())  # they name columns that may be gone
        visit.attempt = Upload(upload.reader, replace(answers, **{name: value}))

    return store


def editor(visit: Visit, upload: Upload) -> None:
    try:
        layout = upload.reader.layout(upload.answers)
    except Refusal:
        layout = None
    if len(sheet_names(upload)) > 1 and not (
        isinstance(upload.problem, Question) and upload.problem.option == "sheet"
    ):
        choose_sheets(visit, upload, layout)
    if layout:
        _roles(visit, upload, layout)
        _lacking(visit, upload, layout)
    st.subheader("The file's format", anchor=False)
    formats: dict[str, tuple[str, Iterable[str]]] = {
        "date_order": ("Order of dates", ORDERS),
        "decimal": ("Decimal mark", DECIMALS),
        "unit": ("Unit of time", UNITS),
    }
    if not all(file.is_workbook for file in upload.reader.files):
        formats |= {
            "separator": ("Separator", SEPARATORS),
            "encoding": ("Encoding", dict.fromkeys(_ENCODINGS)),
        }
    with st.container(horizontal=True):
        for name, (label, values) in formats.items():
            options = {"": "As detected"} | {value: ORDERS.get(value, value.capitalize()) for value in values}
            store = partial(lambda keep, value: keep(value or None), answer(visit, upload, name))
            controls.choose(label, getattr(upload.answers, name) or "", store, options, width=180)
        store = partial(answer(visit, upload, "header_row"))
        controls.number(
            "Header row (0 for none)",
            upload.answers.header_row,
            store,
            0,
            10_000,
            1,
            placeholder="As detected",
            width=180,
        )


def label_picker(visit: Visit, upload: Upload) -> None:
    """Per-fish columns become labels only when chosen, because they can hold finders' names."""
    layout = upload.reader.layout(upload.answers)
    if layout.tables[0].grouped:
        return
    free = [
        (t, c)
        for t in layout.tables
        for c in t.all("ignore", "label")
        if not is_personal(c.said) and c.sample
    ]
    options = {layout.key(table, column): layout.key(table, column) for table, column in free}
    options |= {RELEASE_YEAR: "Release year"} if layout.tables[0].all("release_date") else {}
    told = [name for name, role in upload.answers.column if role == "label"]

    def store(chosen: tuple[str, ...]) -> None:
        others = tuple(pair for pair in upload.answers.column if pair[0] not in (*told, *chosen))
        visit.attempt = Upload(upload.reader, replace(upload.answers, label=chosen, column=others))

    if options:
        help = (
            "Labels are for filtering and comparing. Only the columns that you choose go into links, "
            "reports and saved files."
        )
        controls.pick(
            "Columns to keep as labels",
            [*upload.answers.label, *told],
            store,
            options,
            help=help,
            placeholder="Choose columns",
        )


def sheet_names(upload: Upload) -> list[str]:
    try:
        return [sheet.name for sheet in upload.reader.sheets(upload.answers)]
    except Refusal:
        return []


def choose_sheets(visit: Visit, upload: Upload, layout: Layout | None = None) -> None:
    chosen = upload.answers.sheet or tuple(
        dict.fromkeys(table.sheet.name for table in layout.tables) if layout else ()
    )
    options = {name: name for name in sheet_names(upload)}
    label = "Sheet to read, or the releases and then the recaptures"
    controls.pick(label, chosen, answer(visit, upload, "sheet"), options, max_selections=2)


def _roles(visit: Visit, upload: Upload, layout: Layout) -> None:
    seen = set()
    for table in layout.tables[::-1][: 1 if len({t.sheet.name for t in layout.tables}) == 1 else 2][::-1]:
        st.subheader(escape(f"Columns of {table.sheet.name}"), anchor=False)
        columns = list(table.roles)
        if len(columns) > _MOST_COLUMNS:
            names = [column.name for column in columns if table.roles[column] == "ignore"]
            extra = st.multiselect(escape(f"More columns of {table.sheet.name}"), names)
            columns = [column for column in columns if column.name not in names or column.name in extra]
        with st.container(horizontal=True):
            for column in columns:
                key, role = layout.key(table, column), table.roles[column]
                role = dict(upload.answers.column).get(key, role)
                example = escape(
                    "For example: " + "; ".join(map(quote, list(dict.fromkeys(column.sample))[:3]))
                )
                store = answer(visit, upload, "column", key)
                controls.choose(escape(column.name), role, store, ROLES, help=example, width=270, scope=key)
        for column in table.all("status"):
            st.subheader(escape(f"Codes in {column.name}"), anchor=False)
            with st.container(horizontal=True):
                for code, meaning in list(codes(column, upload.answers).items())[:_MOST_COLUMNS]:
                    if code not in seen:
                        seen.add(code)
                        controls.choose(
                            escape(code),
                            meaning,
                            answer(visit, upload, "status", code),
                            MEANINGS,
                            width=270,
                            scope="code",
                        )


def _lacking(visit: Visit, upload: Upload, layout: Layout) -> None:
    st.subheader("What the file lacks", anchor=False)
    answers = upload.answers
    asked = upload.problem.option if isinstance(upload.problem, Question) else None
    if layout.tables[-1].all("recapture_date") and asked != "release-date":
        type_release_date(visit, upload)
    type_releases(visit, upload, " ")
    if answers.second_mark:
        controls.choose(
            "The second mark", answers.second_mark, answer(visit, upload, "second_mark"), SECOND_MARKS
        )

    def store(text: str) -> None:
        names = tuple(name.strip() for name in text.split(",")) if text else None
        if names and (len(names) != 2 or not all(names)):
            raise ValueError(text)
        answer(visit, upload, "tag_names")(names)

    expected = "two names with a comma between them"
    controls.typed(
        "Kinds of the two tags, if they differ",
        ", ".join(answers.tag_names or ()),
        store,
        expected,
        placeholder="dart, loop",
        width=400,
    )


def type_release_date(visit: Visit, upload: Upload) -> None:
    def store(text: str) -> None:
        answer(visit, upload, "release_date")(typed_date(text) if text else None)

    shown, expected = str(upload.answers.release_date or ""), "a date such as 2012-01-02 or 2 January 2012"
    controls.typed(
        "Release date, for all fish", shown, store, expected, placeholder="Year-month-day", width=270
    )


def type_releases(visit: Visit, upload: Upload, twin: str = "") -> None:
    with st.container(horizontal=True):
        for name in ("released_single", "released_double"):
            controls.number(
                ROLES[name] + twin,
                getattr(upload.answers, name),
                answer(visit, upload, name),
                0,
                10**9,
                1,
                width=270,
            )
