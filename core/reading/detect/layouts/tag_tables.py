"""Recognising a table with a row for each tag found: an animal's two numbers come back on one day."""

import numpy as np
import pandas as pd
from pyarrow import compute as pc

from ....common import Array
from ...roles import NUMBERS, Role
from ...values.columns import Column
from ..columns.identity import assign_release_numbers, likeliest_pair, shares_values
from ..columns.time_columns import assign_time_columns
from ..cutoffs import MIN_SHARE_COMING_BACK, MIN_SHARE_CONSISTENT, MIN_SHARE_LINKED
from ..evidence.draft_table import DraftTable
from .guess import NO, SURE, Guess, Suitability
from .per_tag import identifying_columns, refine
from .tag_list import assign_id_and_number, id_and_number, tells_of_both_tags

_MIN_SHARE_TWO_A_DAY = 0.1  # of the recaptures must have a row for each tag


def suitability(releases: DraftTable, recaptures: DraftTable) -> Suitability:
    if tells_of_both_tags(recaptures):
        return NO
    animal, put_on = np.arange(releases.size), _pair_put_on(releases, recaptures)
    if not _are_two_tags(put_on, recaptures) and (paired := id_and_number(releases)):
        animal, put_on = paired[0].codes, [paired[1]]
    if not (put_on and (seen_column := _numbers_found(recaptures, put_on))):
        return NO
    clocks = recaptures.candidates(Role.RECAPTURE_DATE, Role.TIME) or recaptures.claimed(Role.DATE)
    release, day = _release_rows(seen_column, put_on), clocks[0].codes if clocks else 0
    seen = pd.DataFrame({"animal": animal[release], "day": day, "tag": seen_column.codes})
    tags = seen[release >= 0].groupby(["animal", "day"])["tag"].nunique()
    return SURE if len(tags) and (tags == 2).mean() > _MIN_SHARE_TWO_A_DAY else NO


def assign_roles(releases: DraftTable, recaptures: DraftTable) -> None:
    pair = _pair_put_on(releases, recaptures)
    if len(pair) < 2 or (not _are_two_tags(pair, recaptures) and id_and_number(releases)):
        assign_id_and_number(releases)
    else:
        assign_release_numbers(releases, pair)
    if releases.all(*NUMBERS) and (seen_column := _numbers_found(recaptures, releases.all(*NUMBERS))):
        recaptures.give([seen_column], Role.FOUND_NUMBER)
        _assign_ids(releases, recaptures, seen_column)
    assign_time_columns(releases, recaptures)


def _pair_put_on(releases: DraftTable, recaptures: DraftTable) -> list[Column]:
    """The two columns among which one column of the recaptures has its numbers, or else by their headers."""
    for seen_column in identifying_columns(recaptures):
        put_on = [column for column in identifying_columns(releases) if _comes_back(column, seen_column)]
        if len(put_on) == 2 and _is_among(seen_column, put_on):
            return put_on
    return likeliest_pair(releases.possible(*NUMBERS))


def _comes_back(put_on: Column, seen: Column) -> bool:
    return bool(shares_values(seen, put_on).sum() > MIN_SHARE_COMING_BACK * len(seen))


def _are_two_tags(pair: list[Column], recaptures: DraftTable) -> bool:
    """Whether numbers come back from each of two columns that share none.

    That outranks a column whose values come in twos, as lengths can by chance.
    """
    if len(pair) != 2 or _comes_back(pair[1], pair[0]):
        return False
    return any(all(_comes_back(c, seen) for c in pair) for seen in identifying_columns(recaptures))


def _assign_ids(releases: DraftTable, recaptures: DraftTable, seen_column: Column) -> None:
    """An id is needed only to place a new tag, and is taken only where the tag numbers bear it out."""
    release = _release_rows(seen_column, releases.all(*NUMBERS))
    rows = np.flatnonzero(release >= 0)
    distinct = [c for c in releases.claimed(Role.FISH_ID) if c.distinct > MIN_SHARE_CONSISTENT * len(c)]
    for release_id in releases.all(Role.FISH_ID) or distinct:
        for seen in recaptures.all(Role.FISH_ID) or identifying_columns(recaptures):
            same = pc.equal(seen.take(rows).cells, release_id.take(release[rows]).cells)
            if seen is not seen_column and (pc.mean(same).as_py() or 0) > MIN_SHARE_CONSISTENT:
                releases.give([release_id], Role.FISH_ID)
                recaptures.give([seen], Role.FISH_ID)
                return


def _release_rows(seen_column: Column, put_on: list[Column]) -> Array:
    """For each number found, a row of the releases that has it; -1 if none has."""
    rows = [pc.index_in(seen_column.cells, column.cells).fill_null(-1).to_numpy() for column in put_on]
    return np.where(seen_column.missing, -1, np.max(rows, axis=0))


def _numbers_found(recaptures: DraftTable, put_on: list[Column]) -> Column | None:
    """The one column of the recaptures that has the numbers which were put on."""
    columns = recaptures.all(Role.FOUND_NUMBER)
    columns = columns or [column for column in identifying_columns(recaptures) if _is_among(column, put_on)]
    return columns[0] if len(columns) == 1 else None


def _is_among(later: Column, earlier: list[Column]) -> bool:
    if not (earlier and later.sample):
        return False
    return bool(np.any([shares_values(later, c) for c in earlier], axis=0).mean() > MIN_SHARE_LINKED)


GUESS = Guess(suitability, assign_roles, refine)
