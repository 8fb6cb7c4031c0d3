"""Notes on what a reading leaves out, and the options that would use it."""

from collections.abc import Sequence

import numpy as np

from ...common import counted, listing, quote, quoted
from ...table.tally import intervals_of, tally_of
from ..cells.sheets import Sheet
from ..convert.animals.known_animals import are_all_known
from ..convert.animals.recaptures import LinkedRecaptures
from ..convert.conversion import Conversion
from ..convert.encounters import ONE_TAG, Seen, is_among
from ..convert.fields.tags import CONTROL, read_flags
from ..decisions import ALL, NOBODY, Decisions
from ..detect.comparison import in_figures
from ..detect.cutoffs import FEWEST_CASES
from ..detect.draft import Draft
from ..note import Note
from ..questions import Choice, Question
from ..roles import Role
from .account import Account

_NO_RELEASES = (
    "The file does not give the numbers released. How many animals were released with one tag, and how many "
    "with two? Until you say, only double-tagged animals are used."
)


def on_sheets(draft: Draft, unread: Sequence[Sheet]) -> list[str]:
    notes = [note for table in draft.tables for note in table.sheet.notes]
    hidden = [source.name for table in draft.tables for source in table.sheet.sources if source.grid.hidden]
    if hidden:
        notes.append(f"The workbook hides {quoted(hidden)}, and the returns are read from there.")
    if passed := [sheet.name for sheet in unread if sheet.grid.hidden]:
        notes.append(f"The workbook hides {quoted(passed)}, which is not read.")
    saved, facts = draft.answers.saved, Decisions.declared("fact")
    if typed := [f"{words} ({value})" for f, words in facts.items() if (value := getattr(saved, f, None))]:
        notes.append(f"The saved mapping gives {listing(typed)}. Check that this holds for these data.")
    return notes


def on_what_is_left_out(draft: Draft, account: Account, question: Question | None) -> list[Note]:
    notes, returns = [], draft.conversion.returns
    if followed := draft.conversion.followed:
        notes += _on_animals(draft, followed)
        if account.later_sightings and followed.time and not draft.mapping.sightings:
            text = f"Left out: {counted(account.later_sightings, 'later sighting')}."
            notes.append(Note(text, ". To use every check of an animal, add --sightings all."))
    if question:
        option = " If so, add --known all, or --known COLUMN where only some would."
        notes.append(Note(question.text, option, "known animals"))
    rows = tally_of(returns)
    singles = (intervals_of(rows) if returns.has_intervals else rows).totals["single"]
    if singles and f"released_{'single' if returns.has_single_tags_only else 'double'}" not in returns.frame:
        notes.append(Note(_NO_RELEASES, topic="releases"))
    return notes


def _on_animals(draft: Draft, followed: LinkedRecaptures) -> list[Note]:
    notes, releases = [], followed.study.releases
    is_first = followed.links.of_release == np.arange(len(releases))
    aside = np.flatnonzero(releases.faults.is_faulty & is_first)
    if controls := [place for place in aside if releases.faults.reasons[place].endswith(CONTROL)]:
        notes.append(Note(f"Left out: {counted(releases.weights[controls].sum(), 'untagged control')}."))
    animal, is_good = followed.links.of_recapture, ~followed.study.recaptures.faults.is_faulty
    lost = followed.used[is_among(followed.outcome[followed.used], *ONE_TAG)]
    if is_good.sum() > len(followed.used) and not draft.conversion.followup:
        pairs = animal[is_good & (followed.outcome == Seen.BOTH)]
        if again := np.isin(animal[lost], pairs).sum():
            text = f"On {counted(again, 'animal')}, a tag that counts as lost was seen again later."
            notes.append(Note(text, ". To count it as on, add --sightings all."))
    if followed.slips and not draft.mapping.slips:
        ours, joined = draft.conversion.returns, draft.returns_with(slips="join")
        if joined and joined.digest != ours.digest:
            typos = len({(slip.written, slip.missing) for slip in followed.slips})
            text = (
                f"One slip of the hand could explain {counted(typos, 'new tag number')} beside a missing "
                f"one. As read, there are {in_figures(ours, brief=True)}. If they are the old tags mistyped, "
                f"there are {in_figures(joined, brief=True)}."
            )
            notes.append(Note(text, ": add --slips join."))
    return notes


def slips(conversion: Conversion) -> list[str]:
    """Each pair of numbers once, with the first row that has it."""
    if not (followed := conversion.followed):
        return []
    first = {(slip.written, slip.missing): slip.recapture for slip in followed.slips[::-1]}
    return [
        f"{quote(written)} in {followed.study.recaptures.where(place)}, where {quote(missing)} is missing"
        for (written, missing), place in sorted(first.items(), key=lambda pair: pair[1])
    ]


def about_animals_with_none(draft: Draft) -> Question | None:
    """Whether animals seen with no tag would all be recognised; None if none was seen so.

    It need not be answered: without it the estimate is that of plain double tagging.
    """
    followed = draft.conversion.followed
    if not followed or draft.mapping.known or are_all_known(draft.context, followed):
        return None
    bare = np.flatnonzero(followed.is_readable & (followed.outcome == Seen.NONE))
    if not len(bare):
        return None
    _, once = np.unique(followed.links.of_recapture[bare], return_index=True)
    table, releases = draft.tables[0], followed.study.releases
    rows = releases.rows[followed.links.release[bare]]
    columns = [*table.free(lambda p: p.flags and not p.private), *table.all(Role.LABEL)]
    columns = [own for c in columns if c.distinct > 1 and (own := releases.table.sheet.column(c.name))]
    marking = [column for column in columns if (read_flags(draft.mapping, column.take(rows)) == 1).all()]
    animals = counted(followed.study.recaptures.weights[bare[once]].sum(), "animal")
    some = [Choice(f"Only those with a yes in {quote(c.name)}", {"known": [table.key(c)]}) for c in marking]
    yes, no = Choice("Yes, all of them", {"known": [ALL]}), Choice("No: leave them out", {"known": [NOBODY]})
    return Question(
        f"Not used so far: the sightings with no tag left, of {animals}. "
        "Would every such animal have been recognised, as by a tattoo, a PIT tag or its tank?",
        [*some[:FEWEST_CASES], yes, no],
    )
