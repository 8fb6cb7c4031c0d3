"""The likelihood's data: returns collapsed to one cell for each group, time, labels and mix of releases."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ...common import Array

AT_RELEASE = -1.0  # in place of an interval's start
# Only a known animal can show these: two tags gone, and its one tag held or gone.
_OF_KNOWN = ("none", "held", "gone")


@dataclass(frozen=True, eq=False)
class Cells:
    """Intervals from `since` to `years`. `counts` and `released` have a row for each outcome."""

    outcomes: tuple[str, ...]
    group: Array
    since: Array
    years: Array
    counts: Array
    released: Array  # the share of the cell's animals that can end in the outcome
    pattern: Array  # of labels, as the design numbers them

    def _are(self, *kinds: str) -> Array:
        return np.array([name.partition("_")[0] in kinds for name in self.outcomes])

    def total(self, *kinds: str) -> Array:
        return self.counts[self._are(*kinds)].sum(axis=0)

    @cached_property
    def lost(self) -> Array:
        """Those that show a loss."""
        return self.total("one", "only", "none", "gone")

    @cached_property
    def kept(self) -> Array:
        """Those that could have shown a loss, and do not."""
        return self.total("both", "held")

    @cached_property
    def is_first(self) -> Array:
        return self.since == AT_RELEASE

    @property
    def animals(self) -> Array:
        return self.counts.sum(axis=0) * self.is_first

    @cached_property
    def start(self) -> Array:
        return np.maximum(self.since, 0)

    @cached_property
    def stratum(self) -> Array:
        """Cells of one stratum have the same group, and follow animals in the same way."""
        ways = [self.group, self.is_first, *(self.released[self._are(*_OF_KNOWN)] > 0)]
        return np.unique(ways, axis=1, return_inverse=True)[1].ravel()

    def take(self, cells: Array) -> "Cells":
        return Cells(
            self.outcomes,
            self.group[cells],
            self.since[cells],
            self.years[cells],
            self.counts[:, cells],
            self.released[:, cells],
            self.pattern[cells],
        )

    def collapsed(self) -> tuple["Cells", Array]:
        """Alike cells merged, and where each one went."""
        alike = [self.group, self.pattern, self.years, self.since, *self.released.round(12)]
        keys = pd.DataFrame(dict(enumerate(alike)))
        index = keys.groupby(list(keys), sort=True).ngroup().to_numpy()
        first = np.empty(index.max() + 1, dtype=np.intp)
        first[index] = np.arange(len(index))
        counts = np.array([np.bincount(index, row) for row in self.counts])
        return replace(self.take(first), counts=counts), index

    def coarse(self) -> "Cells":
        """Times rounded to long steps: a cheap stand-in for finding where the optima lie."""
        step = 0.15 if self.is_first.all() else 0.5  # with starts too, the cells go by the square

        def rounded(years: Array) -> Array:
            steps = np.round(np.log(np.maximum(years, 1e-9)) / step)
            return np.where(years > 0, np.exp(steps * step), 0.0)

        start = rounded(self.start)
        since, years = np.where(self.is_first, AT_RELEASE, start), start + rounded(self.years - self.start)
        return replace(self, since=since, years=years).collapsed()[0]

    def as_double_tagging(self) -> "Cells":
        """As double tagging alone would see them: only animals that had two tags, and kept one."""
        counts = self.counts * ~self._are(*_OF_KNOWN)[:, None]
        return replace(self, counts=counts, released=self.released * ~self._are("none")[:, None])
