"""What stands behind one point of a chart: its period's counts, and the animals of an upload."""

import pandas as pd

from ..common import comma_joined, listing
from ..reading.convert.conversion import Conversion
from ..reading.summary.rows import recaptures_in
from ..table.calendar import Calendar
from .blocks import PeriodPoints


def counts_text(points: PeriodPoints, period: str) -> str:
    """Such as "Days 21–40: 56 with both tags and 11 with one tag."."""
    tally, periods = points
    counts = {name: values[periods.names.index(period)] for name, values in periods.counts.items()}
    outcomes = {"both": "with both tags"}
    if tally.tells_tags_apart:
        outcomes |= {f"only_{tag}": f"with only {tally.tag_name(tag)}" for tag in "ab"}
    else:
        outcomes["one"] = "with one tag"
    rarer = {"single": "single-tagged"}
    if {"single_a", "single_b"} & tally.columns:
        rarer = {f"single_{tag}": f"single-tagged with {tally.tag_name(tag)}" for tag in "ab"}
    rarer["unrecorded"] = "with no tag count"
    outcomes |= {name: words for name, words in rarer.items() if counts[name]}
    parts = [f"{counts[name]:,.0f} {words}" for name, words in outcomes.items()]
    return f"{comma_joined(tally.name, period)}: {listing(parts)}."


def animals(
    points: PeriodPoints, period: str, conversion: Conversion, calendar: Calendar | None = None
) -> pd.DataFrame:
    """The recaptures that those counts come from. Empty for a file that had counts already."""
    tally, periods = points
    rows = tally.row[periods.locate(tally.days) == periods.names.index(period)]
    added = [name for name in tally.table.labels if name not in conversion.returns.labels]
    values = {name: calendar.returns.values(name) for name in added} if calendar else {}
    more = {name: cells for name, cells in values.items() if cells is not None}
    return recaptures_in(conversion, tally.table.frame.iloc[rows], more)
