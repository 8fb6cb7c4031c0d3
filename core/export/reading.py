"""The files that tell how data were read: the mapping, what became of each row, and the records."""

from collections.abc import Sequence
from pathlib import Path

from ..common import Refusal, quote
from ..dataset import Dataset
from ..reading.convert.conversion import Conversion
from ..reading.mapping_file import to_json
from ..reading.summary.rows import every_row
from .records import records_csv
from .tables import frame_csv

_NOT_READ = (
    "A saved analysis holds only the cleaned table. Give the original file, for its mapping or its rows."
)


def mapping_json(dataset: Dataset) -> str:
    if dataset.reading.mapping is None:
        raise Refusal(_NOT_READ)
    return to_json(dataset.reading.mapping)


def rows_csv(conversion: Conversion | None) -> str:
    if conversion is None:
        raise Refusal(_NOT_READ)
    return frame_csv(every_row(conversion))


def save_reading(
    dataset: Dataset, sources: Sequence[str], *, mapping: str | None, rows: str | None, records: str | None
) -> None:
    """Write those of the three that have a path. `sources` are the files of data, which must not be lost."""
    writers = [(mapping, lambda: mapping_json(dataset)), (rows, lambda: rows_csv(dataset.reading.conversion))]
    writers.append((records, lambda: records_csv(dataset)))
    wanted = [(Path(name), write) for name, write in writers if name]
    if len({path.resolve() for path, _ in wanted}) < len(wanted):
        raise Refusal("The mapping, the rows and the records cannot share a file. Give each its own name.")
    for path, _ in wanted:
        if path.exists() and any(Path(name).exists() and path.samefile(name) for name in sources):
            raise Refusal(f"That would overwrite the data in {quote(path.name)}. Give another name.")
    for path, text in [(path, write()) for path, write in wanted]:
        try:
            path.write_text(text, "utf-8", newline="")
        except OSError as error:
            raise Refusal(f"{quote(path)} cannot be written: {error.strerror}. Give another name.") from None
