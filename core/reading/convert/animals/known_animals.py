"""Which animals would be recognised with no tag, and from when."""

import numpy as np

from ....common import Array, Refusal, quote
from ...decisions import ALL
from ...values.columns import Column
from ...values.tag_numbers import ABSENT
from ..context import Context
from ..fields.tags import read_flags
from .recaptures import LinkedRecaptures

ALWAYS, NEVER = -np.inf, np.inf


def are_all_known(context: Context, followed: LinkedRecaptures) -> bool:
    study, mapping = followed.study, context.mapping
    return bool(mapping.known == ALL or study.permanent or study.losses or mapping.time_of == "loss")


def known_from(context: Context, followed: LinkedRecaptures, days: Array) -> Array:
    """For each animal, the first day at liberty on which it was known. `days` are the recaptures'."""
    study, links = followed.study, followed.links
    if are_all_known(context, followed):
        return np.full(len(study.releases), ALWAYS)
    since = np.full(len(study.releases), NEVER)
    if not (name := context.mapping.known_column):
        return since
    at_release = study.releases, links.of_release, np.full(len(since), ALWAYS)
    for encounters, animal, when in (at_release, (study.recaptures, links.of_recapture, days)):
        if column := encounters.table.sheet.column(name):
            is_marked = _says_known(context, column)[encounters.rows] & ~encounters.faults.unexpected
            np.fmin.at(since, animal[is_marked], when[is_marked])
    if (since == NEVER).all():
        raise Refusal(f"{quote(name)} marks no animal as known. Name the column that says yes for them.")
    return since


def _says_known(context: Context, column: Column) -> Array:
    """A yes, or the number of a mark such as a PIT tag."""
    if context.mapping.known_by == "number":
        return context.ids(column).numbers[0].keys != ABSENT
    return read_flags(context.mapping, column) == 1
