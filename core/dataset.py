"""A returns table with its name and origin."""

from dataclasses import dataclass, replace

from .reading.summary.reading import Reading
from .settings import Settings
from .table.returns import Returns


@dataclass(frozen=True, eq=False)
class Dataset:
    """`reading` holds the table. `about` gives a sample's source."""

    name: str
    reading: Reading
    arguments: tuple[str, ...]  # what names it on the command line
    about: str = ""
    saved: Settings | None = None  # from a saved analysis, with the page it was saved on
    page: str | None = None

    @property
    def returns(self) -> Returns:
        return self.reading.returns

    def without_rows(self) -> "Dataset":
        """Without the conversion, which traces numbers to rows but holds the whole file in memory."""
        return replace(self, reading=replace(self.reading, conversion=None))
