"""The likelihood's data. A cell counts the animals that share a group, a time, labels and releases."""

from dataclasses import dataclass, replace
from typing import Literal, cast

import numpy as np
import pandas as pd

from ...caching import cached_property
from ...common import Array

AT_RELEASE = -1.0  # in place of an interval's start
# An outcome's name is one of these, followed by "_a" or "_b" where the two tags differ.
OutcomeKind = Literal[
    "both",  # a double-tagged animal kept both tags
    "one",  # it kept one of two identical tags
    "only",  # it kept this tag, and lost the other
    "single",  # a single-tagged fish came back
    "none",  # it lost both tags
    "held",  # an animal with one tag kept it
    "gone",  # it lost its one tag
]
_OF_KNOWN: tuple[OutcomeKind, ...] = ("none", "held", "gone")  # only a known animal can show these


@dataclass(frozen=True, eq=False)
class Cells:
    """Counts of animals followed from `since` to `years`, both in years after release.

    Each array has a value for each cell. `counts` and `released` also have a row for each outcome.
    """

    outcomes: tuple[str, ...]
    group: Array
    since: Array
    years: Array
    counts: Array
    released: Array  # the share of the cell's animals that can end in the outcome
    pattern: Array  # of labels, as the design numbers them

    def _are(self, *kinds: OutcomeKind) -> Array:
        return np.array([parts_of(name)[0] in kinds for name in self.outcomes])

    def total(self, *kinds: OutcomeKind) -> Array:
        return self.counts[self._are(*kinds)].sum(axis=0)

    @cached_property
    def lost(self) -> Array:
        """The animals in each cell that show a loss."""
        return self.total("one", "only", "none", "gone")

    @cached_property
    def kept(self) -> Array:
        """The animals in each cell that could have shown a loss, and do not."""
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
        """A number that cells share if they have one group and one way of following animals."""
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
        """These cells with the alike ones merged, and the index of the merged cell for each."""
        alike = [self.group, self.pattern, self.years, self.since, *self.released.round(12)]
        keys = pd.DataFrame(dict(enumerate(alike)))
        index = keys.groupby(list(keys), sort=True).ngroup().to_numpy()
        first = np.empty(index.max() + 1, dtype=np.intp)
        first[index] = np.arange(len(index))
        counts = np.array([np.bincount(index, row) for row in self.counts])
        return replace(self.take(first), counts=counts), index

    def coarse(self) -> "Cells":
        """With times rounded to long steps: few cells, to find cheaply where the maxima lie."""
        step = 0.15 if self.is_first.all() else 0.5  # in ln(years); two times make many more cells

        def rounded(years: Array) -> Array:
            steps = np.round(np.log(np.maximum(years, 1e-9)) / step)
            return np.where(years > 0, np.exp(steps * step), 0.0)

        start = rounded(self.start)
        since, years = np.where(self.is_first, AT_RELEASE, start), start + rounded(self.years - self.start)
        return replace(self, since=since, years=years).collapsed()[0]

    def as_double_tagging(self) -> "Cells":
        """As double tagging alone would see them: only animals that had two tags and kept one."""
        counts = self.counts * ~self._are(*_OF_KNOWN)[:, None]
        return replace(self, counts=counts, released=self.released * ~self._are("none")[:, None])


def parts_of(outcome: str) -> tuple[OutcomeKind, str | None]:
    """An outcome's kind, and the tag that it names.

    >>> parts_of("only_a"), parts_of("both")
    (('only', 'a'), ('both', None))
    """
    kind, _, letter = outcome.partition("_")
    return cast(OutcomeKind, kind), letter or None
