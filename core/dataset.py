"""A returns table with its name and origin."""

from dataclasses import dataclass

from .reading.account import Reading
from .settings import Settings
from .table.returns import Returns


@dataclass(frozen=True, eq=False)
class Dataset:
    name: str
    reading: Reading
    arguments: tuple[str, ...]  # what names it on the command line
    about: str = ""
    saved: Settings | None = None  # from a saved analysis, with the page it was saved on
    page: str | None = None

    @property
    def returns(self) -> Returns:
        return self.reading.returns
