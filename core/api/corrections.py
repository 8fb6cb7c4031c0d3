"""What `apply` gives."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import pandas as pd

from ..analysis import Analysis
from ..common import Refusal
from ..corrections.result import of_the_fit
from ..corrections.targets import outcomes
from ..results import Result
from ..views.text import wording
from .estimates import Estimates
from .fitted import FromAnalysis
from .idle import idle_notes
from .printing import NUMBER_COLUMNS, as_printed


class Corrections(FromAnalysis):
    """The result of `apply`. Print it for a summary."""

    def __init__(self, analysis: Analysis, given: Iterable[str] = ()) -> None:
        if analysis.settings.method != "likelihood":
            raise Refusal("Only the likelihood can be applied. Give --method likelihood.")
        super().__init__(analysis, given)
        self._outcomes = list(outcomes(analysis).values())
        has_own_fit = all(outcome.record for outcome in self._outcomes)
        self._fit = None if analysis.settings.shedding or has_own_fit else Estimates(analysis)

    @property
    def _rows(self) -> list[dict[str, Any]]:
        values = (value for outcome in self._outcomes for value in outcome.values)
        return [asdict(corrected) | {"uncorrected": uncorrected} for corrected, uncorrected in values]

    @property
    def table(self) -> pd.DataFrame:
        """A row for each corrected value, with its limits and the uncorrected one. Half-life is in years."""
        return pd.DataFrame(self._rows).astype(dict.fromkeys([*NUMBER_COLUMNS, "uncorrected"], float))

    def to_dict(self) -> dict[str, Any]:
        """The object that `tagshed apply --json` prints: that of `fit`, with these estimates."""
        reading = self._analysis.dataset.reading
        no_fit = Result("likelihood", [], reading.returns.returned, reading.notes)
        record = (self._fit or no_fit).to_dict()
        for outcome in self._outcomes:
            record |= outcome.record
        notes = [*self._read_first, *(note for outcome in self._outcomes for note in outcome.warnings)]
        notes += idle_notes(self._analysis.settings, self._given, is_applied=True)
        notes += [note for outcome in self._outcomes for note in outcome.notes]
        return record | {"estimates": self._rows, "notes": [*notes, *of_the_fit(record["notes"])]}

    @property
    def _read_first(self) -> list[str]:
        return list(dict.fromkeys(note for outcome in self._outcomes for note in outcome.read_first))

    def __repr__(self) -> str:
        first, level = self._read_first, wording.percent(self._analysis.settings.level)
        notes = "\n".join(f"Note: {note}" for note in self.to_dict()["notes"][len(first) :])
        parts = ["\n".join(f"Warning: {note}" for note in first), as_printed(self.table)]
        return "\n\n".join(filter(None, [*parts, f"{level} intervals.\n{notes}"]))
