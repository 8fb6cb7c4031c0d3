"""A few of the user's own animals in words, so that a wrong reading is seen before any estimate."""

import numpy as np
import pandas as pd

from ...common import Array, capitalised, counted, listing
from ...table.returns import COUNTS
from ..convert.animals.intervals import AnimalIntervals
from ..convert.animals.recaptures import LinkedRecaptures
from ..convert.conversion import Conversion
from ..convert.encounters import ONE_TAG, Encounters, Seen, is_among
from ..convert.table import MappedTable
from ..values.date_spellings import spelled
from ..values.tag_numbers import ABSENT

_HOW_MANY = 3
_GIVEN = {Seen.BOTH: "two tags", Seen.ONE: "one tag", Seen.ONLY_A: "one tag", Seen.ONLY_B: "one tag"}
_SHOWN = {
    Seen.BOTH: "both tags",
    Seen.ONE: "one tag",
    Seen.ONLY_A: "the first tag only",
    Seen.ONLY_B: "the second tag only",
    Seen.SINGLE: "its tag",
    Seen.NONE: "no tag left",
    Seen.UNRECORDED: "its tags not counted",
}
COUNTED = {
    "both": "with both tags",
    "one": "with one of two",
    "only_a": "with only the first",
    "only_b": "with only the second",
    "single": "single-tagged",
    "single_a": "given only the first tag",
    "single_b": "given only the second tag",
    "unrecorded": "with no tag count",
}


def describe_examples(conversion: Conversion) -> list[str]:
    """Three animals in words, or three rows of grouped counts."""
    if conversion.followed:
        return _retell_animals(conversion.followed, conversion.followup)
    counts = conversion.counts
    assert counts.left_out is not None
    rows = np.flatnonzero(~counts.left_out.is_faulty)
    return _retell_rows(conversion.context.tables[0], counts.frame, rows)


def _retell_animals(followed: LinkedRecaptures, followup: AnimalIntervals | None) -> list[str]:
    """One for each outcome, as far as the file has three."""
    used, outcome = followed.used, followed.outcome[followed.used]
    if followup:
        used = np.union1d(used, followup.checked)
        for window in followed.study.losses[:1]:  # a loss with its day shows more of the reading
            used = used[np.argsort(np.isnan(window.by[used]), kind="stable")]
        outcome = followed.outcome[used]
    kinds = [is_among(outcome, *kind) for kind in ([Seen.BOTH], ONE_TAG, [Seen.NONE], [Seen.SINGLE])]
    firsts = [used[rows.argmax()] for rows in kinds if rows.any()]
    examples = [_recaptured(followed, place) for place in firsts]
    if followed.at_large.any():
        place = int(followed.at_large.argmax())
        lead = _lead(followed.study.releases, place, followed)
        examples.append(f"{lead}: {_released(followed, place)}; never recaptured.")
    others = used[~np.isin(outcome, followed.outcome[firsts])][:1].tolist() + used[:_HOW_MANY].tolist()
    examples += [_recaptured(followed, place) for place in dict.fromkeys(others) if place not in firsts]
    return examples[:_HOW_MANY]


def _lead(encounters: Encounters, place: int, followed: LinkedRecaptures) -> str:
    two_tables = followed.study.releases.table is not followed.study.recaptures.table
    where = encounters.where(place, named=two_tables)
    many = "" if encounters.frequency is None else f" ({counted(encounters.frequency[place], 'animal')})"
    return capitalised(where) + many


def _numbers(encounters: Encounters, place: int) -> list[str]:
    return [tag.column.cell(place)[:30] for tag in encounters.numbers if tag.keys[place] != ABSENT]


def _released(followed: LinkedRecaptures, place: int, recapture: int | None = None) -> str:
    releases, recaptures = followed.study.releases, followed.study.recaptures
    given, numbers = Seen(releases.tags[place]), _numbers(releases, place)
    tags = _GIVEN[given]
    if followed.study.permanent:
        tags = "one tag" if followed.study.losses else "a tag and a permanent mark"
    if len(numbers) == (2 if given == Seen.BOTH else 1):
        tags = f"{'tags' if numbers[1:] else 'tag'} {listing(numbers)}{'' if numbers[1:] else ' alone'}"
    day = "" if releases.day is None or np.isnan(releases.day[place]) else f" {spelled(releases.day[place])}"
    is_apart = releases.table is not recaptures.table
    elsewhere = recapture is not None and (is_apart or releases.rows[place] != recaptures.rows[recapture])
    row = f" ({releases.where(place, named=is_apart)})"
    return f"released{day}{row if elsewhere else ''} with {tags}"


def _recaptured(followed: LinkedRecaptures, place: int) -> str:
    study, release = followed.study, int(followed.links.release[place])
    outcome, numbers = Seen(followed.outcome[place]), _numbers(study.releases, release)
    shown = _SHOWN[outcome]
    if study.permanent and outcome in (Seen.BOTH, Seen.ONLY_B):
        shown = "its tag" if outcome == Seen.BOTH else "its tag gone"
    elif outcome in (Seen.ONLY_A, Seen.ONLY_B) and len(numbers) == 2 and study.recaptures.numbers:
        shown = f"{numbers[outcome == Seen.ONLY_B]} only"
    after = _after({name: values[place] for name, values in followed.time.items()})
    lead = _lead(study.recaptures, place, followed)
    if not study.losses:
        return f"{lead}: {_released(followed, release, place)}; caught{after} with {shown}."
    days = [f"{window.by[place]:,.0f}" for window in study.losses if not np.isnan(window.by[place])]
    lost = f", lost on day {listing(days)}" if days else ""
    return f"{lead}: {_released(followed, release, place)}; last checked{after} with {shown}{lost}."


def _after(time: dict[str, float]) -> str:
    if "days_to" in time:
        return f" after {time['days_from']:,.0f} to {counted(time['days_to'], 'day')}"
    if "years" in time:
        return f" after {time['years']:.3g} year{'' if time['years'] == 1 else 's'}"
    return f" after {counted(time['days'], 'day')}" if time else ""


def _retell_rows(table: MappedTable, frame: pd.DataFrame, rows: Array) -> list[str]:
    """Of grouped counts: the first row, the last and one between. `rows` are the frame's, in the table."""
    filled = np.flatnonzero(frame.filter(COUNTS).any(axis=1))
    examples, spread = [], np.linspace(0, len(filled) - 1, min(_HOW_MANY, len(filled))).astype(int)
    for place in dict.fromkeys(filled[spread]):
        row = frame.iloc[place]
        counts = listing((f"{row[n]:,.0f} {words}" for n, words in COUNTED.items() if n in row), most=8)
        after = _after(row.filter(["days", "years", "days_from", "days_to"]).to_dict())
        examples.append(f"{capitalised(table.sheet.where(rows[place]))}: animals caught{after}: {counts}.")
    return examples
