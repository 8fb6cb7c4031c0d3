"""A data set as records: a line for each animal and recapture."""

import numpy as np
import pandas as pd

from ..common import Array, Refusal, plain
from ..dataset import Dataset
from ..reading.cells import limits
from ..reading.values.vocabulary import ideas, is_personal
from ..table import records
from ..table.calendar import CAUGHT, RELEASED, Calendar, DatedCounts
from ..table.intervals import KNOWN, SINCE, WATCHED
from ..table.returns import BLANK, RELEASES, TAG_NAMES, TIMES
from .tables import as_text

_KIND_OF = {outcome: kind for kind, outcomes in RELEASES.items() for outcome in outcomes}


def why_no_records(dataset: Dataset) -> str:
    """Empty if the data set can be written as records that read back as its table."""
    if (calendar := dataset.calendar) is None:
        return "These data have no dates, and so no records. Use the cleaned table."
    if WATCHED in calendar.intervals.numbers:
        return "Records have no place for the day of each loss. Use the cleaned table."
    if len(calendar.intervals) and "animal" not in calendar.intervals.sources:
        return "Records follow each animal through its checks, and that needs the original file."
    if len(set(np.isnan(calendar.releases.count()))) > 1:
        return "Records cannot say that the releases of some cohorts are unknown. Use the cleaned table."
    if max(np.nansum(part.count()) for part in (calendar.releases, calendar.returns)) > limits.MOST_ROWS:
        return f"The records would have over {limits.MOST_ROWS:,} lines. Use the cleaned table."
    return ""


def records_csv(dataset: Dataset) -> str:
    calendar, returns = dataset.calendar, dataset.returns
    if (why_not := why_no_records(dataset)) or calendar is None:
        raise Refusal(why_not)
    lines = _lines(calendar, returns.release_labels)
    outcome = lines["outcome"].str.removesuffix("_a").str.removesuffix("_b")
    outcome = outcome.where(outcome == "single", lines["outcome"])
    columns = {
        "animal": lines["animal"] + 1,
        "release_date": _dates(lines[RELEASED]),
        "recapture_date": _dates(lines[CAUGHT]),
        "tags_given": np.where(lines["kind"] == "released_double", 2, 1),
        "tags_found": outcome.map(records.TAGS_FOUND).astype("Int64"),
        "outcome": outcome,
    }
    times = lines.filter(TIMES)[outcome.notna()]
    between = (lines[CAUGHT] - lines[RELEASED])[times.index]
    if list(times) != ["days"] or (times["days"] != between).any():
        columns |= {name: times[name].map(plain) for name in times}
    if lines["kind"].isin(["released_single_a", "released_single_b"]).any():
        for name, other in zip(records.SIDES_GIVEN, "ba", strict=True):
            columns[name] = np.where(lines["kind"] == f"released_single_{other}", "", "yes")
    if lines["known"].any():
        columns[records.KNOWN_COLUMN] = np.where(lines["known"], "yes", "no")
    for name in returns.labels:
        codes, values = pd.factorize(lines[_label(name)].fillna(BLANK))
        texts = np.array(["" if value == BLANK else as_text(value) for value in values], dtype=object)
        columns[as_text(_header(name, is_of_return=name in returns.return_labels))] = texts[codes]
    return pd.DataFrame(columns, index=lines.index).to_csv(index=False, lineterminator="\n")


def _label(name: str) -> str:
    return f"label: {name}"


def _header(label: str, *, is_of_return: bool) -> str:
    if is_of_return:
        return label + records.AT_RECAPTURE
    is_unclear = (label in records.ROLES and label not in TAG_NAMES) or is_personal(ideas(label))
    return label + records.AT_RELEASE if is_unclear else label


def _dates(days: pd.Series) -> Array:
    texts = np.nan_to_num(days).astype("int64").astype("datetime64[D]").astype(str)
    return np.where(days.isna(), "", texts)


def _lines(calendar: Calendar, release_labels: list[str]) -> pd.DataFrame:
    """Each animal, beside each of its sightings if it has any, in order of release."""
    animals = _one_each(calendar.releases, "kind")
    first, later = (_one_each(part, "outcome") for part in (calendar.returns, calendar.later))
    first["kind"] = first["outcome"].map(_KIND_OF)
    if "source" in later and animals.empty:  # with no list of releases, only sightings show an animal
        unlisted = later[~later["source"].isin(first["source"])].drop_duplicates(["source", "copy"])
        unlisted = unlisted.assign(kind=np.where(unlisted["is_double"], "released_double", "released_single"))
        first = pd.concat([first, unlisted.assign(outcome=None)], ignore_index=True)
    # Counts do not say which animal came back, so any of those that were released alike stands for it.
    keys = [*map(_label, release_labels), "kind"]
    keys += ["source"] if "source" in animals and "source" in first else []
    keys += [RELEASED] if animals[RELEASED].notna().any() else []
    for frame in animals, first:
        frame["nth"] = frame.groupby(keys, dropna=False).cumcount()
    lines = animals.filter([*keys, "nth"]).merge(first, how="outer", on=[*keys, "nth"])
    lines = lines.sort_values(RELEASED, kind="stable").assign(animal=np.arange(len(lines)), known=False)
    if "source" not in lines:
        return lines.reset_index(drop=True)
    lines["nth"] = lines.groupby("source").cumcount()
    later = later.rename(columns={"copy": "nth"})
    later = later.merge(lines[["source", "nth", "animal", "kind"]], on=["source", "nth"])
    lines = pd.concat([lines[lines["outcome"].notna() | ~lines["animal"].isin(later["animal"])], later])
    if len(checks := calendar.intervals):
        is_known = (checks.numbers[KNOWN] == 1) & np.isnan(checks.numbers[SINCE])
        lines["known"] = lines["source"].isin(checks.sources["animal"][is_known])
    else:
        lines["known"] = False
    order = ["animal", *lines.filter([CAUGHT, *TIMES])]
    return lines.sort_values(order, kind="stable").reset_index(drop=True)


def _one_each(part: DatedCounts, title: str) -> pd.DataFrame:
    """A row for each animal. Under `title` stands the name of the count that it was in."""
    names = [name for name in part.numbers if name in (*RELEASES, *_KIND_OF, *records.TAGS_FOUND)]
    counts = np.nan_to_num([part.numbers[name] for name in names]).astype(int).reshape(len(names), len(part))
    row, column = np.nonzero(counts.T)
    row, column = (np.repeat(places, counts[column, row]) for places in (row, column))
    rows = part.take(row)
    columns = {_label(name): pd.Series(cells, dtype=object) for name, cells in rows.labels.items()}
    columns |= {name: cells for name, cells in rows.numbers.items() if name not in names}
    titles = {"animal": "source", "is_double": "is_double"}
    columns |= {titles[name]: cells for name, cells in rows.sources.items() if name in titles}
    frame = pd.DataFrame(columns | {title: pd.Series(np.array(names, dtype=object)[column], dtype=object)})
    return frame.assign(copy=frame.groupby(row).cumcount())
