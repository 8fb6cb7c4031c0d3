"""The less usual controls on an upload: what its file lacks, how it is written, and rows in doubt."""

from functools import partial

import streamlit as st

from core.reading.decisions import DECIMALS, LEFT_OUT, ORDERS, SEPARATORS
from core.reading.detect.proposal import Proposal
from core.reading.mapping import SUMS_OTHERS

from .. import widgets
from ..state.uploaded_files import FOR_NEW_UPLOAD, Upload
from ..state.visit import Visit
from . import edit_answers

_ENCODINGS = ("utf-8", "cp1252", "utf-16", "mac-roman", "cp850", "cp1250", "cp1251", "shift_jis")


def more(visit: Visit, upload: Upload, proposal: Proposal | None) -> None:
    if proposal:
        _lacking(visit, upload)
    _format(visit, upload, proposal)
    _time_limits(visit, upload)
    if upload.answers != FOR_NEW_UPLOAD:
        widgets.button(
            "Forget all my answers", partial(edit_answers.start_again, visit, upload, FOR_NEW_UPLOAD)
        )


def doubtful_rows(visit: Visit, upload: Upload) -> None:
    """Switches for the rows that the reader decides on without asking."""
    decisions, tables = upload.answers.over_saved(), upload.reader.proposal(upload.answers).tables
    grids = [source.grid for table in tables for source in table.sheet.sources]
    present = {"hidden": any(g.hidden_rows for g in grids), "struck": any(g.struck_rows for g in grids)}
    for kind in filter(present.get, LEFT_OUT):
        store = partial(_switch, visit, upload, "leave_out", kind)
        widgets.toggle(f"Leave out the rows that are {LEFT_OUT[kind]}", kind in decisions.leave_out, store)
    has_totals = upload.dataset and SUMS_OTHERS in set(upload.dataset.reading.set_aside["Reason"])
    if has_totals or "totals" in decisions.accept:
        store = partial(_switch, visit, upload, "accept", "totals")
        widgets.toggle("Keep the rows that only seem to be totals", "totals" in decisions.accept, store)


def _switch(visit: Visit, upload: Upload, field: str, item: str, on: bool) -> None:
    """Put an item in a list of the answers, or take it out of them and of their saved mapping."""
    items = [other for other in getattr(upload.answers.over_saved(), field) if other != item] + [item] * on
    edit_answers.change(visit, upload, **{field: tuple(items)})


def _lacking(visit: Visit, upload: Upload) -> None:
    st.markdown("**What the file lacks**")
    edit_answers.type_releases(visit, upload, " ")

    def store(text: str) -> None:
        names = tuple(name.strip() for name in text.split(",")) if text else None
        if names and (len(names) != 2 or not all(names)):
            raise ValueError(text)
        edit_answers.change(visit, upload, tag_names=names)

    label, expected = "Kinds of the two tags, if they differ", "two names with a comma between them"
    names = ", ".join(upload.answers.over_saved().tag_names or ())
    widgets.typed(label, names, store, expected, placeholder="dart, loop", width=400)


def _format(visit: Visit, upload: Upload, proposal: Proposal | None) -> None:
    st.markdown("**How the file is written**")
    decisions = upload.answers.over_saved()
    formats = {"decimal": ("Decimal mark", {name: name.capitalize() for name in DECIMALS})}
    if not (proposal and proposal.draft and proposal.draft.mapping.date_order):  # or it is in the form
        formats["date_order"] = "Order of day and month", ORDERS
    if not all(file.is_workbook for file in upload.reader.files):
        formats["separator"] = "Separator", {name: name.capitalize() for name in SEPARATORS}
        formats["encoding"] = "Encoding", {name: name for name in _ENCODINGS}

    def store(name: str, value: str) -> None:
        edit_answers.change(visit, upload, **{name: value or None})

    with st.container(horizontal=True):
        for name, (label, values) in formats.items():
            options = {"": "As detected"} | values
            widgets.choose(label, getattr(decisions, name) or "", partial(store, name), options, width=180)
        keep, label = edit_answers.storing(visit, upload, "header_row"), "Header row (0 for none)"
        widgets.number(label, decisions.header_row, keep, 0, 10_000, 1, placeholder="As detected", width=180)


def _time_limits(visit: Visit, upload: Upload) -> None:
    """The limits on times that an answer has set, so that they can be changed or cleared."""
    decisions = upload.answers.over_saved()
    limits = {"shortest": "Set aside times under (days)", "longest": "Set aside times over (days)"}
    with st.container(horizontal=True):
        for name, label in limits.items():
            if getattr(decisions, name):
                edit_answers.type_days(visit, upload, label, name)
