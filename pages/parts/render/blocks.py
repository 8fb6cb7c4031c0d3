"""Drawing a view's blocks. All text is escaped, or goes to an element that shows it as it is."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from functools import partial
from pathlib import Path

import streamlit as st

from core.export.html import TABLE_STYLE, table_help, table_html
from core.reading.values.vocabulary import slug
from core.views.blocks import Block, Cards, Chart, Section, Table, Text, guarded
from core.views.pages import MENU

from .. import widgets
from ..escaping import control_name, escape
from ..navigation import page
from ..state.visit import current
from . import figures
from .downloads import download_button, file_name

_ICONS = {
    "passed": ":green[:material/check_circle:]",
    "failed": ":orange[:material/warning:]",
    "untested": ":gray[:material/help:]",
}
STYLE = f"<style>{TABLE_STYLE}{Path(__file__).with_name('style.css').read_text('utf-8')}</style>"
_MOST_LINES = 12  # longer code scrolls


def draw(blocks: Iterable[Block], scope: str) -> None:
    for place, block in enumerate(blocks):
        key = f"{slug(scope)}-{place}"
        if isinstance(block, Cards):
            _cards(block)
        elif isinstance(block, Table):
            _table(block)
        elif isinstance(block, Chart):
            figures.chart(block, key)
        elif block.kind == "warning" and block.offer:  # in one row, to leave room for the chart below
            with st.container(horizontal=True, vertical_alignment="center"):
                _text(block, key)
        else:
            _text(block, key)


def tabs(sections: Mapping[str, Section], scope: str, controls: Mapping[str, Callable[[], None]]) -> None:
    """Only the open tab is computed. The visit knows which it is, so that a link can name it."""
    visit, first = current(), next(iter(sections), None)
    if first is None:
        return
    shown = next((name for name in sections if slug(name) == visit.tabs.get(scope)), first)

    def store(name: str) -> None:
        visit.tabs[scope] = "" if name == first else slug(name)

    arguments = widgets.bound(("tabs", list(sections)), shown, store)
    del arguments["persist_state"]  # tabs do not take it, and every run tells the browser which is open
    drawn = st.tabs(list(sections), **arguments)
    for (name, section), tab in zip(sections.items(), drawn, strict=True):
        if tab.open:
            with tab:
                if name in controls:
                    controls[name]()
                draw(guarded(section), name)


def _heading(title: str) -> None:
    if title:
        st.subheader(escape(title), anchor=False)


def _cards(block: Cards) -> None:
    with st.container(horizontal=True):
        for card in block.cards:
            with st.container(border=True, gap=None, width="stretch"):
                st.metric(control_name(card.title), escape(card.value), help=escape(card.help))
                st.caption(escape(card.detail))


def _table(block: Table) -> None:
    with st.expander(control_name(block.title)) if block.is_folded else nullcontext():
        if not block.is_folded:
            _heading(block.title)
        st.html(table_html(block))
        if help := table_help(block):
            st.caption(escape(help))


def _text(block: Text, key: str) -> None:
    text = escape(block.text)
    if block.kind == "lead":
        st.container(key=f"lead-{key}").markdown(text)
    elif block.kind == "heading":
        _heading(block.text)
    elif block.kind == "code":
        st.code(
            block.text,
            language=None,
            wrap_lines=True,
            height=320 if block.text.count("\n") > _MOST_LINES else "content",
        )
        if block.file:
            name, text = file_name(current().dataset, block.file), f"{block.text}\n"
            download_button("Download this text", lambda: text, name, "text/plain", key=f"{key}-file")
    else:
        write = {"small": st.caption, "warning": st.warning, "refusal": st.info}.get(block.kind, st.markdown)
        write(f"{_ICONS.get(block.kind, '')} {text}".strip())  # type: ignore[operator]
    if offer := block.offer:
        act = partial(current().go_to, offer.page) if offer.page else current().change
        widgets.button(
            control_name(offer.words),
            partial(act, **offer.changes),
            key=f"{key}-offer",
            type="primary",
        )
    if block.page:
        st.page_link(
            page(block.page), label=f"Go to {MENU[block.page].title}", icon=":material/arrow_forward:"
        )
