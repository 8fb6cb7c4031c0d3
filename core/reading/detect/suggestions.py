"""Unused columns that could be kept as labels, because they sort the fish into a few batches."""

import re
from collections.abc import Sequence

from ..roles import Role
from ..values.columns import Column
from ..values.vocabulary import is_personal, simple
from .cutoffs import MAX_SHARE_OF_GAPS
from .evidence.draft_table import DraftTable

_MOST = 3
_NOT_BATCHES = {"note", "status", "kept", "lost", "office", "recapture", "date", "total", "liberty"}
# Who tagged the fish, on which trip, and where it was held: the usual causes of uneven loss.
_HANDLING = re.compile(
    "tagger|tagged.?by|surgeon|operat|technician|crew|cruise|tank|raceway|cage"
    "|marcador|cirujano|campana|crucero|tanque|marqueur|chirurgien|campagne|bassin"
)
_MOST_BATCHES, _SMALLEST_BATCH = 200, 8  # with more values, or fewer rows for each, it is a measurement


def suggested_labels(tables: Sequence[DraftTable]) -> list[str]:
    """Up to three such columns of the releases, with the likes of tagger and cruise first."""
    table = tables[0]
    columns = [column for column in table.all(Role.IGNORE) if _is_batch(column)]
    columns.sort(key=_rank)
    return [table.key(column) for column in columns[:_MOST]]


def _rank(column: Column) -> int:
    if _HANDLING.search(simple(column.name)):
        return 0
    return 1 if column.ideas & {"trait", "period", "place", "years"} else 2


def _is_batch(column: Column) -> bool:
    if column.ideas in ({"tag", "id"}, {"tag", "number"}):  # rounded by Excel, these look like batches
        return False
    if column.unnamed or is_personal(column.ideas) or column.ideas & _NOT_BATCHES:
        return False
    has_few_values = 1 < (column.uses > 0).sum() <= min(_MOST_BATCHES, len(column) / _SMALLEST_BATCH)
    return bool(has_few_values and column.missing.mean() < MAX_SHARE_OF_GAPS)
