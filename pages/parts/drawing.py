"""Drawing a view's blocks. All text is escaped, or goes to an element that shows it as it is."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial

import streamlit as st

from core.charts.images import png, svg
from core.export.html import TABLE_STYLE, table_help, table_html
from core.reading.values.vocabulary import slug
from core.views.blocks import Block, Cards, Chart, Section, Table, Text, guarded

from .navigation import TITLES, page

_ICONS = {
    "passed": ":green[:material/check_circle:]",
    "failed": ":orange[:material/warning:]",
    "untested": ":gray[:material/help:]",
}
STYLE = f"""<style>{TABLE_STYLE}
[data-testid="stMainBlockContainer"] {{ max-width: 68rem; padding-top: 4.2rem; }}
[data-testid="stCaptionContainer"] {{ opacity: .8; }}
[class*="st-key-lead"] p {{ font-size: 1.3rem; line-height: 1.4; }}
.st-key-published .ts-table {{ max-height: none; }}
[class*="st-key-preview"] {{ flex-wrap: nowrap; overflow-x: auto; padding-bottom: .5rem; }}
[data-testid="stMainBlockContainer"]:has([class*="st-key-preview"]) {{ max-width: 90rem; }}
[class*="st-key-preview"] input {{ font-size: .8rem; }}
[class*="st-key-preview"] > * {{ flex: none; }}
[class*="st-key-choices"] button p {{ text-align: left; }}
.ts-cells div {{ padding: .1rem .5rem; font-size: .875rem; height: 1.6rem;
  white-space: nowrap; overflow: hidden; text-overflow: ellipsis; border-bottom: 1px solid #8884; }}
.ts-cells div:first-child {{ font-weight: 600; background: #8882; }}
.ts-cells.unused {{ opacity: .55; }}
.st-key-narrow {{ display: none; }}
@media (max-width: 768px) {{ .st-key-narrow {{ display: flex; }} }}
</style>"""


def escape(text: str) -> str:
    """Text that Markdown shows as it is."""
    # Streamlit finds links, emoji and arrows after unescaping, so an invisible joiner breaks those up.
    joined = re.sub(r"(?i)(:(?=\S)|@|www(?=\.)|[<>-](?=[=>-]))", "\\1\u2060", text.strip())
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", joined).replace("\n", "  \n")


def title_of(label: str) -> str:
    words = {"tag_a": "First tag", "tag_b": "Second tag"}.get(label, label.replace("_", " ").strip() or label)
    return words[:1].upper() + words[1:]


def draw(blocks: Iterable[Block], scope: str) -> None:
    for place, block in enumerate(blocks):
        key = f"{slug(scope)}-{place}"
        if isinstance(block, Cards):
            _cards(block)
        elif isinstance(block, Table):
            _heading(block.title)
            st.html(table_html(block))
            if help := table_help(block):
                st.caption(escape(help))
        elif isinstance(block, Chart):
            _chart(block, key)
        else:
            _text(block, key)


def tabs(sections: Mapping[str, Section], scope: str, controls: Mapping[str, Callable[[], None]]) -> None:
    """Only the open tab is computed."""
    for (name, section), tab in zip(
        sections.items(), st.tabs(list(sections), key=f"tabs-{scope}", on_change="rerun"), strict=True
    ):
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
            with st.container(border=True, gap=None, height="stretch", width=290):
                st.metric(escape(card.title), escape(card.value), help=escape(card.help))
                st.caption(escape(card.detail))


def _chart(block: Chart, key: str) -> None:
    _heading(block.title)
    st.vega_lite_chart(
        spec=block.spec | {"padding": {"top": 18, "right": 12}}, width="stretch", alt=block.title
    )
    with st.container(horizontal=True, vertical_alignment="top"):
        st.caption(escape(block.help), width="stretch")
        buttons = st.container(horizontal=True, width="content")
        for kind, render, mime in (("PNG", png, "image/png"), ("SVG", svg, "image/svg+xml")):
            picture, name = (
                partial(render, block.spec, block.title),
                f"{slug(block.title)[:60]}.{kind.lower()}",
            )
            buttons.download_button(
                kind,
                picture,
                name,
                mime,
                f"{key}-{kind}",
                on_click="ignore",
                type="tertiary",
                icon=":material/download:",
            )


def _text(block: Text, key: str) -> None:
    text = escape(block.text)
    if block.kind == "lead":
        st.container(key=f"lead-{key}").markdown(text)
    elif block.kind == "heading":
        _heading(block.text)
    elif block.kind == "code":
        st.code(block.text, language=None, wrap_lines=True)
    else:
        write = {"small": st.caption, "warning": st.warning, "refusal": st.info}.get(block.kind, st.markdown)
        write(f"{_ICONS.get(block.kind, '')} {text}".strip())  # type: ignore[operator]
    if block.page:
        st.page_link(page(block.page), label=f"Go to {TITLES[block.page]}", icon=":material/arrow_forward:")
