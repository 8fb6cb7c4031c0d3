"""The frame of every page: the sidebar, the answer, the main chart with its controls, and the tabs."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from functools import partial
from itertools import chain

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.common import Refusal
from core.table.calendar import date_label
from core.views.blocks import Block, Chart, Text, View, guarded
from core.views.pages import MENU, PAGES
from core.views.text.wording import label_name

from . import widgets
from .controls import selection
from .escaping import escape
from .navigation import guard, page
from .render import downloads, figures
from .render.blocks import STYLE, draw, tabs
from .render.progress import Bar
from .state import address, tab_storage
from .state.visit import PAGE_SAMPLE, Visit, current
from .upload import account, review, source
from .upload.form import label_picker

Controls = Callable[[Visit], None]
_INSTEAD = {"fit": "yellowfin", "apply": "fit"}  # where to go when a page can give no answer


def begin(name: str) -> Visit:
    """Every page's first step: restore the visit, follow its address, and read any new upload."""
    guard()
    visit = current()
    visit.arrive(name)
    st.html(STYLE)
    with st.container(key="tab-memory"):
        tab_storage.recall(visit)
        address.follow(visit)
    with st.container():  # or its progress bar would move what follows, and leave a stale copy at work
        source.read_attempt(visit)
    with st.container(key="tab-memory-kept"):
        tab_storage.keep(visit)
    target, visit.next_page = visit.next_page, None
    if target in PAGES and target != name:
        st.switch_page(page(target))
    return visit


def require_data(visit: Visit) -> None:
    """Stop the page, with the reason, unless there are data to show."""
    with st.container():
        if review.pending(visit):
            st.stop()
        try:
            if visit.link_problem:
                raise Refusal(visit.link_problem)
            address.write(visit)
        except Refusal as why:
            with st.container(key="problem" if visit.recalled else "not-yet"):
                st.error(escape(str(why)))
                widgets.button("Show the sample", partial(source.switch, visit, PAGE_SAMPLE))
            st.stop()
        if visit.notice:
            st.info(escape(visit.notice))


def analysis_page(
    name: str,
    sidebar: Controls,
    beside_chart: Controls,
    in_tabs: Mapping[str, Controls] | None = None,
    further_down: Controls | None = None,
) -> None:
    """Draw the page that `core.views.pages` declares under `name`.

    The other arguments draw its controls: in the sidebar, beside the main chart, at the top of the tab with
    each title, and under the head.
    """
    visit = begin(name)
    with st.sidebar:
        source.selector(visit)
        source.uploader(visit)
    top = st.container(horizontal=True, vertical_alignment="center")
    words = top.container(gap="xsmall", width="stretch", key="heading")
    words.title(MENU[name].title, anchor=False)
    require_data(visit)
    dataset = visit.dataset
    words.caption(
        f"**{escape(dataset.name)}**: {escape(str(dataset.reading.account))} {escape(_filtered(visit))}"
    )
    with top:
        downloads.toolbar(visit)
    if MENU[name].needs_doubles and dataset.returns.has_single_tags_only:  # no control could help
        draw(PAGES[name].view(visit.analysis).head(), "head")
        return
    bar = Bar()
    _work_ahead(visit, bar)
    with _or_reset(visit), st.sidebar:
        if visit.upload and not visit.attempt:
            label_picker(visit, visit.upload)
        selection.filters(visit)
        sidebar(visit)
        selection.pooling(visit)
        visit.analysis.selection  # noqa: B018 - refuses a filter or label that the data do not have

    def content() -> View:
        """Made when it is needed, since a control can still put a setting right."""
        return PAGES[name].view(replace(visit.analysis, progress=bar))

    blocks = guarded(lambda: content().head(), _INSTEAD.get(name))
    blocks = _first_screen(visit, blocks, beside_chart, bar)
    st.container(key="narrow").caption("For the data, the settings and the other pages, press » at the top.")
    with st.container():
        draw(blocks, "rest")
        if further_down:
            further_down(visit)
        # The reader's notes are mostly about the fit.
        is_folded = not MENU[name].fits_model and dataset.reading.remarks
        with st.expander("Notes on how the file was read") if is_folded else nullcontext():
            account.notes(visit, dataset, visit.upload)
        if visit.in_view:
            st.page_link(page("start"), label="See or change how the file was read", icon=":material/table:")
    tabs(
        content().sections,
        name,
        {tab: partial(draw_controls, visit) for tab, draw_controls in (in_tabs or {}).items()},
    )
    bar.clear()


def _first_screen(visit: Visit, blocks: Iterator[Block], beside_chart: Controls, bar: Bar) -> Iterator[Block]:
    """Draws the blocks up to the first chart and any straight after it, and gives the rest.

    The controls keep their place whatever those blocks are.
    """
    answer = st.container(key="answer", gap="xsmall")
    picture, side = st.columns([5, 2], gap="medium")
    with _or_reset(visit), side, st.container(gap="xsmall"):
        beside_chart(visit)
    waiting: list[DeltaGenerator] = []  # the place of a first estimate, which the headline then takes

    def show_estimate() -> None:
        if text := visit.declared.first_estimate(visit.analysis):
            waiting.append(answer.empty())
            with waiting[0].container():
                draw([Text(text, "lead")], "first-estimate")

    bar.meanwhile, has_chart, before_lead = show_estimate, False, 0
    for place, block in enumerate(blocks):
        kind = getattr(block, "kind", None)
        before_lead += kind == "warning" and place == before_lead  # it must be read first
        is_answer = place < before_lead or (kind in ("lead", "plain") and place < before_lead + 2)
        taken = waiting.pop().empty() if waiting else None
        if place >= before_lead:
            bar.meanwhile = None
        if isinstance(block, Chart):
            with picture:
                figures.chart(block, f"main-{place}" if has_chart else "main", titled=has_chart)
            has_chart = True
        elif has_chart:
            return chain([block], blocks)
        else:
            with (taken or answer).container() if is_answer else picture:
                draw([block], f"head-{place}")
    return blocks


@contextmanager
def _or_reset(visit: Visit) -> Iterator[None]:
    """Shows a refusal from the controls, with a button that resets the settings behind it."""
    try:
        yield
    except Refusal as why:
        st.error(escape(str(why)))
        widgets.button("Reset the settings", partial(visit.forget, visit.key))
        st.stop()


def _filtered(visit: Visit) -> str:
    kept = "; ".join(
        (f"{label_name(name)} " if date_label(name) else "") + ", ".join(values)
        for name, values in visit.settings.where
    )
    return f"Filtered to: {kept}." if kept else ""


def _work_ahead(visit: Visit, bar: Bar) -> None:
    """Fit the model under a progress bar. The controls need the fit, and would wait for it with no bar."""
    if PAGES[visit.page].family == PAGES["fit"].family and not visit.declared.in_use(visit.settings).shedding:
        with suppress(Refusal):  # the view says why
            replace(visit.analysis, progress=bar).fit()
