"""A study's time at liberty, cut into stretches in which every rate is constant."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..common import YEAR, Array
from ..likelihood.model.outcomes import Tag
from ..table.calendar import months_of
from ..table.summing import alike


class Tagged(NamedTuple):
    """Rows of tagged animals. `counts` has a row for each kind of release, and a column for each of these."""

    group: Array
    day: Array  # of release
    reward: Array  # 0 for the fully reported tags
    counts: Array


@dataclass(frozen=True, eq=False)
class TagReturns:
    """Releases, and the returns that ended their records. Year y runs from day edges[y] to edges[y + 1]."""

    kinds: Sequence[Tag]
    edges: Array
    releases: Tagged
    returns: Tagged
    caught: Array  # each return's day
    is_harvest: Array


@dataclass(frozen=True, eq=False)
class Stretches:
    """A batch is a group's releases of one day. Its stretches follow each other to the study's end.

    The first arrays have a value for each stretch, and times are in years.
    """

    batch: Array
    year: Array
    start: Array  # since release
    length: Array
    is_early: Array  # within the mixing period
    month: Array  # from 0, where the stretches are cut by month
    effort: Array  # the fishing then, as a multiple of its year's mean
    harvested: Array  # with axes of kind and stretch
    let_go: Array
    group: Array  # of each batch
    released: Array  # with axes of kind, reward and batch
    returned: Array

    @property
    def release_year(self) -> Array:
        """Of each batch."""
        return self.year[np.unique(self.batch, return_index=True)[1]]


def stretches_of(
    study: TagReturns, mixing: float = 0.0, cuts: Sequence[float] = (), season: Array | None = None
) -> Stretches:
    """A stretch ends with a year, with the `mixing` period, and at any `cuts`, in days after release.

    A `season` has the effort of each of the twelve months. A stretch then ends with a month too.
    """
    releases, returns, end = study.releases, study.returns, study.edges[-1]
    groups, days = np.append(releases.group, returns.group), np.append(releases.day, returns.day)
    batch_of, member = alike([groups, days], len(days))
    of_release, of_return = np.split(batch_of, [len(releases.day)])
    day = days[member, None]
    dates = study.edges if season is None else np.union1d(study.edges, _first_days(study.edges[0], end))
    edges = np.hstack([np.tile(dates, (len(day), 1)), day + np.array([0, mixing, *cuts])])
    edges = np.sort(np.clip(edges, day, end), axis=1)
    batch, place = np.nonzero(np.diff(edges) > 0)
    first, last = edges[batch, place], edges[batch, place + 1]
    start, span = first - day[batch, 0], end - study.edges[0] + 1

    # With the batches laid end to end, one search finds each return's stretch.
    stretch = (
        np.searchsorted(batch * span + start, of_return * span + study.caught - returns.day, "right") - 1
    )
    rewards, month = int(releases.reward.max()) + 1, (months_of(first) % 12).astype(int)

    def by_stretch(is_counted: Array) -> Array:
        return np.array([np.bincount(stretch, kind * is_counted, len(batch)) for kind in returns.counts])

    def by_batch(animals: Tagged, own: Array) -> Array:
        cell = animals.reward * len(day) + own
        totals = [np.bincount(cell, kind, rewards * len(day)) for kind in animals.counts]
        return np.reshape(totals, (-1, rewards, len(day)))

    return Stretches(
        batch=batch,
        year=np.searchsorted(study.edges, first, "right") - 1,
        start=start / YEAR,
        length=(last - first) / YEAR,
        is_early=start < mixing,
        month=month,
        effort=np.ones(len(batch)) if season is None else season[month],
        harvested=by_stretch(study.is_harvest),
        let_go=by_stretch(~study.is_harvest),
        group=groups[member],
        released=by_batch(releases, of_release),
        returned=by_batch(returns, of_return),
    )


def _first_days(first: float, last: float) -> Array:
    """The first day of each month, between these days."""
    days = np.arange(first, last)
    return days[months_of(days) != months_of(days - 1)]
