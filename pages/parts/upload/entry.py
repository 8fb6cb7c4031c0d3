"""A table typed or pasted with no file, and templates for one."""

from functools import partial

import pandas as pd
import streamlit as st

from core.export.tables import TEMPLATES, to_csv
from core.export.workbook import rows_xlsx
from core.reading.cells.files import File
from core.reading.reader import Reader
from core.reading.values.vocabulary import slug

from .. import widgets
from ..render.downloads import XLSX, download
from ..state.uploaded_files import FOR_NEW_UPLOAD, PASTED, TYPED, Upload
from ..state.visit import Visit

_TYPED_COLUMNS = {"days": "Days at liberty", "both": "Both tags", "one": "One tag"}
_BLANK_ROWS = 5


def templates() -> None:
    with st.popover("Templates", icon=":material/table:"):
        st.caption("With made-up numbers, to overwrite. Your own layout will usually work as it is.")
        for name, rows in TEMPLATES.items():
            download(f"{name} (xlsx)", partial(rows_xlsx, rows), f"{slug(name)}.xlsx", XLSX, of_data=False)
            download(f"{name} (CSV)", partial(to_csv, rows), f"{slug(name)}.csv", "text/csv", of_data=False)


def by_hand(visit: Visit) -> None:
    with st.expander("No file? Paste or type a table", key="by-hand", on_change="rerun") as panel:
        if panel.open:
            pasting, typing = st.columns(2)
            with pasting, st.form("paste", border=False):
                _paste(visit)
            with typing, st.form("type", border=False):
                _type(visit)


def _paste(visit: Visit) -> None:
    def store() -> None:
        visit.pasted = st.session_state["pasted"]
        _read(visit, PASTED, visit.pasted)

    label, example = (
        "Paste cells from a spreadsheet or a report, with their header",
        "days  both  one\n30    41    3",
    )
    st.text_area(label, visit.pasted, 240, key="pasted", placeholder=example)
    widgets.submit("Read the pasted table", store)


def _type(visit: Visit) -> None:
    st.markdown("Or type how many fish came back at each time", width="content")
    rows = visit.typed or [[None] * len(_TYPED_COLUMNS)] * _BLANK_ROWS
    titles = {
        name: st.column_config.NumberColumn(title, min_value=0) for name, title in _TYPED_COLUMNS.items()
    }
    typed = st.data_editor(
        pd.DataFrame(rows, columns=list(_TYPED_COLUMNS), dtype=float),
        column_config=titles,
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        height=226,
    )
    if not st.form_submit_button("Read the typed table"):
        return
    typed = typed.dropna(how="all")
    timed = typed if typed["days"].notna().any() else typed.drop(columns="days")
    # A cell that is still being edited arrives empty, and must not pass for 0.
    if timed.empty or timed.isna().any(axis=None):
        st.error("A cell is empty. Type 0 for no fish, press Enter after the last number, and try again.")
        return
    visit.typed = typed.to_numpy().tolist()
    visit.touched = True
    _read(visit, TYPED, to_csv([list(timed), *timed.to_numpy().tolist()]))
    st.rerun()


def _read(visit: Visit, name: str, text: str) -> None:
    visit.receive(Upload(Reader([File(name, text.encode(errors="replace"))]), FOR_NEW_UPLOAD))
