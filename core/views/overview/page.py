"""What the Overview page says."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from ...analysis import Analysis
from ...common import Refusal, counted
from ...distributions import exact_interval
from ...results import Estimate
from ...table.calendar import (
    CAUGHT,
    RECOVERY_YEAR,
    RELEASE_YEAR,
    RELEASED,
    Calendar,
    DatedCounts,
    as_day,
    spelt,
)
from ...table.intervals import TO_NONE, WATCHED
from ...table.returns import PERMANENT_MARK
from ..blocks import Blocks, Offer, Text, View, guarded
from ..text import wording
from . import matrix, oddities, tables, timeline
from .counts import has_releases_in_dates, in_view

RETURNS_TABLE = "Returns table"
_METHOD = (
    "No model is fitted. A return is an animal's first recapture with a tag. Intervals are Clopper and "
    "Pearson's. A column stands out if Pearson's χ² of both tags against one has p under 0.05, divided by "
    "the number of columns. Four things count as odd: a share double-tagged that changes between years, a "
    "cohort with no return where several were to be expected, a pile of returns on one date, and a kept "
    "column that differs between release and recapture for a few animals."
)


def view(analysis: Analysis) -> View:
    sections: dict[str, Callable[[Analysis], Blocks]] = {
        tables.RATES: tables.rates,
        matrix.TITLE: partial(matrix.section, with_chart=timeline.has_dates(analysis)),
        tables.TIMES_AT_LIBERTY: tables.times,
        tables.LOSSES: tables.losses,
        RETURNS_TABLE: _returns_table,
        "Method": lambda _: iter([Text(_METHOD)]),
    }
    return View.of(analysis, _head, sections)


def _head(analysis: Analysis) -> Blocks:
    calendar = in_view(analysis)
    yield from analysis.memo.get(
        (calendar, "summary", analysis.settings.level),
        lambda: [_lead(analysis), *_details(analysis, calendar)],
    )
    if timeline.has_dates(analysis):
        yield timeline.chart(analysis)
        yield timeline.table(analysis)
    else:
        yield from guarded(partial(_without_dates, analysis))
    yield from oddities.section(analysis)


def _without_dates(analysis: Analysis) -> Blocks:
    chart = None
    with suppress(Refusal):  # there are no years either
        chart = matrix.chart(analysis)
    yield chart or tables.outcomes_chart(analysis)
    yield Text("These data have no dates, so there is no chart of the calendar.", "small")


def _when(part: DatedCounts, kind: str) -> str:
    """Such as " from 3 May 2021 to 9 June 2023", or " in 1991"; empty where the rows do not say."""
    days = part.numbers[RELEASED if kind == RELEASE_YEAR else CAUGHT]
    is_dated = not np.isnan(days).all()
    values = days if is_dated else matrix.years_of(part, kind)
    if np.isnan(values).all():
        return ""
    first, last = (spelt(end) if is_dated else f"{end:.0f}" for end in (np.nanmin(values), np.nanmax(values)))
    return f" from {first} to {last}" if first != last else f" {'on' if is_dated else 'in'} {first}"


def _lead(analysis: Analysis) -> Text:
    calendar = in_view(analysis)
    released, returned = calendar.releases.count().sum(), calendar.returns.count().sum()
    quotes = [Estimate(None, None, "returned", returned)]
    if not released >= max(returned, 1):
        if WATCHED in calendar.intervals.numbers:
            return Text(f"The trial followed {counted(returned, 'animal')}.", "lead", quotes=quotes)
        text = f"{counted(returned, 'animal')} came back{_when(calendar.returns, RECOVERY_YEAR)}."
        return Text(f"{text} The data do not give all the numbers released.", "lead", quotes=quotes)
    limits = exact_interval(returned, released, analysis.settings.level)
    quotes += [Estimate(None, None, "released", released)]
    quotes += [Estimate(None, None, "share_returned", returned / released, None, *limits)]
    then = " in the chosen dates" if narrowing(analysis) and not has_releases_in_dates(analysis) else ""
    text = (
        f"{counted(released, 'animal')} {'was' if released == 1 else 'were'} released"
        f"{_when(calendar.releases, RELEASE_YEAR)}, and {returned:,.0f} came back{then} "
        f"({wording.about_share(returned / released)})."
    )
    return Text(text, "lead", quotes=quotes)


def _details(analysis: Analysis, calendar: Calendar) -> list[Text]:
    released, doubles = calendar.releases.count().sum(), calendar.releases.count(["released_double"]).sum()
    sentences = []
    if released > 0 and PERMANENT_MARK not in analysis.selection.whole.tag_names["b"]:
        mix = f"{doubles:,.0f} had two tags and {released - doubles:,.0f} one."
        sentences.append({0: "All had one tag.", released: "All had two tags."}.get(doubles, mix))
    if when := _when(calendar.returns, RECOVERY_YEAR if released > 0 else RELEASE_YEAR):
        sentences.append(f"The returns came{when}." if released > 0 else f"They were released{when}.")
    if bare := calendar.intervals.count(TO_NONE).sum():
        sentences.append(f"{counted(bare, 'animal')} had no tag left in the end.")
    if later := calendar.later.count().sum():
        sentences.append(f"The file has {counted(later, 'other sighting')}.")
    if any(calendar.releases.values(name) is None for name, _ in analysis.settings.where):
        sentences.append("Only the returns that pass the filters are counted, against all their releases.")
    return [Text(" ".join(sentences))] if sentences else []


def narrowing(analysis: Analysis) -> Text | None:
    """What the chosen dates do to the page, and the way back."""
    if not (dates := analysis.settings.dates) or not analysis.dataset.calendar:
        return None
    first, last = (spelt(as_day(day)) for day in dates)
    text = f"the animals released from {first} to {last}, whenever they came back."
    if not has_releases_in_dates(analysis):
        text = f"the returns from {first} to {last}, since no release has such a date."
    return Text(f"Narrowed to {text}", "small", offer=Offer("Show all dates", {"dates": None}))


def _returns_table(analysis: Analysis) -> Blocks:
    text = "The returns table is what the other pages fit, before any filter."
    if analysis.dataset.returns.has_intervals:
        text += " A row holds first recaptures, for the classic pages, or intervals between checks."
    yield Text(text, "small")
