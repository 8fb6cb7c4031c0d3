"""Running a classical method over every group and tag of a selection."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..common import Refusal, counted
from ..results import (
    EVERY_TAG_LOST,
    NO_DOUBLES,
    NO_TAG_LOST,
    Estimate,
    Result,
    about,
    pooled_tags,
    require_returns,
)
from ..settings import Settings
from ..table.periods import NO_TIME, group_into_periods, inside_periods, scale
from ..table.selection import Selection
from ..table.tally import Tally
from . import combined, myhre
from .lines import Regression


@dataclass(frozen=True, eq=False)
class Regressions(Result):
    regressions: list[Regression] = field(default_factory=list)


def regress(selection: Selection, settings: Settings) -> Regressions:
    """The regression of `settings.method` for each group, and for each tag if the method is Myhre's.

    A group or tag that cannot be fitted gets empty estimates and a note. If none can, this raises Refusal.
    """
    whole = selection.whole
    if whole.time_kind == "none":
        raise Refusal(NO_TIME)
    if settings.method == "myhre" and not whole.tells_tags_apart:
        raise Refusal(myhre.NOT_SPLIT)
    limits, parameters = scale(whole), ["shedding_rate", "annual_loss"]
    if settings.method != "chapman":
        parameters.insert(0, "immediate_loss")
    fits: list[Regression] = []
    estimates: list[Estimate] = []
    notes, failures, used = [], [], 0.0
    for tally in selection.groups:
        group_fits = []
        for tag in ("a", "b") if settings.method == "myhre" else (None,):
            name = tally.subject(tag)
            try:
                require_returns(tally)
                fit = (
                    myhre.regress_tag(tally, tag, settings, limits)
                    if tag
                    else combined.regress(tally, settings, limits)
                )
            except Refusal as why:
                failures.append(why)
                notes += about(name, [str(why)])
                estimates += [Estimate(tally.name, tag, parameter) for parameter in parameters]
                continue
            group_fits.append(fit)
            estimates += fit.estimates
            notes += about(tally.name, fit.periods.notes) + about(name, fit.notes)
        fits += group_fits
        if settings.method == "myhre":
            estimates += [
                dependency.estimate
                for tag in "ab"
                if (
                    dependency := myhre.dependency(
                        inside_periods(tally, settings, limits), tag, settings.level
                    )
                )
            ]
        used += np.max([fit.returns for fit in group_fits], axis=0).sum() if group_fits else 0
        notes += about(tally.name, _tag_notes(tally, settings))
    if not fits:
        raise failures[0]
    return Regressions(settings.method, estimates, int(used), list(dict.fromkeys(notes)), regressions=fits)


def gross(selection: Selection, settings: Settings) -> Result:
    """The share of tags missing at recapture, over all times together, for each group and tag."""
    if not selection.whole.totals["both"] + selection.whole.totals["one"]:
        raise Refusal(NO_DOUBLES)
    estimates, notes, used = [], [], 0.0
    for tally in selection.groups:
        try:
            periods = group_into_periods(tally, settings)
        except Refusal:
            if len(selection.groups) == 1:
                raise
            totals = dict.fromkeys(tally.totals, 0.0)
        else:
            totals = {name: float(values.sum()) for name, values in periods.counts.items()}
            notes += about(tally.name, periods.notes)
        tags = ("a", "b") if tally.tells_tags_apart and settings.tags != "identical" else (None,)
        estimates += [myhre.gross_loss(tally.name, totals, tag, settings.level) for tag in tags]
        used += totals["both"] + totals["one"]
        if not totals["both"]:
            notes += about(tally.name, [EVERY_TAG_LOST if totals["one"] else NO_DOUBLES])
        elif not totals["one"]:
            notes += about(tally.name, [f"{NO_TAG_LOST}. Quote the upper limit, not zero."])
        notes += about(tally.name, pooled_tags(tally))
    notes.append(
        "Gross loss mixes immediate loss with shedding, and applies at about the mean time at liberty."
    )
    return Result("gross", estimates, int(used), notes)


def width_sweep(selection: Selection, settings: Settings, most: int = 24) -> list[tuple[float, Estimate]]:
    """The shedding rates at period widths from the narrowest to the widest, in the same window."""
    limits = scale(selection.whole)
    steps = np.unique(np.linspace(1, limits.widest / limits.step, most).round())
    sweep = []
    for width in steps * limits.step:
        try:
            result = regress(selection, replace(settings, width=float(width)))
        except Refusal:
            continue
        sweep += [
            (float(width), e)
            for e in result.estimates
            if e.parameter == "shedding_rate" and e.estimate is not None
        ]
    return sweep


def _tag_notes(tally: Tally, settings: Settings) -> list[str]:
    notes = pooled_tags(tally)
    if settings.method != "myhre" and tally.tag_names["a"] != tally.tag_names["b"]:
        notes.append("This method treats the two tags as identical, but the data name different kinds.")
    if blank := tally.totals["unrecorded"]:
        notes.append(f"Left out because they have no tag count: {counted(blank, 'return')}.")
    return notes
