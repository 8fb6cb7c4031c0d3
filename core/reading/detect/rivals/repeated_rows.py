"""A block of rows that comes twice, as a paste leaves it."""

import numpy as np
import pandas as pd

from ....common import Array
from ...convert.layouts.grouped import COUNT_ROLES
from ...roles import TAG_NUMBERS, Role
from ...values.keys import first_of, paired
from ...values.numbers import number
from ..cutoffs import FEWEST_CASES, MOST_COPIES, NEIGHBOURS, SURPRISE
from ..evidence.draft_table import DraftTable

_MIXER, _OTHER_MIXER = 6364136223846793005, 2862933555777941757  # products with them wrap round, as hashes


def repeated_rows(table: DraftTable) -> Array:
    """The places of the rows that repeat a block of earlier ones, beyond chance."""
    if table.all(Role.FISH_ID, *TAG_NUMBERS) and not table.all(Role.OCCASION, Role.HISTORY, Role.FISH_COUNT):
        return np.zeros(0, dtype=int)  # the same animal counts once anyway
    keys = np.zeros(table.size, dtype=np.int64)
    for column in table.sheet.columns:
        if not table.profiles[column].row_numbers:
            keys = (keys + column.codes) * _MIXER
    # Sorted rows repeat their neighbours, so a run of equal rows counts as one.
    is_head, tallies = np.diff(keys, prepend=-1) != 0, table.all(Role.FISH_COUNT, *COUNT_ROLES)
    heads = keys[is_head]
    needed = SURPRISE + 2 * np.log(len(heads))  # any row could start a block, and any row its copy
    if not tallies and not _has_twice(heads, int(needed / np.log(2 * NEIGHBOURS + 1))):
        return np.zeros(0, dtype=int)  # a shorter block could not be surprising enough
    heads = pd.factorize(heads)[0]
    surprise, width = _surprise(heads), FEWEST_CASES
    for column in tallies:  # large counts seldom agree by chance, so two rows can be enough
        surprise, width = surprise + np.log1p(np.abs(np.nan_to_num(column.map(number))))[is_head], 2
    is_repeated = _in_repeated_block(heads, width, surprise / needed)
    return np.flatnonzero(is_repeated[np.cumsum(is_head) - 1])


def _has_twice(keys: Array, width: int) -> bool:
    """Whether any run of this many keys comes twice. This spares most long files the search for blocks."""
    runs = keys[: max(len(keys) - width + 1, 0)].copy()
    for step in range(1, width):
        runs *= _OTHER_MIXER
        runs += keys[step : len(runs) + step]
    runs.sort()
    return bool((runs[1:] == runs[:-1]).any())


def _surprise(keys: Array) -> Array:
    """The log of the odds against each row: in the whole table, or else among its neighbours."""
    alike = np.ones(len(keys))
    for step in range(1, min(NEIGHBOURS, len(keys)) + 1):
        same = keys[step:] == keys[:-step]
        alike[step:] += same
        alike[:-step] += same
    return -np.log(np.maximum(alike / (2 * NEIGHBOURS + 1), np.bincount(keys)[keys] / len(keys)))


def _in_repeated_block(keys: Array, width: int, surprise: Array) -> Array:
    """Blocks have `width` rows or more. `surprise` is each row's, as a share of what a block needs."""
    is_repeated = np.zeros(len(keys), dtype=bool)
    if len(keys) < 2 * width:
        return is_repeated
    windows = keys[: 1 - width]
    for step in range(1, width):
        windows = pd.factorize(paired(windows, keys[step : len(windows) + step]))[0]
    lag = np.arange(len(windows)) - first_of(windows)
    lag[(lag < width) | (np.bincount(windows)[windows] > MOST_COPIES)] = 0
    edges = np.flatnonzero(np.diff(lag, prepend=0, append=0))
    starts, ends = edges[:-1], edges[1:] + width - 1
    total = np.append(0, np.cumsum(surprise))
    is_block = (lag[starts] > 0) & (total[ends] - total[starts] >= 1)
    for start, end in zip(starts[is_block], ends[is_block], strict=True):
        is_repeated[start:end] = True
    return is_repeated
