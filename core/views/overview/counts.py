"""The animals in view on Overview, and their sums by any columns."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from ...analysis import Analysis
from ...common import Array, Refusal
from ...table import labels
from ...table.calendar import CAUGHT, RELEASED, Calendar, DatedCounts, as_day, date_label, not_among, undated
from ...table.returns import TIMES
from ...table.selection import find_label
from ...table.summing import alike

_MOST_VALUES = 12  # a numeric column with more is cut at its quartiles
_OUTCOMES = {
    "both": ["both"],
    "one": ["one", "only_a", "only_b"],
    "single": ["single", "single_a", "single_b"],
}


def filtered(analysis: Analysis) -> Calendar:
    """The animals that pass the filters. A table with no dates gives a calendar with every day unknown."""
    dataset = analysis.dataset

    def compute() -> Calendar:
        known = [*columns(analysis), *TIMES]
        where = [(_exactly(known, name), values) for name, values in analysis.settings.where]
        return (dataset.calendar or undated(dataset.returns)).where(where)

    return analysis.memo.get((dataset.calendar, dataset.returns.digest, analysis.settings.where), compute)


def in_view(analysis: Analysis) -> Calendar:
    """Narrowed to the chosen dates too: the animals released then, or else those that came back then."""
    calendar, dates = filtered(analysis), analysis.settings.dates
    if not dates or not analysis.dataset.calendar:
        return calendar

    def compute() -> Calendar:
        if has_releases_in_dates(analysis):
            return Calendar(*(_between(part, RELEASED, *dates) for part in calendar.parts.values()))
        releases, *sightings = calendar.parts.values()
        before = releases.take(~(releases.numbers[RELEASED] > as_day(dates[1])))
        return Calendar(before, *(_between(part, CAUGHT, *dates) for part in sightings))

    return analysis.memo.get((calendar, dates), compute)


def has_releases_in_dates(analysis: Analysis) -> bool:
    dates = analysis.settings.dates
    return bool(dates and len(_between(filtered(analysis).releases, RELEASED, *dates)))


def _between(part: DatedCounts, key: str, first: date, last: date) -> DatedCounts:
    return part.take((part.numbers[key] >= as_day(first)) & (part.numbers[key] <= as_day(last)))


def columns(analysis: Analysis) -> list[str]:
    """The kept columns, and then those that the dates give."""
    dataset = analysis.dataset
    own = list(dataset.calendar.returns.labels) if dataset.calendar else dataset.returns.labels
    dated = dataset.calendar.date_values if dataset.calendar else {}
    return [*own, *(name for name in not_among(own) if name in dated)]


def _exactly(known: Sequence[str], name: str) -> str:
    """A column's own name, from one that may be spelt in another way."""
    if (kind := date_label(name)) and name.casefold() not in map(str.casefold, known):
        name = next((other for other in known if date_label(other) == kind), name)
    return find_label(known, name)


def sums_by(analysis: Analysis, names: Sequence[str]) -> pd.DataFrame:
    """`released`, `returned`, `both`, `one` and `single` in view, indexed by the columns' values.

    A column that describes the return has all the releases of its row's other column.
    """
    calendar = in_view(analysis)
    names = [_exactly(columns(analysis), name) for name in names]
    return analysis.memo.get((calendar, "sums", *names), lambda: _sums_by(calendar, list(names)))


def _sums_by(calendar: Calendar, names: list[str]) -> pd.DataFrame:
    counts = {name: calendar.returns.count(of) for name, of in _OUTCOMES.items()}
    released = _summed(calendar.releases, names, released=calendar.releases.count())
    returned = _summed(calendar.returns, names, returned=calendar.returns.count(), **counts)
    early, ranks = [place for place in range(len(names)) if place in released], {}
    for place, name in enumerate(names):
        parts = [frame for frame in (released, returned) if place in frame]
        classes = _classes(name, [value for frame in parts for value in frame[place]])
        ranks[place] = {value: rank for rank, value in enumerate(dict.fromkeys(classes.values()))}
        for frame in parts:
            frame[place] = frame[place].map(classes).astype(object)
    released, returned = (_by_class(frame, len(names)) for frame in (released, returned))
    table = returned.merge(released, "outer", early) if early else returned.merge(released, "cross")
    table = table.fillna(dict.fromkeys(["returned", *counts], 0.0) | dict.fromkeys(ranks, "–"))
    if not names:
        return table
    table = table[table["released"].notna() | (table["returned"] > 0)]
    table = table.sort_values(list(ranks), key=lambda column: column.map(ranks[column.name]))
    return table.set_index(list(ranks)).rename_axis(names)


def _summed(part: DatedCounts, names: list[str], **counts: Array) -> pd.DataFrame:
    """The columns are named by their places among the `names`, which can be any text."""
    keys = {place: values for place, name in enumerate(names) if (values := part.values(name)) is not None}
    group, member = alike(keys.values(), len(part))
    size = len(member) if keys else 1
    found = {place: pd.Series(cells[member], dtype=object) for place, cells in keys.items()}
    return pd.DataFrame(found | {name: np.bincount(group, cells, size) for name, cells in counts.items()})


def _by_class(frame: pd.DataFrame, places: int) -> pd.DataFrame:
    """Releases that are not known stay so."""
    keys = [place for place in range(places) if place in frame]
    if not keys:
        return frame
    return known_sums(frame.drop(columns=keys), [frame[key] for key in keys]).reset_index()


def known_sums(numbers: pd.DataFrame, keys: list[Array | pd.Series]) -> pd.DataFrame:
    """Each group's sums. A sum with an unknown term is unknown, which pandas 2 has no option for.

    >>> known_sums(pd.DataFrame({"released": [1, 2, 3, None]}), [np.array([7, 7, 8, 8])])["released"].tolist()
    [3.0, nan]
    """
    return numbers.groupby(keys).sum().mask(numbers.isna().groupby(keys).any())


def _classes(name: str, values: list[str]) -> dict[str, str]:
    """The class of each value, in order. Only a numeric column with many values is cut."""
    sizes = labels.sizes(set(values)) if len(set(values)) > _MOST_VALUES and not date_label(name) else []
    tops = sorted({sizes[len(sizes) * quarter // 4] for quarter in (1, 2, 3)}) if sizes else []
    return labels.classes(name, values, [(name, tops)])


def require_returns(calendar: Calendar) -> None:
    if not len(calendar.returns):
        raise Refusal("No animal in view has come back.")
