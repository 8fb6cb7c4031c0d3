"""Checks that the mix of outcomes can be believed."""

import numpy as np

from ...common import quote, quoted
from ..convert.animals.recaptures import LinkedRecaptures
from ..convert.encounters import ONE_TAG, Seen, is_among
from ..decisions import ALL
from ..detect.columns.tag_questions import ONE_TAG_EACH
from ..detect.cutoffs import FEWEST_BY_CHANCE, FEWEST_CASES
from ..detect.draft import Draft
from ..questions import Choice, Question, ignoring, side_by_side
from ..roles import NUMBERS, TAG_NUMBERS, Role
from ..values.causes import Cause
from .choices import go_on, tags_way_out


def mostly_no_tags(draft: Draft, followed: LinkedRecaptures) -> Question | None:
    """A count of tags lost, read as tags remaining, gives many with none and none with two."""
    recaptures = followed.study.recaptures
    if not recaptures.faults.is_faulty.any():
        return None
    sheet, is_whole = recaptures.table.sheet, is_among(followed.outcome, Seen.BOTH, Seen.SINGLE)
    animal, part = followed.links.of_recapture, sheet.source_names(recaptures.rows)
    is_bare = (recaptures.faults.causes == Cause.NO_TAG) & ~np.isin(animal, animal[followed.used])
    for name in (None, *(source.grid.name for source in sheet.parts)):  # one sheet may count the other way
        rows = (part == name) | (name is None)
        bare, both = np.unique(animal[is_bare & rows]), (is_whole & rows)[followed.used].sum()
        is_expected = both and (name or draft.mapping.has_known or followed.study.losses)
        if len(bare) >= FEWEST_CASES and len(bare) > both and not is_expected:
            break
    else:
        return None
    table = draft.tables[-1]
    opposite = {Role.TAGS_LEFT: Role.TAGS_LOST, Role.KEPT_A: Role.LOST_A, Role.KEPT_B: Role.LOST_B}
    opposite |= {lost: kept for kept, lost in opposite.items()}
    turned = {
        c: opposite[table.roles[c]] for c in table.all(*opposite) if draft.is_saved or c not in table.chosen
    }
    names = quoted(column.name for column in turned)
    choices = [table.choice(f"No: {names} means the opposite", turned)] if turned and not name else []
    if draft.mapping.has_known:
        choices += [ONE_TAG_EACH, go_on("no-tags", "Yes: go on")]
    else:
        words = "Yes, and every such animal would be recognised"
        choices.append(go_on("no-tags", "Yes: set those with no tag aside"))
        choices.append(Choice(words, {"accept": ["no-tags"], "known": [ALL]}))
    text = f"As read, {len(bare):,} animals came back with no tag, and only {both:,} with all theirs."
    if name:
        text += f" They are those of {quote(name)}. If that sheet counts tags lost, rewrite it like the rest."
    return Question(f"{text} Is that so?", [*choices, tags_way_out(table)])


def no_pairs(draft: Draft, followed: LinkedRecaptures) -> Question | None:
    outcome = followed.outcome[followed.used]
    ones = is_among(outcome, *ONE_TAG).sum()
    is_known, table, numbers = draft.mapping.has_known, draft.tables[0], followed.study.releases.numbers
    if (outcome == Seen.BOTH).any() or followed.study.losses or draft.mapping.tags_given:
        return None
    text = f"As read, all {ones:,} double-tagged animals that came back had lost one tag."
    choices, fewest = [ONE_TAG_EACH] if is_known else [], 1 if is_known else FEWEST_BY_CHANCE
    names = [column.name for column in table.all(*TAG_NUMBERS)] if followed.study.by_numbers else []
    for put_on, kept in zip(numbers, (Seen.ONLY_B, Seen.ONLY_A), strict=False):
        if (outcome == kept).sum() == ones and (name := put_on.column.name) in names:
            text += f" No number in {quote(name)} ever came back."
            options = ONE_TAG_EACH.options | ignoring(table.key(put_on.column)).options
            choices.insert(0, Choice(f"No: {quote(name)} is no second tag", options))
            fewest = min(fewest, FEWEST_CASES)
    choices += [go_on("no-pairs", "Yes: go on"), tags_way_out(draft.tables[-1])]
    return Question(f"{text} Is that so?", choices) if ones >= fewest else None


def hidden_losses(draft: Draft, followed: LinkedRecaptures) -> Question | None:
    """A blank tag number can mean a tag never given, or one lost: the second would hide every loss."""
    table, releases = draft.tables[0], followed.study.releases
    numbers = [c for c in table.all(*NUMBERS) if c not in table.chosen and "release" not in c.ideas]
    is_stated = len(draft.tables) == 2 or table.all(Role.TAGS_RELEASED, Role.EVENT)
    if is_stated or not numbers or numbers != table.all(*NUMBERS):
        return None
    outcome = followed.outcome[followed.used]
    has_single_at_large = (releases.tags[followed.at_large] != Seen.BOTH).any()
    if has_single_at_large or is_among(outcome, *ONE_TAG).any() or not (outcome == Seen.SINGLE).any():
        return None
    return Question(
        f"Each animal that came back with one tag lacks a number in {side_by_side(numbers)}. Are those the "
        "numbers at release, so that these animals were single-tagged, or the numbers found?",
        [
            table.choice("The numbers at release", {column: table.roles[column] for column in numbers}),
            table.choice("The numbers found at recapture", dict.fromkeys(numbers, Role.FOUND_NUMBER)),
            table.way_out(numbers),
        ],
    )
