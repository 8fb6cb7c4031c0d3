"""From what the user names or uploads to a data set."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..common import Progress, Refusal, readable, unheard
from ..dataset import Dataset
from ..reading.answers import Answers, Role
from ..reading.cells.files import File
from ..reading.fields.known_counts import require_as_read
from ..reading.layouts import grouped
from ..reading.questions import Question
from ..reading.reader import Reader
from .samples import SAMPLES, sample
from .saved import is_saved, load


def open_files(reader: Reader, answers: Answers, progress: Progress = unheard) -> Dataset:
    if any(map(is_saved, reader.files)):
        if len(reader.files) > 1:
            raise Refusal("A saved analysis holds its own table. Give it alone.")
        dataset = load(reader.files[0])
        require_as_read(dataset.returns.frame, answers)
        return dataset
    names = [file.name for file in reader.files]
    arguments = [*map(_as_argument, names), *answers.to_arguments()]
    return Dataset(" + ".join(names), reader.read(answers, progress), tuple(arguments))


def open_named(names: Sequence[str], answers: Answers, labels: Sequence[str] = ()) -> Dataset:
    """Paths, or a sample's name. To filter or compare by a column is to choose it, so `labels` are kept."""
    if len(names) == 1 and names[0] in SAMPLES and not Path(names[0]).is_file():
        return sample(names[0], Answers(sightings=answers.sightings, known=answers.known))
    reader = Reader([File.at(Path(name)) for name in names])
    if labels and not any(map(is_saved, reader.files)):
        answers = replace(
            answers, label=tuple(dict.fromkeys([*answers.label, *_unchosen(reader, answers, labels)]))
        )
    dataset = open_files(reader, answers)
    given = [_as_argument(readable(name)) for name in names]
    return replace(dataset, arguments=(*given, *dataset.arguments[len(names) :]))


def _as_argument(name: str) -> str:
    return f"./{name}" if name.startswith("-") else name


def _unchosen(reader: Reader, answers: Answers, labels: Sequence[str]) -> list[str]:
    try:
        plan = reader.plan(answers)
    except Question:
        return []
    free = {column.name.casefold() for table in plan.tables for column in table.all(Role.IGNORE)}
    free |= set() if plan.layout is grouped.LAYOUT else {"release year", "release_year"}
    return [name for name in labels if name.casefold() in free]
