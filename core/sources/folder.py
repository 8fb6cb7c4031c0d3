"""A team's folder of tables and saved analyses."""

import os
from pathlib import Path

from ..common import readable
from ..reading.mapping_file import SUFFIX, is_mapping

VARIABLE = "TAGSHED_DATA"
_SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".json", ".dat", ".inp"}
_HEAD = 500  # bytes, within which a mapping names its format


def team_files() -> dict[str, Path]:
    """Names are only ever looked up in this listing, so none can lead outside the folder."""
    if not (setting := os.environ.get(VARIABLE)):
        return {}
    folder = Path(setting).resolve()
    try:
        paths = sorted(folder.iterdir())
    except OSError:
        return {}
    return {readable(path.name): path for path in paths if _listed(path, folder)}


def team_data() -> list[str]:
    """The names of the files that hold data. A mapping holds none."""
    return [name for name, path in team_files().items() if not _is_mapping(path)]


def mapping_beside(name: str) -> Path | None:
    """For hares.csv: hares.csv.mapping.json, hares.mapping.json, or a hares.json that is a mapping."""
    files, stem = team_files(), name.rpartition(".")[0]
    for other in (name + SUFFIX, stem + SUFFIX, f"{stem}.json"):
        if other != name and other in files and _is_mapping(files[other]):
            return files[other]
    return None


def _is_mapping(path: Path) -> bool:
    if path.name.lower().endswith(SUFFIX):
        return True
    try:
        with path.open("rb") as stream:
            return path.suffix.lower() == ".json" and is_mapping(stream.read(_HEAD))
    except OSError:
        return False


def _listed(path: Path, folder: Path) -> bool:
    try:
        named = (
            path.suffix.lower() in _SUFFIXES
            and readable(path.name).isprintable()
            and not path.name.startswith((".", "~$"))
        )
        return named and path.is_file() and path.resolve().is_relative_to(folder)
    except (OSError, RuntimeError):
        return False
