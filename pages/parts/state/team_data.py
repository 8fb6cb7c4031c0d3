"""A file of the team's folder, read as an upload of it would be."""

from dataclasses import replace
from pathlib import Path

from core.common import Refusal, quote
from core.dataset import Dataset
from core.reading.answers import Answers
from core.reading.cells.files import File
from core.reading.mapping_file import from_json
from core.reading.questions import Question
from core.reading.reader import Reader
from core.sources.folder import mapping_beside, team_files

from .uploaded_files import FOR_NEW_UPLOAD, Upload

TEAM = "team:"  # starts the key of each


def stamp(key: str) -> object:
    """A value that changes when the file or its mapping does. Raises Refusal if there is no such file."""
    path, mapping = _paths(key)
    return key, path.stat().st_mtime_ns, mapping and mapping.stat().st_mtime_ns


def read(key: str) -> Dataset:
    (path, mapping), answers = _paths(key), FOR_NEW_UPLOAD
    try:
        if mapping:
            answers = Answers(saved=from_json(mapping.name, File.at(mapping).data))
        upload = Upload(Reader([File.at(path)]), answers)
        upload.read()
    except Refusal as why:
        upload = Upload(Reader([]), answers, problem=why)
    if (dataset := upload.dataset) is None:
        why_not = upload.problem
        remedy = "Upload the file to describe it, and save its mapping beside it."
        cause = f"{why_not.text} {remedy}" if isinstance(why_not, Question) else why_not
        raise Refusal(f"{quote(key.removeprefix(TEAM))} cannot be read. {cause}")
    return (
        replace(dataset, arguments=(dataset.arguments[0], "--mapping", mapping.name)) if mapping else dataset
    )


def _paths(key: str) -> tuple[Path, Path | None]:
    name = key.removeprefix(TEAM)
    path = team_files().get(name) if key.startswith(TEAM) else None
    if path is None:
        raise Refusal(f"This server has no data set {quote(name)}. Choose another.")
    return path, mapping_beside(name)
