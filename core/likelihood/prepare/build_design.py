"""From the labels that the user names to covariates and a random effect, or to a refusal."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ...common import Array, Refusal, counted, listing, plain, quote, quoted
from ...settings import COHORTS, Settings
from ...table import labels
from ...table.returns import Returns
from ...table.selection import find_label
from ...table.tally import Tally
from ..model.cells import Cells
from ..model.curves import IMMEDIATE, RATE
from ..model.design import NO_LABELS, Covariate, Design, Factor, Trend
from .confounding import require_distinct

MOST_RATIOS, MOST_LEVELS = 100, 1000  # with more, a fit takes too long for a page
FEWEST_LEVELS = 5  # with fewer, σ is poorly estimated
_MOSTLY = 0.8  # of the returns must have a number, among those that have any text
_FAR = 10  # a value this many times the range of the middle four fifths away is an outlier


@dataclass(frozen=True, eq=False)
class CodedCovariate:
    """One covariate, with its values for each row of the returns table."""

    covariate: Covariate
    ratio: Array  # which of the covariate's β the row has
    x: Array


@dataclass(eq=False)
class DesignBuilder:
    """Call `usable` first, to drop the rows that lack a number. Then call `design` with the rest."""

    table: Returns
    settings: Settings
    notes: list[str] = field(default_factory=list)
    _numbers: dict[str, Array] = field(default_factory=dict)

    def usable(self, whole: Tally) -> Array:
        """Which rows of the table have a number for every trend."""
        is_usable = np.ones(len(self.table.frame), dtype=bool)
        for label in self._label_names(self.settings.trend):
            self._numbers[label] = self._read_numbers(label, whole, is_usable)
            is_usable &= ~np.isnan(self._numbers[label])
        return is_usable

    def design(self, rows: Cells, table_row: Array, is_usable: Array) -> Design:
        """The design of a fit to these cells. `table_row` has each cell's row in the returns table."""
        settings = self.settings
        if not settings.labels:
            return NO_LABELS
        self._require_a_loss(rows)
        coded = [self._factor(label, rows, table_row) for label in self._label_names(settings.adjust)]
        coded += [self._trend(label, rows, table_row) for label in self._numbers]
        design = Design(tuple(term.covariate for term in coded), settings.acts_on, is_usable=is_usable)
        if design.size > MOST_RATIOS:
            largest = max(design.covariates, key=lambda covariate: len(covariate.names))
            raise Refusal(
                f"{quote(largest.label)} has {len(largest.names) + 1:,} values, and a fit can have at most "
                f"{MOST_RATIOS} loss ratios. Give it a trend, cut it into classes, or allow for variation "
                "between its values."
            )
        level = np.zeros(len(is_usable), dtype=np.intp)
        if settings.vary:
            vary, names, level = self._varying(settings.vary, table_row)
            design = replace(design, vary=vary, levels=tuple(names))
        ratio = np.array(
            [term.ratio + design.ratios_of(term.covariate).start for term in coded], dtype=np.intp
        )
        ratio, x = ratio.reshape(-1, len(level)), np.array([term.x for term in coded]).reshape(-1, len(level))
        keys = pd.DataFrame(dict(enumerate([level, *ratio, *x])))
        pattern = keys.groupby(list(keys), sort=True).ngroup().to_numpy()
        first = np.unique(pattern, return_index=True)[1]
        design = replace(design, pattern=pattern, ratio=ratio[:, first], x=x[:, first], level=level[first])
        require_distinct(design, pattern[table_row], rows.group, settings.by)
        return design

    def _label_names(self, names: Sequence[str]) -> list[str]:
        return list(dict.fromkeys(find_label(self.table.labels, name) for name in names))

    def _require_a_loss(self, rows: Cells) -> None:
        settings, curve = self.settings, self.settings.named_curve
        if not rows.lost.any():
            names = quoted(settings.labels)
            raise Refusal(f"No tag was lost, so nothing can be said of {names}. Fit with no covariates.")
        part = {"immediate": IMMEDIATE, "rate": RATE}.get(settings.acts_on)
        if part and (settings.adjust or settings.trend) and not curve.has(part):
            raise Refusal(
                f"The curve “{curve.title}” has no {part.term.name.lower()} for the covariates to act on. "
                "Choose another curve, or let them act on all the loss."
            )

    def _levels(self, label: str, table_row: Array) -> tuple[list[str], Array]:
        """The label's values or classes among the fit's rows, and each table row's index in them.

        A row whose value is not in the fit gets −1.
        """
        codes, values = self.table.coded(label)
        classes = labels.classes(label, list(values[np.unique(codes[table_row])]), self.settings.cut)
        names = list(dict.fromkeys(classes.values()))
        place = {name: i for i, name in enumerate(names)}
        return names, np.array([place.get(classes.get(value, ""), -1) for value in values])[codes]

    def _require_two(self, label: str, names: Sequence[str], purpose: str) -> None:
        if len(names) < 2:
            raise Refusal(
                f"Every return in the fit has {quote(names[0])} in {quote(label)}, so {purpose}. "
                "Remove that covariate, or the filter on it."
            )

    def _factor(self, label: str, rows: Cells, table_row: Array) -> CodedCovariate:
        names, level = self._levels(label, table_row)
        self._require_two(label, names, "there is nothing to adjust for")
        lost, kept = (np.bincount(level[table_row], counts, len(names)) for counts in (rows.lost, rows.kept))
        # Every ratio to a level with no loss would be infinite.
        first = int(np.argmax((lost > 0) & (kept > 0)))
        if first:
            self.notes.append(
                f"The ratios of {quote(label)} are against {quote(names[first])}: it is the first value with "
                "both a tag lost and a fish that kept both."
            )
        order = [first, *(i for i in range(len(names)) if i != first)]
        level = np.where(level < 0, 0, np.argsort(order)[level])
        return CodedCovariate(
            Factor(label, tuple(names[i] for i in order)), np.maximum(level - 1, 0), 1.0 * (level > 0)
        )

    def _read_numbers(self, label: str, whole: Tally, is_usable: Array) -> Array:
        codes, values = self.table.coded(label)
        numbers = np.array([labels.number_of(value) for value in values], dtype=float)
        fish = np.bincount(codes[whole.row], whole.animals * is_usable[whole.row], len(values))
        is_missing = np.isnan(numbers) & (fish > 0)
        is_text = is_missing & ~np.array([labels.is_unknown(value) for value in values])
        if open_ended := [value for value in values[is_text] if labels.size(value) is not None]:
            raise Refusal(
                f"A trend needs numbers, and {quote(label)} holds {quoted(open_ended, most=3)}, with no "
                "middle. Filter that out, or adjust for the column instead."
            )
        with_number = fish[~is_missing].sum()
        if not with_number or with_number < _MOSTLY * (with_number + fish[is_text].sum()):
            examples = quoted(labels.ordered(values[is_missing]), most=3)
            raise Refusal(
                f"A trend needs numbers, and {quote(label)} holds text: {examples}. Adjust for it instead."
            )
        if is_missing.any():
            cause = f"not a number ({quoted(values[is_missing], most=3)})" if is_text.any() else "blank"
            self.notes.append(
                f"Left out because {quote(label)} is {cause}: {counted(fish[is_missing].sum(), 'return')}."
            )
        if any(map(labels.is_range, values[fish > 0])):
            self.notes.append(f"In the trend with {quote(label)}, a range stands at its middle.")
        return numbers[codes]

    def _trend(self, label: str, rows: Cells, table_row: Array) -> CodedCovariate:
        numbers = self._numbers[label]
        # An animal counts once in the centre, however often it was seen.
        fish = (
            rows.animals if np.unique(numbers[table_row[rows.is_first]]).size > 1 else rows.counts.sum(axis=0)
        )
        values = numbers[table_row]
        self._require_two(label, [plain(x) for x in np.unique(values)[:2]], "it can have no trend")
        centre = float(np.average(values, weights=fish))
        scale = float(np.sqrt(np.average((values - centre) ** 2, weights=fish)))
        low, high = np.quantile(values, [0.1, 0.9], weights=fish, method="inverted_cdf")
        is_far = np.maximum(low - values, values - high) > _FAR * (high - low)
        if high > low and is_far.any():
            far = listing(map(plain, np.unique(values[is_far])), most=3)
            self.notes.append(
                f"In {quote(label)}, {far} lies far from the other values, and can decide the trend alone. "
                "If it means “not measured”, blank it in the file."
            )
        trend = Trend(label, centre, scale, float(values.min()), float(values.max()))
        return CodedCovariate(
            trend, np.zeros(len(numbers), dtype=np.intp), np.nan_to_num((numbers - centre) / scale)
        )

    def _varying(self, asked: str, table_row: Array) -> tuple[str, list[str], Array]:
        """The label of the random effect, its levels, and each table row's index in them."""
        known = [label.casefold() for label in self.table.labels]
        if asked.casefold() in (COHORTS, f"{COHORTS}s") and asked.casefold() not in known:
            label, (names, level) = COHORTS, self._cohorts(table_row)
            if len(names) < 2:
                raise Refusal(
                    "The returns are all of one cohort, so there is no variation between cohorts. Keep a "
                    "column such as the tagger or the release year."
                )
        else:
            label = find_label(self.table.labels, asked)
            names, level = self._levels(label, table_row)
            self._require_two(label, names, "there is no variation to allow for")
        if len(names) > MOST_LEVELS:
            raise Refusal(
                f"{quote(label)} has {len(names):,} values, and at most {MOST_LEVELS:,} can vary. Cut it "
                "into classes, or choose another column."
            )
        if unknown := [name for name in names if labels.is_unknown(name)]:
            self.notes.append(
                f"In {quote(label)}, {quoted(unknown)} counts as a value of its own. Filter it out if it "
                "mixes several."
            )
        if len(names) < FEWEST_LEVELS:
            self.notes.append(
                f"{quote(label)} has only {len(names)} values, too few to measure their variation well. "
                "Use “Adjust for” (--adjust) instead, unless the answer must hold for other values too."
            )
        return label, names, level

    def _cohorts(self, table_row: Array) -> tuple[list[str], Array]:
        cohort, frame = self.table.cohort, self.table.frame
        present, first = np.unique(cohort[table_row], return_index=True)
        label_values = frame.iloc[table_row[first]][sorted(self.table.release_labels)]
        label_values = label_values.loc[:, label_values.nunique() > 1]
        level = np.full(cohort.max() + 1, -1)
        level[present] = np.arange(len(present))
        return [" · ".join(row) for row in label_values.to_numpy().tolist()], level[cohort]
