"""Finding the first or the earliest row of each animal, among a million."""

import numpy as np
import pandas as pd

from ...common import Array


def has_repeats(keys: Array) -> bool:
    if not len(keys) or (keys[1:] > keys[:-1]).all():
        return False
    return bool(np.bincount(keys[keys >= 0], minlength=1).max() > 1)


def first_of(keys: Array) -> Array:
    """For each row, the first row with its key; itself if it has none."""
    rows = np.arange(len(keys))
    present = np.flatnonzero(keys >= 0)
    codes = pd.factorize(keys[present])[0]
    heads = np.full(codes.max(initial=-1) + 1, len(keys))
    np.minimum.at(heads, codes, present)
    rows[present] = heads[codes]
    return rows


def earliest(groups: Array, *keys: Array) -> Array:
    """The place of each group's least row, by each key in turn and then by place. Below 0 is no group."""
    places = np.flatnonzero(groups >= 0)
    if not has_repeats(groups):
        return places
    for key in (*keys, None):
        group, values = groups[places], (places if key is None else key[places]).astype(float, copy=False)
        least = np.full(group.max() + 1, np.inf)
        np.minimum.at(least, group, values)
        places = places[values == least[group]]
        if len(places) == np.isfinite(least).sum():
            break
    return places


def first_day(animal: Array, days: Array, rows: Array) -> Array:
    """For each row, the least of `days` among its animal's chosen `rows`; infinite if it has none."""
    least = np.full(animal.max(initial=0) + 1, np.inf)
    np.fmin.at(least, animal[rows], days[rows])
    return least[animal]


def paired(first: Array, second: Array) -> Array:
    """One key for each pair of values; -1 where the first is below 0."""
    codes = pd.factorize(second, use_na_sentinel=False)[0]
    return np.where(first < 0, -1, first.astype(np.int64) * (codes.max(initial=0) + 1) + codes)
