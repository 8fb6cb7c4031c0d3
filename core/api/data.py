"""What `read` gives."""

from dataclasses import replace

import pandas as pd

from ..caching import cached_property
from ..dataset import Dataset
from .frames import as_frame


class Data:
    """A returns table, as `read` gives it. Print it to see how the file was read."""

    def __init__(self, dataset: Dataset) -> None:
        # Only the dashboard can ask a question that is still open, and a question cannot be unpickled.
        self._dataset = replace(dataset, reading=replace(dataset.reading, open_question=None))

    @property
    def table(self) -> pd.DataFrame:
        """The returns table: counts by time at liberty and labels. docs/table.md explains its columns."""
        return self._table.copy()

    @cached_property
    def _table(self) -> pd.DataFrame:
        return as_frame(self._dataset.returns)

    @property
    def set_aside(self) -> pd.DataFrame:
        """The rows of the file that were not used, each with its reason."""
        return self._dataset.reading.set_aside.copy()

    def __repr__(self) -> str:
        reading = self._dataset.reading
        return "\n".join(
            [
                f"{self._dataset.name}: {reading.account}",
                reading.how,
                *reading.examples,
                *reading.notes,
                *reading.slips,
            ]
        )
