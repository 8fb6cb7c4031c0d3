"""The numbers released in each group and cohort, beside the returns that came from them."""

from dataclasses import dataclass, replace

import numpy as np

from ..analysis import Analysis
from ..common import ROUNDING, Array, Refusal, counted, quote
from ..likelihood.fit.retention import EITHER, WeightedCurve
from ..likelihood.model.outcomes import Tag
from ..retention import has_retention, weighted_curves
from ..table import labels
from ..table.calendar import RELEASE_YEAR, date_label
from ..table.selection import find_label
from ..table.tally import Tally, in_years, returned
from .corrected_returns import returns_by_kind
from .recaptures import Marked
from .result import Lacking

_OPTIONS = "--tagged-double N, and --tagged-single N if any had one tag"
# The key in `Tally.releases` of each kind of release.
_COLUMNS: dict[Tag, str] = {EITHER: "double", None: "single", "a": "single_a", "b": "single_b"}


@dataclass(frozen=True, eq=False)
class Releases:
    """One group's releases by cohort, with the rows of their returns.

    `returns` has each row's count, without the returns of releases that are not known, which are `left_out`.
    """

    rows: Tally
    cohorts: Array
    row: Array  # one of each cohort's rows in the returns table
    released: dict[Tag, Array]
    returns: Array
    left_out: float = 0.0
    is_typed_unused: bool = False  # the user gave totals, but the data have their own

    def marked(self, offset: float, within: float = np.inf) -> Marked:
        """With the returns up to `within` years."""
        is_in = (self.returns > 0) & (in_years(self.rows.end, offset) <= within + ROUNDING)
        years, index = np.unique(in_years(self.rows.days[is_in], offset), return_inverse=True)
        return Marked(self.rows.name, self.released, self.row, years, np.bincount(index, self.returns[is_in]))

    def by_cohort(self) -> list["Releases"]:
        """Each cohort that has releases, named by the labels that tell it from the others."""
        table, parts = self.rows.table, []
        values = table.frame.iloc[self.row][table.release_labels]
        keys = [tuple(key) for key in values.loc[:, values.nunique() > 1].to_numpy()]
        rank = {value: place for place, value in enumerate(labels.ordered({v for key in keys for v in key}))}
        for place in sorted(range(len(keys)), key=lambda place: [rank[value] for value in keys[place]]):
            is_own, one = self.rows.cohort == self.cohorts[place], slice(place, place + 1)
            released = {kind: numbers[one] for kind, numbers in self.released.items()}
            if any(numbers.any() for numbers in released.values()):
                rows = replace(self.rows.take(is_own), key=keys[place])
                parts.append(Releases(rows, self.cohorts[one], self.row[one], released, self.returns[is_own]))
        return parts

    @property
    def notes(self) -> list[str]:
        notes = []
        if self.left_out:
            why = "since the number released with such tags is not known"
            notes.append(f"Left out of this correction: {counted(self.left_out, 'return')}, {why}.")
        if self.is_typed_unused:
            notes.append("The data give the numbers released, so the typed ones are not used.")
        return notes


def curves_at_returns(analysis: Analysis, name: str | None) -> list[WeightedCurve]:
    """A group's curves, to be read at the times of its returns and no others.

    Returns of one time determine no curve of two parameters, but every curve gives the same retention then.
    """
    times = analysis.selection.whole.by_time
    if len(np.unique(times.days[returned(times.counts) > 0])) == 1 and not has_retention(analysis, name):
        analysis = analysis.with_settings(curve="immediate")
    return weighted_curves(analysis, name)


def has_releases(analysis: Analysis) -> bool:
    """Whether the data themselves give the numbers released."""
    return bool(np.isfinite(analysis.selection.whole.cohort_releases["double"]).any())


def releases_of(analysis: Analysis, name: str | None) -> Releases:
    """Those of the group with this name. Raises Refusal where they are not known."""
    settings, table = analysis.settings, analysis.dataset.returns
    for label in (*settings.by, *settings.labels):
        if label.casefold() in map(str.casefold, table.return_labels):
            raise Refusal(
                f"{quote(label)} is known only at recapture, so the releases cannot be split by it. Take it "
                "out of the fit. To count only some returns, filter on it."
            )
    # A filter on the returns must not take away the cohorts that have no such return.
    of_releases = tuple(pair for pair in settings.where if _is_of_release(analysis, pair[0]))
    apart = analysis.with_settings(pool_singles=False)  # each cohort keeps its own releases
    rows = next(tally for tally in apart.selection.groups if tally.name == name)
    unfiltered = apart.with_settings(where=of_releases).selection.groups
    everyone = next(tally for tally in unfiltered if rows.row[0] in tally.row)
    cohorts, first = np.unique(everyone.cohort, return_index=True)
    cohort = np.searchsorted(cohorts, rows.cohort)
    kinds = returns_by_kind(rows, analysis.fit().model.tags)
    if has_releases(analysis):
        released = {kind: everyone.releases[_COLUMNS[kind]][cohorts] for kind in kinds}
    else:
        released = _typed(analysis, kinds, cohort, len(cohorts))
    returns = np.sum([back * np.isfinite(released[kind])[cohort] for kind, back in kinds.items()], axis=0)
    wanted = returned(rows.counts).sum()
    known = {kind: np.nan_to_num(numbers) for kind, numbers in released.items()}
    is_unused = has_releases(analysis) and bool(settings.tagged_double or settings.tagged_single)
    return Releases(rows, cohorts, everyone.row[first], known, returns, wanted - returns.sum(), is_unused)


def uncounted(analysis: Analysis) -> list[str]:
    """Notes on recaptures that may be missing from the count, while their releases are in it."""
    account, notes = analysis.dataset.reading.account, []
    if account.set_aside and not account.unmarked:
        rows = counted(account.set_aside, "row")
        notes.append(f"Set aside when the file was read: {rows}. A recapture among them is not counted.")
    if not all(_is_of_release(analysis, label) for label, _ in analysis.settings.where):
        notes.append("Only the returns that pass the filters are counted, against all their releases.")
    return notes


def _is_of_release(analysis: Analysis, label: str) -> bool:
    table = analysis.dataset.returns
    return date_label(label) == RELEASE_YEAR or find_label(list(table.frame), label) in table.release_labels


def _typed(analysis: Analysis, kinds: dict[Tag, Array], cohort: Array, cohorts: int) -> dict[Tag, Array]:
    """The user's totals, shared among the cohorts as their returns are."""
    settings, released = analysis.settings, {}
    if settings.by:
        raise Refusal(
            "These data do not give each group's releases. Add the columns “released_double” and "
            "“released_single” to the file, or filter to one group and type its numbers."
        )
    if not settings.tagged_double:
        is_part = any(_is_of_release(analysis, label) for label, _ in settings.where)
        whose = " in the rows that pass the filter" if is_part else ""
        raise Lacking(f"These data do not say how many fish were released{whose}.", _OPTIONS)
    typed = {EITHER: settings.tagged_double, None: settings.tagged_single}
    for kind, back in kinds.items():
        if (number := typed.get(kind)) is not None and number < back.sum():
            raise Refusal(
                f"{back.sum():,.0f} {_COLUMNS[kind]}-tagged fish came back, but only {number:,} were "
                "released. Check the number released."
            )
        share = np.bincount(cohort, back if back.any() else None, cohorts)
        released[kind] = share / share.sum() * (np.nan if number is None else number)
    return released
