"""Grouping returns into periods of time at liberty."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..common import YEAR, Array, Refusal, counted, listing
from ..settings import Settings
from .tally import Counts, Tally, TimeKind, doubles, in_years, returned, summed

NO_TIME = (
    "These data have no time at liberty, so no rate can be estimated: only gross loss and tests of counts. "
    "For a rate, add a column of days or years."
)
_SLIDER_STEPS, _USUAL_PERIODS = 200, 10
_USUAL_SHARE = 0.95  # of the returns, which the default periods are sized for
_USUAL_FEWEST = 10  # returns in a default period, or a quarter of them all if that is fewer
_SLACK = 1e-6  # days; a time converted from years lands a hair to either side of a break


@dataclass(frozen=True, eq=False)
class Periods:
    """Counts of returns in periods of time at liberty. Arrays have a value for each period.

    `start` and `end` are in days. A period holds the times after its start, up to and with its end.
    """

    time_kind: TimeKind
    start: Array
    end: Array
    years: Array  # the time that a period stands at, offset included
    counts: Counts
    last: Array  # the latest recorded time in each period
    first: float  # the earliest one in any
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.start)

    @property
    def names(self) -> list[str]:
        return [self._name(start, end) for start, end in zip(self.start, self.end, strict=True)]

    def locate(self, days: Array) -> Array:
        """The period of each recorded time, or -1 outside them all."""
        index = np.searchsorted(self.last, days)
        return np.where((days >= self.first) & (index < len(self)), index, -1)

    def count(self, tally: Tally) -> Counts:
        """The returns of part of the same rows, in these periods."""
        rows = tally.by_time
        index = self.locate(rows.days)
        return summed(rows.take(index >= 0).counts, index[index >= 0], len(self))

    def _name(self, start: float, end: float) -> str:
        if self.time_kind == "none":
            return "All returns"
        if self.time_kind == "years":
            first, last = round(start / YEAR), round(end / YEAR)
            return f"Year {first}" if first == last else f"Years {first}–{last}"
        first, last = math.floor(start) + 1, round(end)
        return f"Days {first:,}–{last:,}" if first < last else f"Day {last:,}"


@dataclass(frozen=True)
class Scale:
    """What the data allow of the period controls, and what they use when the settings are silent. In days."""

    low: float
    high: float
    step: float
    width: float
    fewest: int

    @property
    def widest(self) -> float:
        return self.step * max(2, math.ceil(((self.high - self.low) / 2 + self.step / 2) / self.step))


def scale(tally: Tally) -> Scale:
    """The range and the defaults of the period controls for these rows."""
    rows = tally.by_time
    high = float(rows.end.max(initial=0))
    if not len(rows.start):
        return Scale(0, 1, 1, 1, 0)
    if tally.time_kind == "years":
        return Scale(float(rows.start[0]), high, YEAR, YEAR, 0)
    if tally.time_kind == "ranges":
        start, end = _blocks(rows)
        step = max(float((end - start).min()), 1.0)
        return Scale(float(start[0]), high, step, step, 0)
    step = _round_up(high / _SLIDER_STEPS)
    # A few very late returns should not stretch the periods of all the others.
    share = np.cumsum(returned(rows.counts)) / returned(rows.counts).sum()
    usual = float(rows.end[np.searchsorted(share, _USUAL_SHARE)])
    width = step * math.ceil(_round_up(usual / _USUAL_PERIODS) / step)
    fewest = min(_USUAL_FEWEST, int(doubles(rows.counts).sum()) // 4)
    return Scale(0.0, step * max(math.ceil(high / step), 1), step, width, fewest)


def fewest_returns(settings: Settings, limits: Scale) -> int:
    if settings.fewest is not None:
        return settings.fewest
    return 0 if settings.breaks else limits.fewest


def within_breaks(days: Array, breaks: tuple[float, ...]) -> Array:
    # Periods are (start, end], but day 0 belongs to the first.
    return ((days > breaks[0] + _SLACK) | (breaks[0] == 0)) & (days <= breaks[-1] + _SLACK)


def group_into_periods(
    tally: Tally, settings: Settings, *, limits: Scale | None = None, singles: bool = False
) -> Periods:
    """Sum the returns by period, as the settings ask. docs/methods.md, “Periods”, has the rules.

    Gives the periods that hold returns, in order. `limits` supplies the defaults, so that groups can share
    them. With `singles`, single-tagged returns count in a period's mean time.
    """
    rows = tally.by_time
    limits = limits or scale(tally)
    start, end = _blocks(rows) if tally.time_kind == "ranges" else (rows.start, rows.end)
    inside, slot, lower, upper = _slots((start + end) / 2, tally.time_kind, settings, limits)
    notes = []
    if outside := returned(rows.counts)[~inside].sum():
        notes.append(f"Left out because they fall outside the periods: {counted(outside, 'return')}.")
    if not returned(rows.counts)[inside].any():
        raise Refusal("No return falls inside the periods. Widen the time window or the breaks.")
    if cut := [f"{b:g}" for b in settings.breaks or () if ((start + _SLACK < b) & (b < end - _SLACK)).any()]:
        notes.append(
            f"The table's ranges cannot be split, so each break inside one ({listing(cut)}) moved to its "
            "nearer end."
        )
    if tally.time_kind != "points":
        lower, upper = start, end
    rows, lower, upper = rows.take(inside), lower[inside], upper[inside]
    index = np.unique(slot[inside], return_inverse=True)[1]
    index = _merge_sparse(np.bincount(index, doubles(rows.counts)), fewest_returns(settings, limits))[index]

    heads = np.flatnonzero(np.diff(index, prepend=-1))
    lower, upper = np.minimum.reduceat(lower, heads), np.maximum.reduceat(upper, heads)
    years = in_years((lower + upper) / 2, settings.offset)
    if tally.time_kind != "ranges" and not settings.midpoint:
        weight = doubles(rows.counts) + singles * rows.counts["single"]
        total = np.bincount(index, weight)
        moment = np.bincount(index, weight * in_years(rows.days, settings.offset))
        np.divide(moment, total, out=years, where=total > 0)
    counts = summed(rows.counts, index, len(heads))
    held = returned(counts) > 0
    counts = {name: values[held] for name, values in counts.items()}
    last = np.maximum.reduceat(rows.days, heads)[held]
    return Periods(
        tally.time_kind,
        lower[held],
        upper[held],
        years[held],
        counts,
        last,
        float(rows.days.min()),
        tuple(notes),
    )


def inside_periods(tally: Tally, settings: Settings, limits: Scale) -> Tally:
    """With no returns outside the time window or the breaks. Every row stays, and so do its releases."""
    try:
        is_inside = group_into_periods(tally, settings, limits=limits).locate(tally.days) >= 0
    except Refusal:
        is_inside = np.zeros(len(tally.row), dtype=bool)
    return replace(tally, counts={name: values * is_inside for name, values in tally.counts.items()})


def _slots(
    days: Array, time_kind: TimeKind, settings: Settings, limits: Scale
) -> tuple[Array, Array, Array, Array]:
    """For each time: whether it is used, its period's number, and that period's two ends."""
    if time_kind == "none":
        return np.ones(len(days), dtype=bool), days, days, days
    if settings.breaks:
        edges = np.array(settings.breaks)
        slot = np.clip(np.searchsorted(edges, days - _SLACK) - 1, 0, len(edges) - 2)
        return within_breaks(days, settings.breaks), slot, edges[slot], edges[slot + 1]
    low, high = settings.window or (limits.low, limits.high)
    low = max(low, limits.low)
    width = settings.width or limits.width
    origin = low - YEAR / 2 if time_kind == "years" else low
    slot = np.maximum(np.ceil((days - origin - _SLACK) / width) - 1, 0)
    upper = origin + (slot + 1) * width
    inside = (days >= low - _SLACK) & (days <= high + _SLACK)
    return inside, slot, upper - width, np.minimum(upper, high)


def _blocks(rows: Tally) -> tuple[Array, Array]:
    """The ends of each row's range, widened over the ranges it overlaps: those cannot be told apart."""
    reach = np.maximum.accumulate(rows.end)
    heads = np.append(True, rows.start[1:] >= reach[:-1] - _SLACK)[: len(reach)]
    block = np.cumsum(heads) - 1
    return rows.start[heads][block], reach[np.roll(heads, -1)][block]


def _merge_sparse(sizes: Array, fewest: float) -> Array:
    """Each sparse period joins the next; a sparse tail joins the one before."""
    merged = np.zeros(len(sizes), dtype=np.intp)
    current, held = 0, 0.0
    for i, size in enumerate(sizes):
        merged[i], held = current, held + size
        if held >= fewest:
            current, held = current + 1, 0.0
    return np.minimum(merged, max(current - 1, 0))


def _round_up(days: float) -> float:
    power = 10.0 ** math.floor(math.log10(max(days, 1.0)))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= days)


def edges(periods: Periods) -> tuple[float, ...]:
    """Breaks, in days, that give these periods."""
    margin = YEAR / 2 if periods.time_kind == "years" else 0.0
    ends = np.maximum([periods.start[0] - margin, *(periods.end + margin)], 0)
    return tuple(dict.fromkeys(ends.round(4).tolist()))
