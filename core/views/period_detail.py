"""What stands behind one point of a chart: its period's counts, and the animals of an upload."""

import pandas as pd

from ..common import comma_joined, listing
from ..reading.convert.conversion import Conversion
from ..reading.summary.rows import recaptures_in
from .blocks import PeriodPoints

_OUTCOMES = {
    "both": "with both tags",
    "one": "with one tag",
    "single": "single-tagged",
    "unrecorded": "with no tag count",
}


def counts_text(points: PeriodPoints, period: str) -> str:
    """Such as "Days 21–40: 56 with both tags and 11 with one tag."."""
    tally, periods = points
    counts = {name: values[periods.names.index(period)] for name, values in periods.counts.items()}
    outcomes = dict(_OUTCOMES)
    if tally.tells_tags_apart:
        split = {f"only_{tag}": f"with only {tally.tag_name(tag)}" for tag in "ab"}
        outcomes = {"both": outcomes.pop("both"), **split, **outcomes}
        del outcomes["one"]
    parts = [
        f"{counts[name]:,.0f} {words}"
        for name, words in outcomes.items()
        if counts[name] or name not in ("single", "unrecorded")
    ]
    return f"{comma_joined(tally.name, period)}: {listing(parts)}."


def animals(points: PeriodPoints, period: str, conversion: Conversion) -> pd.DataFrame:
    """The recaptures that those counts come from. Empty for a file that had counts already."""
    tally, periods = points
    return recaptures_in(conversion, tally.row[periods.locate(tally.days) == periods.names.index(period)])
