"""What a reading gives: the returns table, how it was read, and what became of every row."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from ..common import counted
from ..table.returns import Returns
from .roles.layout import Table
from .values.columns import Faults


@dataclass(frozen=True)
class Account:
    releases: int | None
    returns: int
    never_recaptured: int = 0
    later_sightings: int = 0
    set_aside: int = 0

    def __str__(self) -> str:
        parts = [] if self.releases is None else [counted(self.releases, "release")]
        parts += [f"{counted(self.returns, 'return')} used", f"{counted(self.set_aside, 'row')} set aside"]
        more = [f"{self.never_recaptured:,} fish never recaptured"] * bool(self.never_recaptured)
        more += [f"{counted(self.later_sightings, 'later sighting')} left out"] * bool(self.later_sightings)
        return "; ".join([", ".join(parts), *more]) + "."


@dataclass(frozen=True, eq=False)
class Reading:
    returns: Returns
    account: Account
    how: str = ""
    notes: list[str] = field(default_factory=list)
    set_aside: pd.DataFrame = field(default_factory=pd.DataFrame)


def released(returns: Returns) -> int | None:
    """All cohorts' releases, if each cohort's are known."""
    known = returns.releases.notna().any(axis=1).all()
    return int(returns.releases.sum().sum()) if known else None


def set_aside(parts: Sequence[tuple[Table, Faults]]) -> pd.DataFrame:
    """The rows that were not used. Reasons quote only cells of columns that have a role."""
    frames = []
    for table, faults in parts:
        sheet = table.sheet
        rows = [*sheet.skipped, *sheet.rows[faults.found].tolist()]
        reasons = [*sheet.skipped.values(), *faults.listed]
        frame = pd.DataFrame(
            {
                "Sheet": sheet.name,
                "Row": pd.Series(rows, dtype=int),
                "Reason": pd.Series(reasons, dtype=object),
            }
        )
        frames.append(frame.sort_values("Row"))
    listed = pd.concat(frames).drop_duplicates(["Sheet", "Row"]).reset_index(drop=True)
    return listed if len({table.sheet.name for table, _ in parts}) > 1 else listed.drop(columns="Sheet")
