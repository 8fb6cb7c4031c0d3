"""Small pictures of the layouts, and the first rows of an upload to set beside them."""

import html
from collections.abc import Callable, Mapping
from functools import partial

import pandas as pd
import streamlit as st

from core.reading.convert.layouts.layout import Layout
from core.reading.detect.proposal import Proposal
from core.reading.form.slots import offered

from .. import widgets
from ..escaping import escape

_ROWS, _MOST_COLUMNS = 5, 100


def picture(layout: Layout) -> str:
    """A few made-up rows, as HTML."""
    tables = []
    for text in layout.example.split("\n\n"):
        rows = (
            "".join(f"<td>{html.escape(cell)}</td>" for cell in line.split(",")) for line in text.splitlines()
        )
        tables.append(f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>")
    name = html.escape(f"An example of {layout.words}")
    return f'<div class="ts-picture" role="img" aria-label="{name}">{"".join(tables)}</div>'


def gallery(layouts: Mapping[str, Layout], store: Callable[[str], object]) -> None:
    with st.container(horizontal=True, width=650):
        for name, layout in layouts.items():
            with st.container(width=200, gap="xsmall"):
                st.html(picture(layout))
                widgets.button(
                    layout.row, partial(store, name), key=f"layout-{name}", wrap=True, width="stretch"
                )


def first_rows(proposal: Proposal) -> None:
    for table in proposal.tables:
        sheet, names = table.sheet, offered(table)[:_MOST_COLUMNS]
        rows = range(min(_ROWS, table.size))
        cells = {c.name: [c.cell(row)[:200] for row in rows] for c in sheet.columns if c.name in names}
        st.caption(escape(f"The first rows of {sheet.name}"))
        st.dataframe(pd.DataFrame(cells, index=sheet.rows[: len(rows)]), row_height=28)
