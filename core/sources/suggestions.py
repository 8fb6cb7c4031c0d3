"""Unused columns that could be kept as labels, because they sort the fish into a few batches."""

import re
from collections.abc import Sequence

from ..reading.detect.cutoffs import MAX_SHARE_OF_GAPS
from ..reading.detect.evidence.draft_table import DraftTable, is_later_recapture
from ..reading.roles import Role
from ..reading.values.columns import Column
from ..reading.values.vocabulary import is_personal, simple
from .fate_and_reward import MOST_VALUES, guesses

_MOST = 3
_NOT_BATCHES = {"note", "status", "kept", "lost", "office", "recapture", "date", "total", "liberty"}
# Who tagged the fish, on which trip, and where it was held: the usual causes of uneven loss.
_HANDLING = re.compile(
    "tagger|tagged.?by|surgeon|operat|technician|crew|cruise|tank|raceway|cage"
    "|marcador|cirujano|campana|crucero|tanque|marqueur|chirurgien|campagne|bassin"
)
_REPORTED = re.compile(
    "spec[ie]|espec|reward|recompens|fate|harvest|^released$|dispos|destin|sex|gear|tag.?type"
    "|lake|lago|lac$|river|water.?body|site|(?<!re)place|locat|area|region|zon[ae]|grid|lugar|lieu"
)
_MOST_BATCHES, _SMALLEST_BATCH = 200, 8  # with more values, or fewer rows for each, it is a measurement


def suggested_labels(tables: Sequence[DraftTable]) -> list[str]:
    """Up to three such columns of the releases, with the likes of tagger and cruise first."""
    table = tables[0]
    columns = [column for column in table.all(Role.IGNORE) if _is_batch(column)]
    columns.sort(key=_rank)
    return [table.key(column) for column in columns[:_MOST]]


def worth_keeping(tables: Sequence[DraftTable]) -> list[str]:
    """The unused columns with a few values whose headers name something that studies report by."""
    named: dict[str, str] = {}  # a column that both tables have is kept from the releases
    for table in tables:
        for column in filter(_is_reported_by, table.all(Role.IGNORE)):
            if not any(other.name == column.name for other in tables[0].used):
                named.setdefault(column.name, table.key(column))
    return list(named.values())


def is_handling(name: str) -> bool:
    """Whether a column of this name says who tagged the fish, on which trip, or where it was held."""
    return bool(_HANDLING.search(simple(name)))


def _is_reported_by(column: Column) -> bool:
    is_named = any(words.search(simple(column.name)) for words in (_HANDLING, _REPORTED))
    is_named = is_named or bool(guesses({column.name: column.used_values(MOST_VALUES + 1)}))
    most = min(_MOST_BATCHES, max(len(column) / _SMALLEST_BATCH, 4))
    is_unwanted = is_personal(column.ideas) or is_later_recapture(column)
    return bool(is_named and not is_unwanted and 1 < (column.uses > 0).sum() <= most)


def _rank(column: Column) -> int:
    if is_handling(column.name):
        return 0
    return 1 if column.ideas & {"trait", "period", "place", "years"} else 2


def _is_batch(column: Column) -> bool:
    if column.ideas in ({"tag", "id"}, {"tag", "number"}):  # rounded by Excel, these look like batches
        return False
    if column.unnamed or is_personal(column.ideas) or column.ideas & _NOT_BATCHES:
        return False
    has_few_values = 1 < (column.uses > 0).sum() <= min(_MOST_BATCHES, len(column) / _SMALLEST_BATCH)
    return bool(has_few_values and column.missing.mean() < MAX_SHARE_OF_GAPS)
