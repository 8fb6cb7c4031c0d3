"""Data frames: reading one as the CSV file that it would be, and a returns table that reads back the same."""

import csv
import io
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..common import Refusal, quote
from ..dataset import Dataset
from ..export.tables import returns_csv
from ..reading.answers import Answers
from ..reading.cells.files import File
from ..reading.questions import pair
from ..reading.roles import Role
from ..reading.values.vocabulary import ideas, is_personal
from ..sources.opening import open_files, reader_of, with_labels, with_mapping
from ..table.records import AT_RECAPTURE, AT_RELEASE
from ..table.returns import NUMBERS, TAG_NAMES, Returns
from .keywords import cell_text

# The keys of a returns table's `attrs`, which hold what its cells cannot say.
_ROLES, _SIDES, _HEADERS = "tagshed roles", "tagshed sides", "tagshed headers"


class ReturnsFrame(pd.DataFrame):
    """A data frame whose CSV has the headers that `tagshed read` prints, so that it needs no question."""

    @property
    def _constructor(self) -> type["ReturnsFrame"]:
        return ReturnsFrame

    def to_csv(self, *args: Any, **options: Any) -> Any:
        headers = self.attrs.get(_HEADERS)
        if headers and options.get("header", True) is True and self.columns.nlevels == 1:
            columns = self.columns if options.get("columns") is None else options["columns"]
            options["header"] = [headers.get(name, name) for name in columns]
        return super().to_csv(*args, **options)


def as_frame(returns: Returns) -> pd.DataFrame:
    """The returns table, with which of its labels describe a return, and the user's names for the tags."""
    is_late = {name: name in returns.return_labels for name in returns.labels if name not in TAG_NAMES}
    suffixed = {name: name + (AT_RECAPTURE if late else AT_RELEASE) for name, late in is_late.items()}
    written = next(csv.reader(io.StringIO(returns_csv(returns))))
    # With no suffix, the reader would leave out a label that looks like personal details.
    headers = {
        name: header for name, header in suffixed.items() if header in written or is_personal(ideas(name))
    }
    frame = ReturnsFrame(returns.frame.reset_index(drop=True).copy())
    roles = {name: (Role.RETURN_LABEL if late else Role.LABEL).value for name, late in is_late.items()}
    frame.attrs = {_ROLES: roles, _SIDES: returns.sides, _HEADERS: headers}
    return frame


def open_frames(sources: Sequence[pd.DataFrame | str], answers: Answers, mapping: str | None) -> Dataset:
    """As `open_named`, for frames and any paths of files among them."""
    frames = [source for source in sources if isinstance(source, pd.DataFrame)]
    names = ["data frame"] if len(sources) == 1 else [f"data frame {n + 1}" for n in range(len(sources))]
    files = [
        File.at(Path(source)) if isinstance(source, str) else File(name, _csv(source, name))
        for source, name in zip(sources, names, strict=True)
    ]
    if mapping is not None:
        answers = with_mapping(answers, mapping)
    else:
        roles = {n: role for frame in frames for n, role in frame.attrs.get(_ROLES, {}).items() if n in frame}
        known = Answers().with_options({"column": [pair(name, role) for name, role in roles.items()]})
        answers = known.adding(answers.to_options())
    if answers.header_row is None and any(not isinstance(name, str) for frame in frames for name in frame):
        answers = replace(answers, header_row=1)  # or headers that are numbers could pass for data
    dataset = open_files(reader := reader_of(files), with_labels(reader, answers))
    if sides := frames[0].attrs.get(_SIDES):
        returns = replace(dataset.returns, sides=tuple(sides))
        return replace(dataset, reading=replace(dataset.reading, returns=returns))
    return dataset


def unlabelled(frame: pd.DataFrame, names: Sequence[str]) -> list[str]:
    """Those of the `names` that are columns of the frame, and that the reader might not keep as labels."""
    columns = {str(name).casefold() for name in (*frame.columns, *frame.index.names)}
    settled = {name.casefold() for name in (*NUMBERS, *TAG_NAMES, *frame.attrs.get(_ROLES, {}))}
    return [name for name in dict.fromkeys(names) if name.casefold() in columns - settled]


def _csv(frame: pd.DataFrame, name: str) -> bytes:
    if frame.empty:
        raise Refusal(f"The {name} is empty. Give one that holds the returns.")
    columns = [(header, frame.iloc[:, place]) for place, header in enumerate(frame.columns)]
    # An index is data, unless it only numbers the rows or repeats a column.
    levels = [frame.index.get_level_values(place) for place in range(frame.index.nlevels)]
    columns[:0] = [
        (level.name or "index", level)
        for level in levels
        if level.name not in list(frame.columns) and (level.name is not None or level.dtype.kind not in "iu")
    ]
    headers = [" ".join(map(cell_text, h if isinstance(h, tuple) else [h])).strip() for h, _ in columns]
    cells = pd.DataFrame({place: _texts(values, headers[place]) for place, (_, values) in enumerate(columns)})
    return cells.to_csv(index=False, header=headers, lineterminator="\n").encode(errors="replace")


def _texts(values: pd.Series | pd.Index, header: str) -> np.ndarray:
    """Each distinct value is written once. A missing one has the code −1, and so the last text."""
    try:
        codes, distinct = pd.factorize(values)
    except TypeError:
        raise Refusal(
            f"The column {quote(header)} holds lists or the like. Give each cell one value."
        ) from None
    return np.array([*map(cell_text, distinct.to_numpy()), ""], dtype=object)[codes]
