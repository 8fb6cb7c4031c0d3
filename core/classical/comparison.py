"""Comparing groups as Baglin, Farber, Lenarz and Mason (1980) did."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..common import Array, Refusal, listing
from ..results import Significance
from ..settings import Settings
from ..table.periods import Periods, group_into_periods
from ..table.selection import Selection
from ..table.tally import doubles
from .contingency import chi_square
from .lines import Regression

_MOST_NAMED = 3  # groups in the name of a test


def successive_rates(regression: Regression) -> list[tuple[str, str, float]]:
    """The names of each two usable periods in turn, and the shedding rate per year between them.

    This is Table 7 of Baglin and others (1980): the fall in ln Q over the time between the two.
    """
    line, periods = regression.lines[-1], regression.periods
    at, names = np.flatnonzero(line.used), periods.names
    return [
        (names[i], names[j], float((line.logs[i] - line.logs[j]) / (periods.years[j] - periods.years[i])))
        for i, j in pairwise(at)
        if periods.years[j] > periods.years[i]
    ]


@dataclass(frozen=True, eq=False)
class ReturnRates:
    """Double-tagged fish of each group (rows) in periods that all groups share (columns)."""

    keys: list[tuple[str, ...]]
    periods: Periods
    both: Array
    one: Array
    returned: Array  # includes returns with no tag count
    at_large: Array  # not yet returned when the period starts

    def rate_tests(self) -> list[tuple[str, Significance]]:
        """Returned or not, among the fish not yet returned, with each test's period: their Tables 2 to 4."""
        tests = []
        for name, pool in self._contrasts():
            back, out = pool @ self.returned, pool @ self.at_large
            for i, period in enumerate(self.periods.names):
                if test := chi_square(name, np.array([back[:, i], out[:, i] - back[:, i]])):
                    tests.append((period, test))
        return tests

    def pattern_tests(self) -> list[Significance]:
        """Both and one in each period, and not returned: their Tables 6 and 8."""
        never = self.at_large[:, -1:] - self.returned[:, -1:]
        table = np.hstack([self.both, self.one, never])
        return [test for name, pool in self._contrasts() if (test := chi_square(name, pool @ table))]

    def _contrasts(self) -> Iterator[tuple[str, Array]]:
        """Each label's values against one another: overall, then within each value of the other labels."""
        for axis in range(len(self.keys[0])):
            values = np.array([key[axis] for key in self.keys])
            rest = np.array([" · ".join(key[:axis] + key[axis + 1 :]) for key in self.keys])
            for stratum in dict.fromkeys(["", *rest]):
                inside = (rest == stratum) | (stratum == "")
                sides = list(dict.fromkeys(values[inside]))
                name = " v ".join(sides) if len(sides) <= _MOST_NAMED else listing(sides, most=_MOST_NAMED)
                if len(sides) > 1:
                    pool = np.array([inside & (values == side) for side in sides], dtype=float)
                    yield f"{name}, within {stratum}" if stratum else name, pool


def return_rates(selection: Selection, settings: Settings) -> ReturnRates:
    """Each group's double-tagged returns in shared periods, beside the fish not yet returned."""
    groups = selection.groups
    released = np.array([g.cohort_releases["double"].sum() for g in groups])
    if np.isnan(released).any():
        raise Refusal("Return rates need the number of fish released with two tags, for every cohort.")
    if sum(len(g.cohort_releases["double"]) for g in groups) > len(selection.whole.cohort_releases["double"]):
        raise Refusal(
            "These groups describe returns, not releases, so they have no return rates of their own. "
            "Compare by a column of the releases."
        )
    periods = group_into_periods(selection.whole, settings)
    counts = [periods.count(g) for g in groups]
    both, one, blank = (np.array([c[name] for c in counts]) for name in ("both", "one", "unrecorded"))
    returned = both + one + blank
    earlier = [g.by_time.take(g.by_time.days < periods.first).counts for g in groups]
    released -= [(doubles(c) + c["unrecorded"]).sum() for c in earlier]
    at_large = released[:, None] - np.cumsum(returned, axis=1) + returned
    return ReturnRates([g.key for g in groups], periods, both, one, returned, at_large)
