"""What a reading gives: the returns table, how it was read, and what became of every row."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..common import Array, counted
from ..table.returns import Returns
from .following import Followed
from .intervals import Followup
from .questions import Question
from .roles.table import Table
from .values.faults import Faults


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

    def __str__(self) -> str:
        parts = [] if self.releases is None else [counted(self.releases, "release")]
        used = f"{counted(self.returns, 'return')} used"
        if self.followed:
            used = f"{counted(self.followed, 'animal')} followed"
            used += f" through {self.checks:,} checks" if self.checks > self.followed else ""
        parts += [used, f"{counted(self.set_aside, 'row')} set aside"]
        clauses = [", ".join(parts)]
        if self.never_recaptured:
            clauses.append(f"{self.never_recaptured:,} fish never recaptured")
        if self.later_sightings:
            clauses.append(f"{counted(self.later_sightings, 'later sighting')} left out")
        return "; ".join(clauses) + "."


@dataclass(frozen=True, eq=False)
class Reading:
    returns: Returns
    account: Account
    how: str = ""
    notes: list[str] = field(default_factory=list)
    set_aside: pd.DataFrame = field(default_factory=pd.DataFrame)
    # These four quote the user's own cells and headers, so they go in no link, report or saved file.
    retold: list[str] = field(default_factory=list)  # a few of the fish, in words
    pinned: str = ""  # the options that give this reading with no guess
    placeholders: dict[str, str] = field(default_factory=dict)  # among the tag numbers, and what each means
    open_question: Question | None = None  # one that need not be answered
    is_own_form: bool = True  # the file is a returns table as it stands


def released(returns: Returns) -> int | None:
    """All cohorts' releases, if each cohort's are known."""
    known = returns.releases.notna().any(axis=1).all()
    return int(returns.releases.sum().sum()) if known else None


def account_for(followed: Followed, followup: Followup | None, returns: Returns, set_aside: int) -> Account:
    releases, recaptures = followed.study.releases, followed.study.recaptures
    is_left = ~recaptures.faults.found
    is_left[followed.used] = False
    animals = checks = 0
    if followup:
        is_left[followup.checked] = False
        animals = int(recaptures.weights[followup.place[followup.is_first]].sum())
        checks = int(recaptures.weights[followup.checked].sum())
    never, later = int(releases.weights[followed.at_large].sum()), int(recaptures.weights[is_left].sum())
    return Account(released(returns), returns.returned, never, later, set_aside, animals, checks)


@dataclass(frozen=True, eq=False)
class Unused:
    """Rows of one table that were set aside, by their places in it."""

    table: Table
    rows: Array
    reasons: Array

    @classmethod
    def of(cls, table: Table, rows: Array, faults: Faults, among: Array | bool = True) -> "Unused":
        found = faults.found & among
        return cls(table, rows[found], faults.reasons[found] if found.any() else np.array([], dtype=object))


def unused_rows(followed: Followed, checked: Array, notes: list[str]) -> list[Unused]:
    """A row with several recaptures across it is set aside only if none of them is used."""
    releases, recaptures = followed.study.releases, followed.study.recaptures
    is_used = np.zeros(recaptures.table.size, dtype=bool)
    is_used[recaptures.rows[followed.used]] = is_used[recaptures.rows[checked]] = True
    in_used_row = is_used[recaptures.rows]
    if len(partly := np.flatnonzero(recaptures.faults.unexpected & in_used_row)):
        rows = counted(len(np.unique(recaptures.rows[partly])), "row")
        notes.append(
            f"In {rows}, one recapture is used and another cannot be read. "
            f"In {recaptures.where(partly[0])}: {recaptures.faults.reasons[partly[0]]}"
        )
    return [
        Unused.of(releases.table, releases.rows, releases.faults),
        Unused.of(recaptures.table, recaptures.rows, recaptures.faults, ~in_used_row),
    ]


def set_aside(parts: Sequence[Unused]) -> pd.DataFrame:
    """The rows that were not used. Reasons quote only cells of columns that have a role."""
    listed: list[tuple[str, int, str]] = []
    for part in parts:
        sheet = part.table.sheet
        listed += sheet.skipped
        listed += zip(
            sheet.source_names(part.rows), sheet.rows[part.rows].tolist(), part.reasons, strict=True
        )
    frame = pd.DataFrame(listed, columns=["Sheet", "Row", "Reason"]).astype({"Row": int, "Reason": object})
    names = list(dict.fromkeys(source.grid.name for part in parts for source in part.table.sheet.sources))
    frame = frame.drop_duplicates(["Sheet", "Row"]).assign(order=lambda own: own["Sheet"].map(names.index))
    frame = frame.sort_values(["order", "Row"]).drop(columns="order").reset_index(drop=True)
    return frame if len(names) > 1 else frame.drop(columns="Sheet")
