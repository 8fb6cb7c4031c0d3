"""From what the user names or uploads to a data set."""

import glob
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..common import Progress, Refusal, no_progress, quote, readable
from ..dataset import Dataset
from ..reading.answers import Answers
from ..reading.cells.files import File
from ..reading.detect.unused_options import require_as_read
from ..reading.mapping import Mapping
from ..reading.mapping_file import SUFFIX, from_json, is_mapping
from ..reading.questions import Question
from ..reading.reader import Reader
from ..reading.roles import Role
from .dates import calendar_of
from .fate_and_reward import unkept
from .next_season import labels_of, with_settings_of
from .samples import SAMPLES, sample
from .saved import is_saved, load
from .sides import side_names


def reader_of(files: Sequence[File]) -> Reader:
    """Beside files of data, one saved analysis is there for its settings."""
    saved, data = [file for file in files if is_saved(file)], [file for file in files if not is_saved(file)]
    return Reader(data, saved[0]) if data and len(saved) == 1 else Reader(files)


def with_labels(reader: Reader, answers: Answers, labels: Sequence[str] = ()) -> Answers:
    """The answers, keeping these columns and those that an earlier analysis needs."""
    labels = [*labels, *(labels_of(load(reader.earlier)) if reader.earlier else ())]
    if not labels or any(map(is_saved, reader.files)):
        return answers
    return replace(answers, label=tuple(dict.fromkeys([*answers.label, *_unchosen(reader, answers, labels)])))


def open_files(reader: Reader, answers: Answers, progress: Progress = no_progress) -> Dataset:
    """The data set in a saved analysis, or in files of returns. Raises a Question or another Refusal."""
    if any(map(is_saved, reader.files)):
        if len(reader.files) > 1 or answers.saved:
            raise Refusal(
                "A saved analysis holds its own table. Give it alone, or give one with new files of data, to "
                "read those with its settings."
            )
        dataset = load(reader.files[0])
        require_as_read(dataset.returns.frame, answers)
        return dataset
    names = [file.name for file in reader.files]
    reading, options = reader.read(answers, progress), answers.to_arguments()
    if reading.mapping and (sides := side_names(reading.mapping)):
        reading = replace(reading, returns=replace(reading.returns, sides=sides))
    if answers.form:
        options = reading.pinned
    elif answers.saved:
        options = ["--mapping", _as_argument(mapping_name(names[0])), *options]
    dataset = Dataset(
        " + ".join(names),
        reading,
        (*map(_as_argument, names), *options),
        calendar=calendar_of(reading),
        unkept=unkept(reading.conversion.context.tables) if reading.conversion else {},
    )
    return with_settings_of(dataset, load(reader.earlier), reader.earlier.name) if reader.earlier else dataset


def mapping_name(name: str) -> str:
    """What the mapping of this file is saved as: hares.mapping.json for hares.csv."""
    return (name.rpartition(".")[0] or name) + SUFFIX


def with_mapping(answers: Answers, path: str) -> Answers:
    file = File.at(Path(path))
    return replace(answers, saved=from_json(file.name, file.data))


def part_mapping(files: Sequence[File]) -> tuple[list[File], Mapping | None]:
    """The files of data, and the mapping that came with them, if one did."""
    mappings = [from_json(file.name, file.data) for file in files if is_mapping(file.data)]
    if len(mappings) > 1:
        raise Refusal("There are several mappings among the files. Give just one.")
    return [file for file in files if not is_mapping(file.data)], next(iter(mappings), None)


def expanded(names: Sequence[str]) -> list[str]:
    """With each pattern such as *.csv replaced by its files, in order. Windows' shells leave that to us."""
    paths = []
    for name in names:
        if not {"*", "?"} & set(name) or os.path.lexists(name):
            paths.append(name)
            continue
        matches = sorted(glob.glob(name.replace("[", "[[]")))  # noqa: PTH207 - Path.glob needs a folder
        matches = [path for path in matches if not Path(path).name.startswith("~$")]  # Excel's lock files
        if not matches:
            raise Refusal(f"No file matches {quote(readable(name))}. Check the pattern and the folder.")
        paths += matches
    return paths


def open_named(
    names: Sequence[str], answers: Answers, labels: Sequence[str] = (), mapping: str | None = None
) -> Dataset:
    """The data set in the files at these paths, or the sample with this name.

    `mapping` is the path of a saved mapping. `labels` are the columns that the analysis filters or compares
    by, which are kept as labels.
    """
    if mapping is not None:
        answers = with_mapping(answers, mapping)
    if len(names) == 1 and names[0] in SAMPLES and not Path(names[0]).is_file():
        if answers.saved:
            raise Refusal("A sample needs no mapping. Leave it out, or give the file that it describes.")
        return sample(names[0], Answers(sightings=answers.sightings, known=answers.known))
    files = [File.at(Path(name)) for name in names]
    if stray := [file.name for file in files if is_mapping(file.data)]:
        raise Refusal(f"{quote(stray[0])} is a mapping. Give it with --mapping, beside the file of data.")
    reader = reader_of(files)
    dataset = open_files(reader, with_labels(reader, answers, labels))
    of_data = [name for name, file in zip(names, files, strict=True) if file is not reader.earlier]
    arguments = [_as_argument(readable(name)) for name in of_data]
    arguments += [] if mapping is None else ["--mapping", _as_argument(readable(mapping))]
    return replace(dataset, arguments=(*arguments, *dataset.arguments[len(arguments) :]))


def _as_argument(name: str) -> str:
    return f"./{name}" if name.startswith("-") else name


def _unchosen(reader: Reader, answers: Answers, labels: Sequence[str]) -> list[str]:
    """Those of the `labels` that name a column with no role yet."""
    try:
        proposal = reader.proposal(answers)
    except Question:
        return []
    free = {column.name.casefold() for table in proposal.tables for column in table.all(Role.IGNORE)}
    return [name for name in labels if name.casefold() in free]
