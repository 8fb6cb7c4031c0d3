"""Unused columns that could be kept as labels, because they sort the fish into a few batches."""

from collections.abc import Sequence

from ..answers import Role
from ..values.columns import Column
from ..values.vocabulary import is_personal
from .table import Table

_MOST = 3
_NOT_BATCHES = {"note", "status", "kept", "lost", "office", "recapture", "date", "total", "liberty"}


def suggested_labels(tables: Sequence[Table]) -> list[str]:
    """Of the releases, with the likes of tagger and cruise first."""
    table = tables[0]
    columns = [column for column in table.all(Role.IGNORE) if _is_batch(column)]
    columns.sort(key=lambda column: not column.said & {"trait", "period", "place", "years"})
    return [table.key(column) for column in columns[:_MOST]]


def _is_batch(column: Column) -> bool:
    if column.unnamed or is_personal(column.said) or column.said & _NOT_BATCHES:
        return False
    values = int((column.uses > 0).sum())
    return 1 < values <= min(200, len(column) / 8) and column.missing.mean() < 0.2
