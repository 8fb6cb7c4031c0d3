"""Return rates and lost tags by the kept columns, and the times at liberty."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...analysis import Analysis
from ...charts import forests
from ...charts.parts import rows
from ...classical.contingency import chi_square
from ...common import Refusal, counted, listing
from ...distributions import exact_interval
from ...results import SIGNIFICANCE, p_text
from ...table.calendar import CAUGHT, RELEASE_YEAR, RELEASED, DatedCounts, date_label
from ...table.intervals import with_intervals
from ...table.returns import TIMES, middle_days
from ..blocks import Blocks, Chart, Field, Offer, Table, Text
from ..reading import returns_chart
from ..text import wording
from ..text.wording import title_of
from .counts import columns, in_view, require_returns, sums_by

RATES, TIMES_AT_LIBERTY, LOSSES = "Return rates", "Times at liberty", "Tags lost"
_MOST_ROWS = 500
_MOST_DRAWN = 25  # values of one column


def tabulated(analysis: Analysis) -> tuple[str, ...]:
    """The user's columns, or else the year of release, or else the first that has several values."""
    if chosen := analysis.settings.tabulate:
        return chosen
    names = sorted(columns(analysis), key=lambda name: date_label(name) != RELEASE_YEAR)
    return next(((name,) for name in names if len(sums_by(analysis, [name])) > 1), ())


def _share(events: float, trials: float, level: float) -> list[float]:
    """With its exact limits. NaN where the trials are not known."""
    is_known = trials >= max(events, 1)
    return [events / trials, *exact_interval(events, trials, level)] if is_known else [np.nan] * 3


def rates(analysis: Analysis) -> Blocks:
    names, level = tabulated(analysis), analysis.settings.level
    if len(names) > 2:
        raise Refusal("The table can have one column or two. Give fewer.")
    table, whole = sums_by(analysis, names), sums_by(analysis, [])
    keys = [list(key) if names[1:] else [key] for key in table.index[:_MOST_ROWS]] if names else []
    lines = list(zip(keys, table.itertuples(), strict=False))
    lines.append((["All", ""][: len(names)], next(whole.itertuples())))
    fields = [Field(title_of(name)) for name in names]
    fields += [Field("Released", "count"), Field("Returned", "count"), Field("Per cent returned", "share")]
    fields += wording.limit_fields(level, "share")
    fields += [Field(title, "count") for title in ("Both tags", "One tag of two", "Single-tagged")]
    cells = [
        [*key, n.released, n.returned, *_share(n.returned, n.released, level), n.both, n.one, n.single]
        for key, n in lines
    ]
    notes = ["The limits are exact binomial ones. Later releases have had less time to come back."]
    releases = in_view(analysis).releases.take(np.arange(0))
    if late := [wording.label_name(n) for n in table.index.names if n and releases.values(n) is None]:
        notes.append(f"Releases cannot be split by {listing(late)}, so each value is set against them all.")
    if len(table) > _MOST_ROWS:
        notes.append(f"These are the first {_MOST_ROWS} of {len(table):,} rows.")
    shown, has_releases = Table(RATES, fields, cells, " ".join(notes)), bool((table["released"] > 0).any())
    for spec in fields[len(names) : len(names) + 5]:
        shown = shown.keeping(spec.title, has_releases or spec.title == "Returned")
    yield shown if has_releases else replace(shown, help="")


def _frame(part: DatedCounts) -> pd.DataFrame:
    numbers = {name: cells for name, cells in part.numbers.items() if name not in (RELEASED, CAUGHT)}
    marks = {name: cells for name, cells in part.labels.items() if name == "tag_b"}
    return pd.DataFrame(numbers, dtype=float).assign(**marks)


def outcomes_chart(analysis: Analysis) -> Chart:
    """The returns by their time at liberty, if they have one, and by what remained."""
    calendar = in_view(analysis)
    require_returns(calendar)
    frame = _frame(calendar.returns)
    frame = with_intervals(frame, _frame(calendar.intervals)) if len(calendar.intervals) else frame
    if frame.filter(TIMES).empty:
        return Chart("Returns by what remained", returns_chart(frame) | {"height": 200})
    return Chart("Returns by time at liberty", returns_chart(frame) | {"height": 340})


def times(analysis: Analysis) -> Blocks:
    returns = in_view(analysis).returns
    if not set(TIMES) & set(returns.numbers):
        raise Refusal("These data have no times at liberty.")
    yield outcomes_chart(analysis)
    days = middle_days(_frame(returns))
    order = np.argsort(days)
    so_far = np.cumsum(returns.count()[order])
    median = days[order][np.searchsorted(so_far, so_far[-1] / 2)]
    yield Text(f"The median time at liberty is {counted(median, 'day')}, and the longest {days.max():,.0f}.")


def losses(analysis: Analysis) -> Blocks:
    level, whole = analysis.settings.level, sums_by(analysis, []).iloc[0]
    if not (doubles := whole["both"] + whole["one"]):
        raise Refusal("No double-tagged animal in view came back with a count of its tags.")
    share, low, high = map(wording.about_share, _share(whole["one"], doubles, level))
    yield Text(
        f"Of {counted(doubles, 'double-tagged return')}, {whole['one']:,.0f} had lost a tag: {share} "
        f"({wording.percent(level)} interval {low} to {high}). That is a share of animals, and no shedding "
        "rate: those that were out for longer have lost more."
    )
    tables = _of_doubles(analysis)
    tests = {name: chi_square(name, table[["both", "one"]].to_numpy()) for name, table in tables.items()}
    p_values = {name: test.p if test else 1.0 for name, test in tests.items()}
    for name in sorted(tables, key=p_values.__getitem__):
        if p_values[name] < SIGNIFICANCE / len(tables):  # the columns share the 5% of false alarms
            yield _stands_out(name, p_values[name])
        yield _losses_by(name, tables[name], level)


def _of_doubles(analysis: Analysis) -> dict[str, pd.DataFrame]:
    """For each kept column, and the release year, its values that have double-tagged returns."""
    kept = in_view(analysis).returns.labels
    tables = {name: sums_by(analysis, [name]) for name in columns(analysis) if name in (*kept, RELEASE_YEAR)}
    tables = {name: table[table["both"] + table["one"] > 0] for name, table in tables.items()}
    return {name: table for name, table in tables.items() if len(table) > 1}


def _stands_out(name: str, p: float) -> Text:
    text = (
        f"The share that had lost a tag differs by {wording.label_name(name)} ({p_text(p)}). Bluefin's "
        "comparison allows for the time at liberty."
    )
    offer = Offer(f"Compare by {wording.label_name(name)}", {"by": (name,)}, "bluefin")
    return Text(text, "warning", offer=offer)


def _losses_by(name: str, table: pd.DataFrame, level: float) -> Chart | Table:
    title, doubles = f"Tags lost, by {wording.label_name(name)}", table["both"] + table["one"]
    shares = np.array([_share(lost, n, level) for lost, n in zip(table["one"], doubles, strict=True)])
    if len(table) > _MOST_DRAWN:
        fields = [
            Field(title_of(name)),
            Field("Double-tagged returns", "count"),
            Field("Lost a tag", "share"),
        ]
        lines = [[*pair, *share] for pair, share in zip(doubles.items(), shares, strict=True)]
        return Table(title, fields + wording.limit_fields(level, "share"), lines[:_MOST_ROWS], is_folded=True)
    names = [f"{value} ({number:,.0f})" for value, number in doubles.items()]
    data = rows(series=title_of(name), name=names, x=shares[:, 0], low=shares[:, 1], high=shares[:, 2])
    spec = forests.forest(data, "Double-tagged returns that had lost a tag", share=True)
    return Chart(title, spec, f"Bars are {wording.percent(level)} intervals. The returns are in brackets.")
