"""The readings that could be as true as ours. Each is converted, and asked about if it counts differently."""

import numpy as np

from ....common import counted
from ...convert.animals.outcomes import RETAGGED
from ...convert.animals.recaptures import LinkedRecaptures, hours_at_liberty
from ...convert.fields.times import as_days
from ...mapping import PASTED_TWICE, LeftOut
from ...note import Note
from ...questions import Choice, choices_of
from ...roles import Role
from ..comparison import weigh, weigh_decision
from ..cutoffs import SAME_VISIT
from ..draft import Draft
from ..evidence.count_headers import is_returns_table
from .ids import weigh_ids
from .repeated_rows import repeated_rows


def ask_about_repeated_rows(draft: Draft) -> None:
    table = draft.tables[-1]
    if draft.mapping.repeats == "keep" or not len(rows := repeated_rows(table)):
        return
    tables, draft.has_repeats = draft.leaving_out(LeftOut(tuple(rows.tolist()), PASTED_TWICE)), True
    if draft.mapping.repeats == "drop":
        draft.decide(tables=tables)
        return
    block, start = counted(len(rows), "row"), table.sheet.where(rows[0])
    text = f"A block of {block} repeats earlier rows, from {start} on."
    # Rows of nothing but a few codes have too little in them to stop the reading for.
    is_bare = table.all(Role.OCCASION, Role.HISTORY) == table.sheet.columns
    if is_bare or is_returns_table(table):
        draft.notes.append(Note(f"{text} If it was pasted twice, delete it.", ", or add --repeats drop."))
        return
    ways = zip(choices_of("repeats"), (draft.returns_with(tables=tables), draft.returns_with()), strict=True)
    weigh(draft, f"{text} Was it pasted twice?", list(ways))


def weigh_rivals(draft: Draft) -> None:
    if not (followed := draft.conversion.followed):
        return
    if not (draft.is_saved or draft.answers.only_named):
        weigh_ids(draft, followed)
    _weigh_second_looks(draft, followed)
    _weigh_regained(draft, followed)


def _weigh_second_looks(draft: Draft, followed: LinkedRecaptures) -> None:
    """A look just after midnight is on another day, and would displace the real recapture."""
    study = followed.study
    if draft.mapping.same_visit is not None or not followed.time or study.recaptures.date is None:
        return
    early = followed.used[as_days(followed.time)[followed.used] <= 1]
    if not draft.layout.is_log:  # the row is that of a recapture, so it is doubted only beside a later one
        animals = followed.links.of_recapture
        early = early[np.bincount(animals)[animals[early]] > 1]
    soon = early[hours_at_liberty(study, followed.links, early) < SAME_VISIT] if len(early) else early
    if len(soon):
        no = Choice("No: it is the same visit", {"same-visit": [str(SAME_VISIT)]})
        yes = Choice("Yes", {"same-visit": ["0"]})
        text = f"{counted(len(soon), 'animal')} had a second look within {SAME_VISIT} hours of the tagging, "
        text += f"the first in {study.recaptures.where(soon[0])}. Is such a look a recapture?"
        weigh(draft, text, [(no, draft.returns_with(same_visit=SAME_VISIT)), (yes, draft.returns_with())])


def _weigh_regained(draft: Draft, followed: LinkedRecaptures) -> None:
    """With no tag numbers, a tag that comes back was either overlooked or replaced."""
    faults = followed.study.recaptures.faults
    if draft.mapping.regained or followed.study.by_numbers or draft.returns_with() is None:
        return
    followup = draft.conversion.followup
    is_retagged = faults.is_faulty.any() and bool(np.any(faults.reasons == RETAGGED))
    if is_retagged or (followup and followup.overlooked):
        text = "Some animals show a tag that they lacked before, and no tag number says whether it is"
        weigh_decision(draft, f"{text} the same one. Why is it back?", "regained")
