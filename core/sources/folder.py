"""A team's folder of tables and saved analyses."""

import os
from pathlib import Path

from ..common import readable

VARIABLE = "TAGSHED_DATA"
_SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".json"}


def team_files() -> dict[str, Path]:
    """Names are only ever looked up in this listing, so none can lead outside the folder."""
    if not (given := os.environ.get(VARIABLE)):
        return {}
    folder = Path(given).resolve()
    try:
        paths = sorted(folder.iterdir())
    except OSError:
        return {}
    return {readable(path.name): path for path in paths if _listed(path, folder)}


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
