"""A visitor's files, with the answers about them so far."""

from dataclasses import dataclass, replace

import pandas as pd

from core.caching import cached_property
from core.common import Progress, Refusal, no_progress
from core.dataset import Dataset
from core.reading.answers import Answers
from core.reading.convert.conversion import Conversion
from core.reading.convert.layouts import grouped
from core.reading.decisions import ALL
from core.reading.form.changes import without
from core.reading.questions import Misfit, Question
from core.reading.reader import Reader
from core.reading.summary.rows import losses
from core.sources.opening import open_files

PASTED, TYPED = "Pasted table", "Typed table"
FOR_NEW_UPLOAD = Answers(sightings=ALL)


@dataclass(eq=False)
class Upload:
    """Files and the answers about them. After `read`, it has either a `dataset` or a `problem`."""

    reader: Reader
    answers: Answers
    before: "Upload | None" = None  # as it was before the last answer
    problem: Refusal | None = None
    dataset: Dataset | None = None
    replaced: "Upload | None" = None  # the one that was still in its form when this came
    refused: str | None = None  # why a later file did not replace this one
    dropped: str | None = None  # why an answer was not used

    @property
    def name(self) -> str:
        return " + ".join(file.name for file in self.reader.files[:3])

    @property
    def conversion(self) -> Conversion | None:
        """The rows behind the data set. The reader keeps only its latest, since that holds every row."""
        draft = self.reader.proposal(self.answers).draft
        return draft.conversion if draft else None

    @property
    def has_form(self) -> bool:
        """Whether it can be described. A file that the form could not mend is bad input."""
        if self.dataset or self.before or isinstance(self.problem, Question):
            return True
        try:
            layout = self.problem and self.reader.files and self.reader.proposal(self.answers).layout
        except Refusal:
            return False
        return bool(layout) and layout is not grouped.LAYOUT

    @cached_property
    def losses(self) -> pd.DataFrame:
        return losses(self.conversion) if self.conversion else pd.DataFrame()

    def read(self, progress: Progress = no_progress) -> None:
        try:
            self.dataset = open_files(self.reader, self.answers, progress).without_rows()
        except Misfit as misfit:
            self._drop(misfit, progress)
        except Refusal as why:
            self.problem = why.with_traceback(None)
        if self.dataset and self.dataset.name in (PASTED, TYPED):
            self.dataset = replace(self.dataset, arguments=("analysis.json", "--fresh"))

    def _drop(self, misfit: Misfit, progress: Progress) -> None:
        """Read again without an answer that a later one has made useless, and that has no control left."""
        answers = without(self.answers, misfit.option.replace("-", "_"))
        if answers == self.answers:
            self.problem = misfit.with_traceback(None)
            return
        self.answers = answers
        self.dropped = f"Your answer on “{misfit.option.replace('-', ' ')}” is not used: {misfit.why}"
        self.read(progress)
