"""The first rows of an upload, with a role to choose over each column."""

import html
from functools import partial

import streamlit as st

from core.reading.answers import ROLES, Role
from core.reading.plan import Plan
from core.reading.roles.table import ONE_COLUMN_ROLES, Table
from core.reading.values.columns import Column

from . import answering, controls
from .escaping import control_name, escape
from .visit import Upload, Visit

_ROWS = 5
_IN_VIEW = 5  # columns that fit without scrolling
_MOST_COLUMNS = 60


def preview(visit: Visit, upload: Upload, plan: Plan) -> None:
    for place, table in enumerate(plan.tables):
        columns = list(table.roles)
        caption = f"The first rows of {table.sheet.name}. Change a role if it is wrong."
        if len(columns) > _IN_VIEW:
            columns.sort(key=lambda column: table.roles[column] == Role.IGNORE)
            caption += (
                f" It has {len(columns)} columns: those in use come first, and the rest are to the right."
            )
        st.caption(escape(caption))
        if len(columns) > _MOST_COLUMNS:
            names = [column.name for column in columns[_MOST_COLUMNS:]]
            extra = st.multiselect(control_name(f"More columns of {table.sheet.name}"), names)
            columns = [c for c in columns[_MOST_COLUMNS:] if c.name in extra] + columns[:_MOST_COLUMNS]
        usual = plan.layout.roles[place] if plan.layout else ()
        # The roles of this layout first. Another one makes the reader try another layout.
        options = dict(sorted(ROLES.items(), key=lambda pair: pair[0] not in (Role.IGNORE, *usual)))
        with st.container(horizontal=True, gap="xsmall", key=f"preview-{place}"):
            with st.container(width=56, gap="xsmall"):
                st.space(40)
                _cells("Row", [str(row) for row in table.sheet.rows[:_ROWS]], used=False)
            for column in columns:
                with st.container(width=212, gap="xsmall"):
                    _column(visit, upload, table, column, options)


def _column(visit: Visit, upload: Upload, table: Table, column: Column, options: dict[str, str]) -> None:
    role, store = table.roles[column], partial(_choose, visit, upload, table, column)
    label = control_name(f"Role of {table.key(column)}")
    controls.choose(label, role.value, store, options, label_visibility="collapsed", scope=visit.uploads)
    _cells(column.name, [column.cell(row) for row in range(min(_ROWS, table.size))], used=role != Role.IGNORE)


def _cells(name: str, cells: list[str], *, used: bool) -> None:
    texts = (html.escape(text[:200]) for text in [name, *cells])
    lines = "".join(f'<div title="{text}">{text}</div>' for text in texts)
    st.html(f'<div class="ts-cells{"" if used else " unused"}">{lines}</div>')


def _choose(visit: Visit, upload: Upload, table: Table, column: Column, role: str) -> None:
    """A role that only one column can have moves to this one."""
    answers, key = (visit.attempt or upload).answers, table.key(column)
    displaced = {table.key(other) for other in table.all(Role(role)) if role in ONE_COLUMN_ROLES}
    kept = [pair for pair in answers.column if pair[0] not in (key, *displaced)]
    labels = tuple(name for name in answers.label if name != key)
    answering.change(visit, upload, column=(*kept, (key, role)), label=labels)
