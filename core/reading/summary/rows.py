"""Following a number back to its rows: what became of each row, and which rows show the losses."""

import numpy as np
import pandas as pd

from ...common import Array
from ...table.returns import COUNTS, TIMES, middle_days
from ..convert.animals.collapse import recapture_keys, table_labels
from ..convert.animals.recaptures import LinkedRecaptures
from ..convert.conversion import Conversion
from ..convert.encounters import Encounters, Seen, count_of
from ..convert.table import MappedTable
from ..values.tag_numbers import ABSENT
from .example_fish import COUNTED

COLUMNS = ("sheet", "row", "animal", "days", "outcome", "used", "reason")
_NAMES = np.array([seen.name.lower() if seen <= Seen.UNRECORDED else "" for seen in Seen], dtype=object)


def every_row(conversion: Conversion) -> pd.DataFrame:
    """A line for each row of data in the file, in its order, with the COLUMNS.

    `outcome` is named as in the returns table, or is "released" or "never recaptured". Of several recaptures
    across one row, the line has the first that counts.
    """
    frames = []
    for table in conversion.context.tables:
        lines = {name: np.full(table.size, "", dtype=object) for name in ("animal", "outcome", "reason")}
        lines |= {"days": np.full(table.size, np.nan), "used": np.zeros(table.size, dtype=bool)}
        if conversion.followed:
            _fill_animals(lines, table, conversion)
        else:
            _fill_counts(lines, conversion)
        sheet = table.sheet
        data = pd.DataFrame({"sheet": sheet.source_names(np.arange(table.size)), "row": sheet.rows, **lines})
        skipped = pd.DataFrame(sheet.skipped, columns=["sheet", "row", "reason"]).assign(used=False)
        frame = pd.concat([data, skipped]) if len(skipped) else data
        names = list(dict.fromkeys(source.grid.name for source in sheet.sources))
        frames.append(frame.iloc[np.lexsort([frame["row"], frame["sheet"].map(names.index)])])
    frame = pd.concat(frames, ignore_index=True).fillna({"animal": "", "outcome": ""})
    return frame.assign(used=np.where(frame["used"], "yes", "no"), days=frame["days"].round(2))[list(COLUMNS)]


def losses(conversion: Conversion) -> pd.DataFrame:
    """Each loss that counts: the last row that shows the tag, and the first that does not."""
    if not (followed := conversion.followed):
        return pd.DataFrame()
    study, days = followed.study, _days(followed)
    places = np.union1d(followed.used, conversion.followup.checked) if conversion.followup else followed.used
    places = places[followed.outcome[places] != Seen.UNRECORDED]  # which neither shows nor hides a loss
    places = places[np.lexsort([followed.outcome[places], days[places], followed.links.of_recapture[places]])]
    animal, outcome = followed.links.of_recapture[places], followed.outcome[places]
    is_first = np.diff(animal, prepend=-1) != 0
    tags = count_of(outcome)
    before = np.where(is_first, np.where(study.releases.tags[animal] == Seen.BOTH, 2, 1), np.roll(tags, 1))
    is_loss = (tags < before) & (is_first | (np.diff(days[places], prepend=np.nan) != 0))
    later, earlier, is_first = places[is_loss], np.roll(places, 1)[is_loss], is_first[is_loss]
    release = followed.links.release[later]
    rows_before = _where(study.releases, release, followed), _where(study.recaptures, earlier, followed)
    tags_before = _numbers(study.releases, release), _numbers(study.recaptures, earlier)
    columns = {
        "Animal": _names(study.releases, release),
        "Row before": np.where(is_first, *rows_before),
        "Tags before": np.where(is_first, *tags_before),
        "Row after": _where(study.recaptures, later, followed),
        "Tags after": _numbers(study.recaptures, later),
        "Days at liberty": days[later].round(1),
    }
    return _tidied(pd.DataFrame(columns), study.recaptures, later)


def recaptures_in(conversion: Conversion, frame: pd.DataFrame, more: dict[str, Array]) -> pd.DataFrame:
    """The first recaptures in these rows of a table, earliest first. `more` has its labels from the dates."""
    if not (followed := conversion.followed):
        return pd.DataFrame()
    keys = recapture_keys(followed, *table_labels(conversion.context, followed, conversion.followup)) | more
    places = followed.used
    if keys:
        wanted = pd.MultiIndex.from_frame(frame[frame.filter(COUNTS).any(axis=1)][list(keys)])
        places = places[pd.MultiIndex.from_frame(pd.DataFrame(keys)).isin(wanted)]
    study, days = followed.study, _days(followed)
    places = places[np.argsort(days[places], kind="stable")]
    columns = {
        "Animal": _names(study.releases, followed.links.release[places]),
        "Row": _where(study.recaptures, places, followed),
        "Days at liberty": days[places].round(1),
        "Came back": [COUNTED[name] for name in _NAMES[followed.outcome[places]]],
        "Tags found": _numbers(study.recaptures, places),
    }
    return _tidied(pd.DataFrame(columns), study.recaptures, places)


def _tidied(frame: pd.DataFrame, recaptures: Encounters, places: Array) -> pd.DataFrame:
    """With the number of animals where a row stands for several, and without empty columns."""
    if recaptures.frequency is not None:
        frame["Animals"] = recaptures.frequency[places]
    return frame.loc[:, (frame.notna() & (frame != "")).any() | frame.empty]


def _fill_counts(lines: dict[str, Array], conversion: Conversion) -> None:
    frame, left_out = conversion.counts.frame, conversion.counts.left_out
    assert left_out is not None
    used = ~left_out.is_faulty
    frame = frame.iloc[: used.sum()]  # the rows after these repeat them as intervals
    lines["used"][:] = used
    lines["reason"][:] = np.where(used, "Counts of returns.", left_out.reasons)
    lines["days"][used] = middle_days(frame) if frame.filter(TIMES).size else np.nan
    counts = frame.filter(COUNTS)
    lines["outcome"][used] = [
        ", ".join(f"{count:.0f} {COUNTED[name]}" for name, count in zip(counts, row, strict=True) if count)
        for row in counts.to_numpy()
    ]


def _fill_animals(lines: dict[str, Array], table: MappedTable, conversion: Conversion) -> None:
    followed = conversion.animals
    releases, recaptures = followed.study.releases, followed.study.recaptures
    lines["reason"][:] = "The row has no recapture."
    if table is conversion.context.tables[0]:
        rows, faults = releases.rows, releases.faults
        lines["animal"][rows] = _names(releases, followed.links.of_release)
        fates = [followed.at_large, followed.is_animal]
        lines["outcome"][rows] = np.select(fates, ["never recaptured", "released"], "")
        lines["used"][rows] = followed.is_animal
        lines["reason"][rows] = np.where(faults.is_faulty, faults.reasons, "A release.")
    if table is conversion.context.tables[-1]:
        is_first, is_checked = np.zeros((2, len(recaptures)), dtype=bool)
        is_first[followed.used] = True
        is_checked[conversion.followup.checked if conversion.followup else []] = True
        reasons = np.select(
            [is_first, is_checked, recaptures.faults.is_faulty],
            ["Its first recapture.", "A check of this animal.", recaptures.faults.reasons],
            "A later sighting, which is left out.",
        )
        # Where a row has several recaptures, the one that is written last stays.
        order = np.lexsort([-np.nan_to_num(_days(followed)), is_checked, is_first])
        rows, links = recaptures.rows[order], followed.links
        names = _names(recaptures, np.arange(len(recaptures)))
        if len(releases):
            names = np.where(links.matched, _names(releases, links.of_recapture), names)
        lines["animal"][rows], lines["days"][rows] = names[order], _days(followed)[order]
        lines["outcome"][rows], lines["reason"][rows] = _NAMES[followed.outcome[order]], reasons[order]
        lines["used"][rows] = (is_first | is_checked)[order]
    if first_rows := followed.study.first_rows:
        first_row = first_rows[0 if table is conversion.context.tables[0] else 1]
        for name, values in lines.items():
            lines[name] = values[first_row]


def _days(followed: LinkedRecaptures) -> Array:
    size = len(followed.study.recaptures)
    return middle_days(pd.DataFrame(followed.time)) if followed.time else np.full(size, np.nan)


def _names(encounters: Encounters, places: Array) -> Array:
    """The animals' ids, or else their tag numbers."""
    numbers = _numbers(encounters, places)
    if not encounters.id:
        return numbers
    ids = encounters.id.take(places)
    return np.where(ids.keys == ABSENT, numbers, ids.column.cells.to_numpy(zero_copy_only=False))


def _numbers(encounters: Encounters, places: Array) -> Array:
    texts = np.full(len(places), "", dtype=object)
    for numbers in (column.take(places) for column in encounters.numbers):
        cells = numbers.column.cells.to_numpy(zero_copy_only=False)
        texts = np.where(numbers.keys == ABSENT, texts, np.where(texts == "", cells, texts + " + " + cells))
    return texts


def _where(encounters: Encounters, places: Array, followed: LinkedRecaptures) -> Array:
    """The rows' numbers, with their sheets' names where there are several."""
    sheet, rows = encounters.table.sheet, encounters.rows[places]
    numbers = sheet.rows[rows].astype(str).astype(object)
    is_named = sheet.parts or followed.study.releases.table is not followed.study.recaptures.table
    return sheet.source_names(rows) + ", " + numbers if is_named else numbers
