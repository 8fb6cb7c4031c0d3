"""Which animals would be recognised with no tag, and from when."""

import numpy as np

from ..common import Array, Refusal, counted, quote
from .answers import ALL, NOBODY, Role
from .encounters import Seen
from .fields.context import Context
from .following import Followed
from .questions import Choice, Misfit, Question, with_cells
from .roles.table import Table, columns_called
from .values import words
from .values.columns import Column
from .values.tag_numbers import has_tag

ALWAYS, NEVER = -np.inf, np.inf
SEEN_WITH_NONE = "Not used so far: the sightings with no tag left,"
_MOST_OFFERED = 3


def known_from(context: Context, followed: Followed, days: Array) -> Array:
    """For each animal, the first day on which it was known. `days` are the recaptures'."""
    study, answers, joined = followed.study, context.answers, followed.joined
    context.used.add("known")
    if study.losses and answers.known == NOBODY:
        raise Misfit("known", "animals whose day of loss is recorded are all known.")
    if answers.known == ALL or study.permanent or study.losses or answers.time_of == "loss":
        context.remarks["known"] = "Every animal would be recognised with no tag."
        return np.full(len(study.releases), ALWAYS)
    since = np.full(len(study.releases), NEVER)
    if not (name := answers.known_column):
        return since
    for encounters, animal, when in (
        (study.releases, joined.of_release, np.full(len(since), ALWAYS)),
        (study.recaptures, joined.of_recapture, days),
    ):
        for column in columns_called(encounters.table.sheet, name)[:1]:
            is_marked = _says_known(encounters.table, column)[encounters.rows] & ~encounters.faults.unexpected
            np.fmin.at(since, animal[is_marked], when[is_marked])
    if (since == NEVER).all():
        raise Refusal(f"{quote(name)} marks no animal as known. Name the column that says yes for them.")
    count = study.releases.weights[(since < NEVER) & followed.is_animal].sum()
    context.remarks["known"] = (
        f"By {quote(name)}, {counted(count, 'animal')} would be recognised with no tag."
    )
    return since


def _says_known(table: Table, column: Column) -> Array:
    """A yes, or the number of a mark such as a PIT tag."""
    profile = table.profiles[column]
    if profile.flags:
        return column.map(words.flag) == 1
    if profile.identifiers or profile.empty or table.roles[column] == Role.FISH_ID:
        return has_tag(column)
    raise Refusal(
        f"{with_cells(column)} does not say which animals are known. It needs yes or no, or the numbers of "
        "a permanent mark."
    )


def about_animals_with_none(context: Context, followed: Followed) -> Question | None:
    """It need not be answered: without it the estimate is still that of plain double tagging."""
    recaptures = followed.study.recaptures
    if context.answers.known or context.remarks.get("known"):
        return None
    bare = np.flatnonzero(followed.is_readable & (followed.outcome == Seen.NONE))
    if not len(bare):
        return None
    _, once = np.unique(followed.joined.of_recapture[bare], return_index=True)
    table, rows = context.tables[0], followed.study.releases.rows[followed.joined.release[bare]]
    columns = [*table.free(lambda c: c.flags and not c.private), *table.all(Role.LABEL)]
    marking = [c for c in columns if c.distinct > 1 and (c.take(rows).map(words.flag) == 1).all()]
    return Question(
        f"{SEEN_WITH_NONE} of {counted(recaptures.weights[bare[once]].sum(), 'animal')}. "
        "Would every such animal have been recognised, as by a tattoo, a PIT tag or its tank?",
        [
            *(
                Choice(f"Only those with a yes in {quote(c.name)}", {"known": [table.key(c)]})
                for c in marking[:_MOST_OFFERED]
            ),
            Choice("Yes, all of them", {"known": [ALL]}),
            Choice("No: leave them out", {"known": [NOBODY]}),
        ],
    )
