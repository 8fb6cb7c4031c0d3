"""Checks that the ids tell the animals apart."""

import re
from collections import Counter

import numpy as np

from ...common import counted, quote
from ..convert.animals.recaptures import LinkedRecaptures
from ..convert.encounters import ONE_TAG, Seen, is_among
from ..convert.fields.times import as_days
from ..detect.cutoffs import CROWD, FEW_ANIMALS, FEWEST_CASES, MAX_SHARE_AGAINST_ID
from ..detect.draft import Draft
from ..detect.evidence.placeholders import ROUNDED
from ..questions import Question, role_choice, with_cells
from ..roles import NUMBERS, Role
from ..values.keys import has_repeats
from .choices import go_on

_CUT_SHORT = re.compile(r"\d{12,}000")  # a spreadsheet keeps 15 digits


def rounded_ids(draft: Draft, followed: LinkedRecaptures) -> Question | None:
    for table in draft.tables:
        for column in table.all(Role.FISH_ID, *NUMBERS, Role.FOUND_NUMBER):
            cells = Counter(column.sample)
            rounded = [cell for cell in cells if ROUNDED.fullmatch(cell)]
            cut_short = [cell for cell, uses in cells.items() if uses > 2 and _CUT_SHORT.fullmatch(cell)]
            if column.share([*rounded, *cut_short].__contains__) < MAX_SHARE_AGAINST_ID:
                continue
            way_out = role_choice(f"Do not use {quote(column.name)}", {table.key(column): Role.IGNORE})
            may_go_on = [go_on("rounded-ids", "Go on: each row is another animal")] if rounded else []
            example = quote((rounded or cut_short)[0])
            return Question(
                f"A spreadsheet has rounded the numbers in {quote(column.name)}, as in {example}, "
                "so they no longer tell the animals apart. The original file may have them in full. Without "
                "them, an animal that came back twice counts twice.",
                [*may_go_on, way_out],
            )
    return None


def shared_ids(draft: Draft, followed: LinkedRecaptures) -> Question | None:
    """The rows of one animal do not gain tags, carry other numbers or fall on one day."""
    study, table = followed.study, draft.tables[0]
    column, animal = table.first(Role.FISH_ID), followed.links.of_recapture
    is_borne_out = study.animal is not None and study.by_numbers  # a log's numbers have vouched for it
    if not column or is_borne_out or study.release_of is None or not has_repeats(animal):
        return None
    first = np.full(len(study.releases), -1)
    first[animal[followed.used]] = followed.used
    later = np.flatnonzero(~study.recaptures.faults.is_faulty & (first[animal] != np.arange(len(animal))))
    first = first[animal[later]]
    against = (followed.outcome[later] == Seen.BOTH) & is_among(followed.outcome[first], *ONE_TAG)
    if followed.time:
        days, lost_by = as_days(followed.time), np.full(len(study.releases), np.inf)
        one = ~study.recaptures.faults.is_faulty & is_among(followed.outcome, *ONE_TAG)
        np.minimum.at(lost_by, animal[one], days[one])
        against = (followed.outcome[later] == Seen.BOTH) & (days[later] >= lost_by[animal[later]])
        against |= (days[later] == days[first]) & (study.animal is None and not study.by_numbers)
    for numbers in study.releases.numbers[:1] if study.animal is None else []:
        against |= numbers.keys[followed.links.release[later]] != numbers.keys[followed.links.release[first]]
    crowded = study.animal is None and len(followed.used) < min(len(later) / CROWD, FEW_ANIMALS)
    if not crowded and (against.sum() < FEWEST_CASES or against.sum() <= MAX_SHARE_AGAINST_ID * len(later)):
        return None
    no = role_choice("No: many animals share a value", {table.key(column): Role.IGNORE})
    return Question(
        f"Rows with the same value in {with_cells(column)} are read as one animal, which leaves out "
        f"{counted(len(later), 'later sighting')}. But they do not look like one animal. Is it an id?",
        [go_on("shared-ids", "Yes: they are one animal"), no],
    )
