"""The controls for which rows are used and how they are compared."""

import math
from dataclasses import replace
from functools import partial

import streamlit as st

from core.common import Refusal, plain
from core.settings import LIMITS
from core.sources.samples import papers_grouping
from core.table import labels
from core.table.selection import MOST_GROUPS, kept_rows
from core.views.text.wording import title_of

from .. import widgets
from ..escaping import control_name
from ..state.visit import Visit

_LEVELS = (0.8, 0.9, 0.95, 0.99)


def label_values(visit: Visit) -> dict[str, list[str]]:
    """Those of the table's labels, and of the labels that its dates give."""
    returns = visit.dataset.returns
    own = visit.memo.get(
        (returns.digest, "labels"),
        lambda: {name: labels.ordered(returns.frame[name].unique()) for name in returns.labels},
    )
    return own | visit.dataset.date_values


def filters(visit: Visit) -> None:
    values, where = label_values(visit), dict(visit.settings.where)
    shown = {
        name: distinct
        for name, distinct in values.items()
        if 1 < len(distinct) <= MOST_GROUPS or name in where
    }

    def store(name: str, chosen: tuple[str, ...]) -> None:
        before = visit.settings
        wanted = tuple((label, kept) for label, kept in (dict(before.where) | {name: chosen}).items() if kept)
        if not kept_rows(visit.dataset.table_with(dict(wanted)), wanted).any():
            wanted = ((name, chosen),)  # the other filters belong to rows that this one has left behind
        after = replace(before, where=wanted, group=None)
        visit.adopt(
            papers_grouping(visit.key, after) if before == papers_grouping(visit.key, before) else after
        )

    if shown:
        if where:
            st.session_state["has-filters"] = True  # and it stays so, or it would shut under the pointer
        with st.expander("Filter", expanded="has-filters" in st.session_state):
            for name, distinct in shown.items():
                options = {value: value for value in distinct}
                widgets.pick(
                    control_name(title_of(name)),
                    where.get(name, ()),
                    partial(store, name),
                    options,
                    placeholder="All",
                    scope="filter",
                )


def pooling(visit: Visit) -> None:
    """The way back from pooling, which the page itself offers where the data need it."""
    if visit.settings.pool_singles and not visit.settings.doubles_only:
        widgets.toggle("Pool single- and double-tagged rows", *widgets.setting("pool_singles"))


def compare(visit: Visit) -> None:
    values = label_values(visit)
    if options := {name: title_of(name) for name, distinct in values.items() if len(distinct) > 1}:

        def store(chosen: tuple[str, ...]) -> None:
            visit.change(by=chosen, group=None, cut=with_first_cuts(visit, chosen))
            # A column with a curve for each value can have no loss ratios or random effect as well.
            adjust = tuple(name for name in visit.settings.adjust if name not in chosen)
            visit.change(adjust=adjust, vary=None if visit.settings.vary in chosen else visit.settings.vary)

        widgets.pick("Compare by", visit.settings.by, store, options, placeholder="Nothing", max_selections=3)
    for name in visit.settings.by:
        classes(visit, name)


def with_first_cuts(visit: Visit, chosen: tuple[str, ...]) -> labels.Cuts:
    """The class limits, with a numeric label of many values cut at its middle."""
    values = {name: label_values(visit).get(name, []) for name in chosen}
    return labels.with_first_cuts(visit.settings.cut, values)


def classes(visit: Visit, name: str, scope: str = "") -> None:
    """Cutting a numeric label into classes: a slider for two or three, typed limits for any number."""
    sizes = [round(size, 4) for size in labels.sizes(label_values(visit).get(name, []))]
    if len(set(sizes)) < 3:
        return
    sizes, cuts, title = sorted(set(sizes)), dict(visit.settings.cut).get(name, ()), title_of(name)

    def store(limits: tuple[float, ...]) -> None:
        others = dict(visit.settings.cut) | {name: limits}
        visit.change(cut=tuple(pair for pair in others.items() if pair[1]), group=None)

    def slide(block: tuple[float, float]) -> None:
        low, high = block
        limits = [size for size in sizes if size < low][-1:]
        if high < max(sizes):
            limits.append(high)
        store(tuple(limits))

    # The slider shows the class under a lone limit, or the one between the first two.
    bottom, top = (-math.inf, *cuts[:2])[-2:] if cuts else (-math.inf, math.inf)
    inside = [size for size in sizes if bottom < size <= top] or sizes
    block = (inside[0], inside[-1])
    help = (
        "The values between the handles form one group, and those on each side another. With the whole "
        "range, each value stands alone."
    )
    if len(cuts) < 3:
        arguments = widgets.bound((name, sizes, scope), block, slide)
        label = control_name(f"{title}: group these together")
        st.select_slider(label, sizes, block, plain, help=help, **arguments)
    text, help = ", ".join(map(plain, cuts)), "Each limit is the top of a class."
    label = control_name(f"{title}: class limits{scope}")
    widgets.typed(
        label,
        text,
        lambda typed: store(LIMITS.parse(typed) if typed else ()),
        LIMITS.expected,
        help=help,
        placeholder="60, 70",
    )


def group(visit: Visit) -> None:
    """Which group of the fit the charts and corrections are about."""
    try:
        names = [tally.name or "" for tally in visit.analysis.fit().tallies]
    except Refusal:
        return
    if visit.settings.by and visit.settings.group not in (None, *names):
        visit.change(group=None)
    if len(names) > 1:
        chosen, store = widgets.setting("group")
        widgets.choose("Group to show", chosen or names[0], store, {name: name for name in names})


def more(visit: Visit) -> None:
    """The confidence level and the time offset."""
    level, store = widgets.setting("level")
    widgets.choose(
        "Confidence level",
        level,
        store,
        {x: f"{x * 100:g}%" for x in sorted({*_LEVELS, level})},
        help="How often such an interval holds the true value.",
    )
    offset, store = widgets.setting("offset")
    if not (offset or visit.analysis.with_settings(by=()).has_times):
        return
    help = (
        "Added to every time at liberty, for example to move whole years to mid-season. A time below 0 "
        "counts as 0."
    )
    widgets.number(
        "Time offset (years)", offset, lambda x: store(round(x or 0.0, 6)), -10.0, 10.0, 0.1, help=help
    )
