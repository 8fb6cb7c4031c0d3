"""The account of a file's rows: how many were used, and which were set aside and why."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common import Array, counted
from ...table.tally import intervals_of, tally_of
from ..convert.animals.recaptures import LinkedRecaptures
from ..convert.conversion import Conversion
from ..convert.encounters import ONE_TAG, is_among
from ..convert.table import MappedTable
from ..values.faults import Cause, Faults


@dataclass(frozen=True)
class Account:
    releases: int | None
    returns: int
    never_recaptured: int = 0
    later_sightings: int = 0
    set_aside: int = 0
    # Where the table has intervals: the animals in them, and their checks.
    followed: int = 0
    checks: int = 0
    unmarked: int = 0  # animals first seen at the one survey after tagging
    missed_returns: int | None = None  # animals that were caught, but whose only returns are set aside

    def __str__(self) -> str:
        parts = [] if self.releases is None else [counted(self.releases, "release")]
        used = f"{counted(self.returns, 'return')} used"
        if self.followed:
            used = f"{counted(self.followed, 'animal')} followed"
            used += f" through {self.checks:,} checks" if self.checks > self.followed else ""
        parts += [used, f"{counted(self.set_aside, 'row')} set aside"]
        clauses = [", ".join(parts)]
        if self.never_recaptured:
            clauses.append(f"{counted(self.never_recaptured, 'animal')} never recaptured")
        if self.unmarked:
            clauses.append(f"{counted(self.unmarked, 'unmarked animal')} in the survey")
        if self.later_sightings:
            clauses.append(f"{counted(self.later_sightings, 'later sighting')} left out")
        return "; ".join(clauses) + "."


def account_for(conversion: Conversion, set_aside: int) -> Account:
    returns, followed, followup = conversion.returns, conversion.followed, conversion.followup
    released = int(returns.releases.sum().sum()) if returns.releases.notna().any(axis=1).all() else None
    if followed is None:
        animals = int(intervals_of(tally_of(returns)).animals.sum()) if returns.has_intervals else 0
        return Account(released, returns.returned, set_aside=set_aside, followed=animals)
    releases, recaptures = followed.study.releases, followed.study.recaptures
    is_left = ~recaptures.faults.is_faulty
    is_left[followed.used] = False
    animals = checks = 0
    if followup:
        is_left[followup.checked] = False
        animals = int(recaptures.weights[followup.place[followup.is_first]].sum())
        checks = int(recaptures.weights[followup.checked].sum())
    never, later = int(releases.weights[followed.at_large].sum()), int(recaptures.weights[is_left].sum())
    unmarked, missed = followed.study.unmarked, _missed_returns(followed) if set_aside else None
    return Account(released, returns.returned, never, later, set_aside, animals, checks, unmarked, missed)


def _missed_returns(followed: LinkedRecaptures) -> int:
    """A recapture that matches no release counts as one animal."""
    recaptures, links = followed.study.recaptures, followed.links
    places = np.flatnonzero(recaptures.faults.unexpected)
    matched = places[links.matched[places]]
    matched = matched[~np.isin(links.of_recapture[matched], links.of_recapture[followed.used])]
    once = matched[np.unique(links.of_recapture[matched], return_index=True)[1]]
    return int(recaptures.weights[once].sum() + recaptures.weights[places[~links.matched[places]]].sum())


def set_aside(conversion: Conversion) -> tuple[pd.DataFrame, list[str]]:
    """The rows that were not used, and a note on those that were used in part.

    A reason quotes only cells of columns that have a role.
    """
    listed = [tuple(row) for table in conversion.context.tables for row in table.sheet.skipped]
    for table, rows, faults in _unused(conversion):
        if len(rows):
            sheet = table.sheet
            listed += zip(sheet.source_names(rows), sheet.rows[rows].tolist(), faults.reasons, strict=True)
    frame = pd.DataFrame(listed, columns=["Sheet", "Row", "Reason"]).astype({"Row": int, "Reason": object})
    sources = [source for table in conversion.context.tables for source in table.sheet.sources]
    names = list(dict.fromkeys(source.grid.name for source in sources))
    frame = frame.drop_duplicates(["Sheet", "Row"]).assign(order=lambda rows: rows["Sheet"].map(names.index))
    frame = frame.sort_values(["order", "Row"]).drop(columns="order").reset_index(drop=True)
    return frame if len(names) > 1 else frame.drop(columns="Sheet"), _partly_used(conversion)


def by_cause(conversion: Conversion) -> list[str]:
    """For each cause, how many rows it has set aside, and how many of them may show a loss."""
    if not (followed := conversion.followed):
        return []
    parts = []
    for place, (table, rows, faults) in enumerate(_unused(conversion)):
        is_loss = is_among(followed.outcome[_unused_recaptures(conversion)], *ONE_TAG) if place else False
        which = conversion.context.tables[0].size * (table is not followed.study.releases.table)
        parts.append(pd.DataFrame({"row": rows + which, "cause": faults.causes, "is_loss": is_loss}))
    groups = pd.concat(parts).drop_duplicates("row").groupby("cause")["is_loss"]
    return [
        f"{counted(len(rows), 'row')} {Cause(cause).words}"
        + (f", of which {rows.sum():,} may show a loss" if rows.any() else "")
        for cause, rows in groups
    ]


def _unused(conversion: Conversion) -> list[tuple[MappedTable, Array, Faults]]:
    """The places in their tables, and the faults, of the releases set aside and then of the recaptures."""
    if not (followed := conversion.followed):
        left_out = conversion.counts.left_out or Faults.none(0)
        rows = np.flatnonzero(left_out.is_faulty)
        return [(conversion.context.tables[0], rows, left_out.take(rows))]
    releases, recaptures = followed.study.releases, followed.study.recaptures
    faulty = np.flatnonzero(releases.faults.is_faulty)
    parts = [releases.take(faulty), recaptures.take(_unused_recaptures(conversion))]
    return [(part.table, part.rows, part.faults) for part in parts]


def _unused_recaptures(conversion: Conversion) -> Array:
    """A row with several recaptures across it is set aside only if none of them is used."""
    is_faulty = conversion.animals.study.recaptures.faults.is_faulty
    return np.flatnonzero(is_faulty & ~_in_used_row(conversion) if is_faulty.any() else is_faulty)


def _in_used_row(conversion: Conversion) -> Array:
    followed, followup = conversion.animals, conversion.followup
    recaptures = followed.study.recaptures
    is_used = np.zeros(recaptures.table.size, dtype=bool)
    is_used[recaptures.rows[followed.used]] = True
    is_used[recaptures.rows[followup.checked if followup else []]] = True
    return is_used[recaptures.rows]


def _partly_used(conversion: Conversion) -> list[str]:
    recaptures = conversion.followed.study.recaptures if conversion.followed else None
    if recaptures is None or not recaptures.faults.is_faulty.any():
        return []
    if not len(places := np.flatnonzero(recaptures.faults.unexpected & _in_used_row(conversion))):
        return []
    return [
        f"In {counted(len(np.unique(recaptures.rows[places])), 'row')}, one recapture is used and another "
        f"cannot be read. In {recaptures.where(places[0])}: {recaptures.faults.reasons[places[0]]}"
    ]
