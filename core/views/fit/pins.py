"""A fit that the user keeps, to set beside others after changing the data or the model."""

import hashlib
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ...analysis import Analysis
from ...common import Refusal
from ...corrections.assessment import steady_loss
from ...distributions import normal_critical_value
from ...likelihood.fit.fitting import Fit
from ...likelihood.model.curves import IMMEDIATE, RATE
from ...likelihood.model.design import Factor
from ...likelihood.result import aic
from ...retention import covered_years, curve_times, retention_estimate, weighted_curves
from ...settings import PINNED, Settings
from ..text import label_wording, losses, wording
from .headline import parameters

MOST_PINS = 30
AVERAGED = "averaged over the curves, with k and L of the constant-rate model"
_PARTS = {"immediate": "immediate loss", "rate": "rate"}


@dataclass(frozen=True)
class Pin:
    """A fit as plain text and numbers, so that it outlasts its data. The tab stores these fields."""

    data: str
    model: str  # its terms
    returns: int = 0
    same_returns: str = ""  # equal for fits whose likelihoods can be compared
    aic: float | None = None  # of the best curve, for an average
    estimates: list[list[str]] = field(default_factory=list)  # whose, k, the loss by a time, and L
    years: list[float] = field(default_factory=list)
    kept: list[float] = field(default_factory=list)  # for each of the `drawn`, a value for each of the years
    drawn: list[str] = field(default_factory=list)  # whose those curves are; none stands for the first's
    shedding: list[list[Any]] = field(default_factory=list)  # for Apply: whose, k, L, and their two errors
    curve: str = ""
    parameters: int | None = None
    described: str = ""  # the fish and the level of the `estimates`, where those are not the usual
    fish: str = ""  # the level of each factor that the curves are for
    why_not: str = ""  # if it could not be fitted
    option: str = ""  # its value of the setting `pin`
    source: list[str] = field(default_factory=list)  # the dashboard's key, name and digest of its data


def as_pinned(settings: Settings) -> Settings:
    """The settings that make up a pinned fit."""
    return settings.only(*PINNED)


def option_of(settings: Settings) -> str:
    return Settings(pin=(as_pinned(settings),)).to_options()["pin"][0]


def data_name(analysis: Analysis) -> str:
    """With the values of any filter."""
    where = "; ".join(", ".join(values) for _, values in analysis.settings.where)
    return analysis.dataset.name + (f" ({where})" if where else "")


def pin(analysis: Analysis) -> Pin:
    """The analysis's fit. One that the data do not allow says why."""
    settings = analysis.settings
    bare = Pin(data_name(analysis), _terms(settings), option=option_of(settings))
    try:
        return _fitted(bare, analysis)
    except Refusal as why:
        return replace(bare, why_not=str(why))


def _terms(settings: Settings) -> str:
    """Such as "species + length (trend) + tagger (random)"."""
    name = wording.label_name
    on_part = f", on the {_PARTS[settings.acts_on]}" if settings.acts_on != "all" else ""
    differing = _PARTS.get(settings.effect, "curve")
    terms = [f"{name(label)} (own {differing})" for label in settings.by]
    terms += [name(label) + (on_part and f" ({on_part[2:]})") for label in settings.adjust]
    terms += [f"{name(label)} (trend{on_part})" for label in settings.trend]
    terms += [f"{name(settings.vary)} (random)"] if settings.vary else []
    terms += ["dependency"] * settings.dependency + ["joint loss"] * settings.joint_loss
    terms += [f"tags {settings.tags}"] if settings.tags != "auto" else []
    terms += [f"offset of {settings.offset:g} years"] if settings.offset else []
    return " + ".join(terms) or "None"


def _fitted(bare: Pin, analysis: Analysis) -> Pin:
    settings, fitted = analysis.settings, analysis.curves()
    when, by_name = losses.briefly_when(analysis), parameters(analysis)
    years = curve_times(max(covered_years(analysis, tally.name) for tally in fitted.tallies), 30)
    estimates, drawn, curves = [], [], []
    for whose, share in losses.losses(analysis):
        found = (by_name.get(part.name, {}).get((share.group, share.tag)) for part in (IMMEDIATE, RATE))
        at_once, rate = (wording.with_span(estimate) if estimate else "–" for estimate in found)
        estimates.append([whose, at_once, f"{wording.with_span(share)} {when}", rate])
        if share.estimate is not None:
            drawn.append(whose)
            curves += retention_estimate(weighted_curves(analysis, share.group), share.tag, years).tolist()
    level = f"{wording.percent(settings.level)} intervals" if settings.level != Settings.level else ""
    design = fitted.model.design
    chosen = design.chosen(dict(settings.at))
    levels = [chosen.get(term, term.levels[0]) for term in design.covariates if isinstance(term, Factor)]
    return replace(
        bare,
        fish=", ".join(levels),
        returns=fitted.returns_used,
        same_returns=_returns_digest(fitted),
        aic=aic(fitted),
        estimates=estimates,
        years=years.tolist(),
        kept=curves,
        drawn=drawn,
        shedding=_shedding(analysis),
        curve=fitted.model.curve.title,
        parameters=fitted.size,
        described="; ".join(
            filter(None, [label_wording.fish(analysis), AVERAGED * analysis.is_averaged, level])
        ),
    )


def _returns_digest(fitted: Fit) -> str:
    """Of the outcomes at each time. The columns that a table keeps, and a fit uses, make no difference."""
    cells = [block.rows for block in fitted.blocks]
    years = np.concatenate([rows.years for rows in cells]) - fitted.settings.offset
    counts = np.hstack([[rows.counts.sum(axis=0), rows.lost, rows.kept] for rows in cells])
    by_time = pd.DataFrame(counts.T).groupby(years.round(6) + 0.0).sum()
    told_apart = fitted.model.tags == "different"  # such a fit has more outcomes to explain
    return hashlib.sha256(f"{told_apart}{by_time.to_csv()}".encode()).hexdigest()


def _shedding(analysis: Analysis) -> list[list[Any]]:
    """Of a curve with a constant rate. A value on its bound takes its error from its upper limit."""
    result = analysis.with_parameters().described()
    if not result.fit.model.curve.has_constant_rate:
        return []
    critical, lines = normal_critical_value(analysis.settings.level), []
    for whose, share in losses.losses(analysis):
        with suppress(Refusal):  # these data do not determine them
            values = steady_loss(result, share.group, share.tag)
            parts = (result.get(p.name, group=share.group, tag=share.tag) for p in (IMMEDIATE, RATE))
            errors = [part.se or (part.high or 0) / critical for part in parts]
            numbers = np.clip([*values, *errors], 0, [0.99, 100, 0.99, 100]).round(5)
            lines.append([whose, *numbers.tolist()])
    return lines
