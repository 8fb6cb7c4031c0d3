"""The time axis of the charts, in the unit of the period sliders."""

from dataclasses import dataclass

import numpy as np

from ..analysis import Analysis
from ..common import YEAR, counted, plain
from ..table.periods import Periods, edges
from ..table.tally import in_years


@dataclass(frozen=True)
class Timeline:
    """`per_year` turns years into the axis's unit. `offset` is the settings', in years."""

    unit: str
    per_year: float
    offset: float

    @classmethod
    def of(cls, analysis: Analysis) -> "Timeline":
        whole_years = analysis.selection.whole.time_kind == "years"
        return cls("years" if whole_years else "days", 1.0 if whole_years else YEAR, analysis.settings.offset)

    @property
    def title(self) -> str:
        return f"Time at liberty ({self.unit})"

    @property
    def unit_days(self) -> float:
        return YEAR / self.per_year

    def breaks(self, periods: Periods) -> list[float]:
        return list(in_years(np.array(edges(periods)), self.offset) * self.per_year)


def spell(years: float) -> str:
    """A stretch of time, in whole years where it is that."""
    return (
        counted(years, "year") if years >= 1 and years % 1 == 0 else f"{plain(round(years * YEAR, 1))} days"
    )
