"""The likelihood's data: returns collapsed to one cell for each group, time, labels and mix of releases."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ..common import Array, Refusal, counted, quote
from ..settings import Settings
from ..table.returns import PERMANENT_MARK
from ..table.selection import OTHER, Tally, doubles, in_years


@dataclass(frozen=True, eq=False)
class Cells:
    """`counts` and `released` have a row for each outcome, with "both" first."""

    outcomes: tuple[str, ...]
    group: Array
    years: Array
    counts: Array
    released: Array  # the share of the cohort's releases that can end in the outcome
    pattern: Array  # of labels, as the design numbers them

    @cached_property
    def lost(self) -> Array:
        """Double-tagged returns that had lost a tag."""
        return self.counts[[name.startswith(("one", "only")) for name in self.outcomes]].sum(axis=0)

    def take(self, cells: Array) -> "Cells":
        group, years, pattern = self.group[cells], self.years[cells], self.pattern[cells]
        return Cells(self.outcomes, group, years, self.counts[:, cells], self.released[:, cells], pattern)

    def collapsed(self) -> tuple["Cells", Array]:
        """Alike cells merged, and where each one went."""
        keys = pd.DataFrame(dict(enumerate([self.group, self.pattern, self.years, *self.released.round(12)])))
        index = keys.groupby(list(keys), sort=True).ngroup().to_numpy()
        first = np.empty(index.max() + 1, dtype=np.intp)
        first[index] = np.arange(len(index))
        counts = np.array([np.bincount(index, row) for row in self.counts])
        return replace(self.take(first), counts=counts), index

    def coarse(self) -> "Cells":
        """Times rounded to steps of 15%: a cheap stand-in for finding where the optima lie."""
        steps = np.round(np.log(np.maximum(self.years, 1e-9)) / 0.15)
        return replace(self, years=np.where(self.years > 0, np.exp(steps * 0.15), 0.0)).collapsed()[0]


def relation(tally: Tally, asked: str) -> str:
    """How the two tags relate: a value of `Settings.tags` other than "auto"."""
    if asked == "auto":
        names = tally.tag_names
        if not tally.split or names["a"] == names["b"]:
            return "identical"
        return next((f"permanent-{tag}" for tag in "ba" if names[tag] == [PERMANENT_MARK]), "different")
    if asked == "different" and not tally.split:
        raise Refusal(
            "To estimate two different tags, the data must say which one remained, and these only count the "
            "fish with one tag. Treat the tags as identical, or record each tag separately."
        )
    return asked


def gather(tallies: Sequence[Tally], tags: str, settings: Settings) -> tuple[Cells, Array, list[str]]:
    """A cell for each row that holds returns, each one's row in the table, and notes on what was left out."""
    parts = [_outcomes(tally, tags, settings.doubles_only) for tally in tallies]
    names = tuple(parts[0])
    counts, released = (np.hstack([[part[name][i] for name in names] for part in parts]) for i in (0, 1))
    group = np.repeat(np.arange(len(tallies)), [len(tally.start) for tally in tallies])
    years = in_years(np.concatenate([tally.days for tally in tallies]), settings.offset)
    table_row = np.concatenate([tally.row for tally in tallies])

    notes = []
    singles = np.array([name.startswith("single") for name in names])
    unused = sum(tally.totals["single"] for tally in tallies) - counts[singles].sum()
    if unused and not settings.doubles_only:
        notes.append(
            f"Left out: {counted(unused, 'single-tagged return')}. To use them, give each cohort's releases "
            "with one tag and with two" + ("." if tags == "identical" else ", for each kind of tag.")
        )
    if blank := sum(tally.totals["unrecorded"] for tally in tallies):
        notes.append(f"Left out because they have no tag count: {counted(blank, 'return')}.")

    # A cohort that can show only one outcome says nothing about shedding.
    rows = (counts.sum(axis=0) > 0) & ((released > 0).sum(axis=0) > 1)
    if alone := counts[:, ~rows].sum():
        notes.append(f"Left out because their cohort has no double-tagged fish: {counted(alone, 'return')}.")
    counts, released = counts[:, rows], released[:, rows]
    kept = ~singles | released.any(axis=1)
    shares = released[kept] / released.max(axis=0, initial=0)
    outcomes = tuple(name for name, keep in zip(names, kept, strict=True) if keep)
    cells = Cells(outcomes, group[rows], years[rows], counts[kept], shares, np.zeros_like(group[rows]))
    return cells, table_row[rows], notes


def lone_counts(tally: Tally, tags: str) -> dict[str, Array]:
    """The outcomes of a double-tagged fish that lost a tag."""
    if tags == "identical":
        return {"one": tally.counts["one"]}
    if tags == "different":
        return {name: tally.counts[name] for name in ("only_a", "only_b")}
    mark = tags[-1]
    if lost := tally.totals[f"only_{OTHER[mark]}"]:
        raise Refusal(
            f"{quote(tally.tag_name(mark))} cannot be a permanent mark: it was missing on "
            f"{counted(lost, 'return')}. Treat the two as different tags."
        )
    return {f"only_{mark}": tally.counts["one"]}


def _outcomes(tally: Tally, tags: str, doubles_only: bool) -> dict[str, tuple[Array, Array]]:
    """Each outcome's counts by row, and the releases that it comes from."""
    double = tally.releases["double"][tally.cohort]
    singles = {}
    for name in ("single", "single_a", "single_b"):
        if name in tally.columns and not doubles_only and (tags == "identical" or name != "single"):
            released = np.nan_to_num(tally.releases[name][tally.cohort]) * ~np.isnan(double)
            singles[name] = (tally.counts[name] * (released > 0), released)
    if singles and tags == "identical":
        counts, released = np.sum(list(singles.values()), axis=0)
        singles = {"single": (counts, released)}
    # Returns with no tag count must not make double-tagged fish look scarcer than single-tagged ones.
    counted_, blank = (
        np.bincount(tally.cohort, x) for x in (doubles(tally.counts), tally.counts["unrecorded"])
    )
    recorded = np.divide(counted_, counted_ + blank, out=np.ones(len(blank)), where=blank > 0)
    double = np.nan_to_num(double, nan=1.0) * recorded[tally.cohort]
    paired = {"both": tally.counts["both"], **lone_counts(tally, tags)}
    return {name: (counts, double) for name, counts in paired.items()} | singles
