"""Whether a column is the animals' id: a tag number stays with one animal, and its rows share their tags."""

import numpy as np
import pandas as pd

from ....common import Array
from ...convert.animals.recaptures import LinkedRecaptures
from ...convert.fields.rows import put_on_columns
from ...questions import Choice, role_choice, with_cells
from ...roles import TAG_NUMBERS, Role
from ...values.columns import Column
from ...values.keys import first_of, has_repeats, paired
from ...values.tag_numbers import Numbers
from ..comparison import weigh
from ..cutoffs import FEWEST_CASES, MAX_SHARE_AGAINST_ID, MOST_COLUMNS
from ..draft import Draft
from ..evidence.draft_table import DraftTable
from ..evidence.rules import Strength

_MAX_SHARE_OF_STRANGERS = 0.3  # of an id's later rows can have only new numbers


def weigh_ids(draft: Draft, followed: LinkedRecaptures) -> None:
    """Sets an id that we guessed, or the lack of one in a log, against the other ways to tell the animals."""
    table, layout = draft.tables[0], draft.layout
    id = table.first(Role.FISH_ID)
    is_settled = id in table.chosen or "id" in draft.answers.lacks or layout.is_per_tag
    if is_settled or Role.FOUND_NUMBER not in layout.roles[-1] or not (id or layout.is_log):
        return
    numbers = lasting_numbers(draft)
    is_refuted = bool(id and numbers and _is_contradicted(table, id, numbers))
    if id and not (is_refuted or _is_doubtful(draft, followed, id, has_numbers=bool(numbers))):
        return

    rivals = other_ids(table, numbers) if len(draft.tables) == 1 else _shared_columns(draft)
    ways = [(choice, draft.reread(choice.options)) for choice in map(as_id, rivals[:FEWEST_CASES])]
    ways = [(choice, returns) for choice, returns in ways if returns]
    without = Choice("None: go by the tag numbers" if numbers else "None of these", {"lacks": ["id"]})
    ways.append((as_id(id) if id else without, draft.returns_with()))
    if id and numbers and ((returns := draft.reread(without.options)) or is_refuted):
        ways.append((without, returns))
    text = "Which column tells the animals apart? A session, a trip or a row number does not, "
    text += "and the counts depend on it."
    weigh(draft, text, ways, *([] if ways[-1][0] is without else [without]))


def lasting_numbers(draft: Draft) -> list[Numbers]:
    """The tag numbers that should stay with an animal: all of a log's, or else those put on."""
    table = draft.context.tables[0]
    put_on, seen_columns = put_on_columns(table), table.all(Role.FOUND_NUMBER)
    columns = [*put_on, *seen_columns] if draft.layout.is_log else put_on or seen_columns
    return draft.context.tag_numbers(columns).numbers if columns else []


def as_id(column: Column) -> Choice:
    """A name that both tables have stands for the column in each."""
    return role_choice(with_cells(column), {column.name: Role.FISH_ID})


def _is_doubtful(draft: Draft, followed: LinkedRecaptures, id: Column, *, has_numbers: bool) -> bool:
    """The user named only the tags, or it links the rows badly, or just a vague header vouches for it."""
    study = followed.study
    if any(column in table.chosen for table, column in draft.columns(*TAG_NUMBERS)):
        return True
    shares = [part.faults.unexpected.mean() for part in (study.releases, study.recaptures) if len(part)]
    if study.release_of is None and max(shares, default=0) > MAX_SHARE_AGAINST_ID:
        return True
    is_vague = draft.tables[0].strength(id, Role.FISH_ID) < Strength.NAMED
    return is_vague and not has_numbers and len(draft.tables) == 1


def _shared_columns(draft: Draft) -> list[Column]:
    """The unused columns that both tables have, with another value for each release."""
    releases, recaptures = draft.tables
    names = {column.name for column in recaptures.free()}
    columns = releases.free(lambda p: p.column.name in names and not (p.row_numbers or p.dates))
    return [column for column in columns if column.distinct == releases.size]


def _is_contradicted(table: DraftTable, column: Column, numbers: list[Numbers]) -> bool:
    """Whether the tag numbers in the same rows speak against it. A session or a daily counter fails."""
    ids, step = table.keys(column), table.probe.step
    is_split = _share_split(ids, numbers, step) > MAX_SHARE_AGAINST_ID
    return is_split or _share_of_strangers(ids, numbers, step) > _MAX_SHARE_OF_STRANGERS


def other_ids(table: DraftTable, numbers: list[Numbers]) -> list[Column]:
    """The unused columns that could be the id: their values repeat, and no tag number is against it."""
    columns = table.free(lambda p: p.identifiers and not (p.private or p.aside or p.row_numbers))
    columns = [c for c in columns[:MOST_COLUMNS] if has_repeats(table.keys(c))]
    if numbers:
        return [column for column in columns if not _is_contradicted(table, column, numbers)]
    roles = {Role.FISH_ID, *TAG_NUMBERS}
    return [c for c in columns if table.profiles[c].serials or table.claims(c).keys() & roles]


def _share_split(ids: Array, numbers: list[Numbers], step: int) -> float:
    """Of the numbers that come more than once, the share that stands under several ids."""
    picks = [np.flatnonzero(column.keys % step == 0) for column in numbers]
    keys = np.concatenate([column.keys[rows] for column, rows in zip(numbers, picks, strict=True)])
    seen = pd.DataFrame({"key": keys, "id": ids[np.concatenate(picks)]})
    owners = seen[(seen >= 0).all(axis=1)].groupby("key")["id"]
    again = owners.size() > 1
    return float((owners.nunique()[again] > 1).mean()) if again.any() else 0.0


def _share_of_strangers(ids: Array, numbers: list[Numbers], step: int) -> float:
    """Of the rows after an id's first, the share whose numbers no other row of that id has had before."""
    rows = np.flatnonzero(ids % step == 0)
    keys = np.array([column.keys[rows] for column in numbers]).T
    is_usable = (ids[rows] >= 0) & (keys >= 0).any(axis=1)
    animal, keys = ids[rows][is_usable], keys[is_usable]
    is_later = first_of(animal) != np.arange(len(animal))
    if not is_later.any():
        return 0.0
    first_row = first_of(paired(keys.ravel(), np.repeat(animal, keys.shape[1]))) // keys.shape[1]
    is_old = (first_row.reshape(keys.shape) < np.arange(len(animal))[:, None]).any(axis=1)
    is_stranger = ~is_old[is_later]
    return float(is_stranger.mean()) if is_stranger.sum() > 1 else 0.0  # one is an animal tagged again
