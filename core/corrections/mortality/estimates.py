"""F, M and annual survival with their intervals, beside what they would be if no tag were shed."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...analysis import Analysis
from ...caching import cached_property
from ...common import Array, Refusal, comma_joined, quote
from ...distributions import normal_critical_value
from ...likelihood.fit.shared_groups import solve_rows
from ...likelihood.inference.search import Maximum
from ...likelihood.inference.solution import Solution
from ...likelihood.model.curves import IMMEDIATE, RATE
from ...likelihood.prepare.build_cells import build_cells
from ...mortality.fitting import fit_returns, limits_of, with_season
from ...mortality.goodness import RecoveryTable, pearson_test, recovery_table
from ...mortality.likelihood import ReturnModel
from ...mortality.parameters import HIGHEST_RATE, Assumed, Given
from ...results import Estimate, Significance, require_returns
from ...settings import MortalitySettings, ProgrammeSettings, Settings
from ..exploitation.reporting import is_estimated, no_high_reward
from ..programme import fields_of
from ..result import Applied, Lacking
from ..shedding import tag_relation
from .records import Records, records_of

HARVEST, LET_GO, NATURAL, SURVIVAL = (
    "fishing_mortality",
    "release_rate",
    "natural_mortality",
    "annual_survival",
)
MEAN_HARVEST, MEAN_SURVIVAL = "mean_fishing_mortality", "mean_annual_survival"
_NO_SHEDDING = Given(0.0), Given(0.0)


class Wanted(NamedTuple):
    """A parameter that is a function of Σ weights·θ. `group` and `year` are places in the records."""

    parameter: str
    weights: Array
    group: int | None = None
    year: int | None = None
    name: str | None = None
    tag: str | None = None


@dataclass(frozen=True, eq=False)
class Mortality:
    """The fit. Its intervals are computed when they are first wanted."""

    records: Records
    model: ReturnModel
    best: Maximum
    level: float

    @cached_property
    def table(self) -> RecoveryTable:
        return recovery_table(self.model, self.best.theta)

    @cached_property
    def pearson(self) -> Significance | None:
        unknowns = self.model.unknowns
        places = np.concatenate([unknowns.harvest.ravel(), unknowns.let_go.ravel(), unknowns.natural])
        places = np.unique(places[places >= 0])
        # A year with no return has a rate of 0, and so no cell either.
        return pearson_test(
            self.table, int(((self.best.theta[places] > 0) | np.isin(places, unknowns.natural)).sum())
        )

    @property
    def overdispersion(self) -> float:
        """What the profile's cut-off is multiplied by."""
        test = self.pearson
        return test.statistic / test.df if test and test.is_significant else 1.0

    @property
    def critical_value(self) -> float:
        return normal_critical_value(self.level) * math.sqrt(self.overdispersion)

    @cached_property
    def values(self) -> list[tuple[Wanted, Applied]]:
        """The uncorrected value of a rate is that of the same model with no shedding."""
        wanted, plain = _wanted(self.records, self.model), {}
        if self.model.assumed.shedding != _NO_SHEDDING:
            with suppress(Refusal):  # the corrected values stand without these
                model = ReturnModel(
                    self.model.study, replace(self.model.assumed, shedding=_NO_SHEDDING), self.model.stretches
                )
                own = _wanted(self.records, model)
                values = _estimates(model, fit_returns(model), own, None)
                plain = {(e.parameter, e.group): e.estimate for e in values}
        estimates = _estimates(self.model, self.best, wanted, self.critical_value)
        untold = [
            w.group
            for w, e in zip(wanted, estimates, strict=True)
            if w.parameter == NATURAL and e.high is None
        ]
        result = []
        for one, value in zip(wanted, estimates, strict=True):
            is_arbitrary = one.group in untold or (
                one.group in self.model.assumed.steady and "survival" not in one.parameter
            )
            value = replace(value, se=value.se and value.se * math.sqrt(self.overdispersion))
            shown = Estimate(value.group, None, value.parameter) if is_arbitrary else value
            result.append(
                (one, Applied(shown, None if is_arbitrary else plain.get((value.parameter, value.group))))
            )
        return result

    def get(self, parameter: str, group: int | None = None, year: int | None = None) -> Applied | None:
        return next(
            (v for w, v in self.values if (w.parameter, w.group, w.year) == (parameter, group, year)), None
        )


def pooled(analysis: Analysis) -> Analysis:
    """All animals share one shedding curve here, so the groups of the fit become groups of `per`."""
    settings = analysis.settings
    per = tuple(dict.fromkeys([*settings.by, *settings.per]))
    return analysis.with_settings(
        by=(),
        group=None,
        per=per,
        adjust=(),
        trend=(),
        vary=None,
        at=(),
        dependency=False,
        joint_loss=False,
        doubles_only=True,
    )


def mortality_of(analysis: Analysis) -> Mortality:
    """Raises Refusal where the data or the settings allow no fit."""
    analysis = pooled(analysis)
    fields = (
        *fields_of(analysis),
        *ProgrammeSettings.names(),
        *MortalitySettings.names(),
        "year_starts",
        "level",
    )
    return analysis.remember(("mortality", analysis.dataset.calendar), fields, lambda _: _fit(analysis))


def _fit(analysis: Analysis) -> Mortality:
    settings, records = analysis.settings, records_of(analysis)
    analysis.progress(0.3, "Fitting the mortality")
    _require_returns(records, settings)
    releases = records.study.releases
    year = np.searchsorted(records.study.edges, releases.day, "right")
    once = [group for group in range(len(records.groups)) if not np.ptp(year[releases.group == group])]
    assumed = Assumed(
        shedding=_shedding(analysis),
        reporting=None if is_estimated(analysis) else Given(settings.reporting or 1.0, settings.reporting_se),
        tagging_deaths=Given(settings.tagging_deaths, settings.tagging_deaths_se),
        natural=settings.natural,
        mixing=settings.mixing,
        offset=settings.offset,
        steady=tuple(once) if settings.natural is None else (),
    )
    model = ReturnModel(records.study, assumed)
    if model.stretches.is_early.all():
        raise Refusal("The mixing period covers the whole study. Shorten it.")
    if settings.seasonal:
        if not records.is_dated:
            raise Refusal("With no dates, the season of the fishing cannot be seen. Leave that option out.")
        model = with_season(model)
    return Mortality(records, model, fit_returns(model), settings.level)


def _require_returns(records: Records, settings: Settings) -> None:
    study = records.study
    for place, name in enumerate(records.groups):
        whose, own = f" of {quote(name)}" if name else "", study.returns.group == place
        if not (own & study.is_harvest).any():
            raise Refusal(
                f"No fish{whose} was harvested, so there is no mortality to estimate."
                + " Filter it out." * bool(name)
            )
        if (
            settings.natural is None
            and study.releases.day[study.releases.group == place].min() >= study.edges[-2]
        ):
            raise Lacking(
                f"The returns{whose} are all of one year, and one year cannot tell fishing from natural "
                "mortality.",
                "a known M with --natural M",
                "Please enter a known M.",
            )
    if settings.full_reporting and settings.reporting is None and not (study.returns.reward == 0).any():
        raise no_high_reward(settings.full_reporting)


def _shedding(analysis: Analysis) -> Solution | tuple[Given, Given]:
    """The typed values, or else the fit to the first recaptures of the double-tagged animals."""
    settings = analysis.settings
    if settings.shedding:
        immediate, rate = map(Given, settings.shedding, settings.shedding_se)
        return immediate, rate
    whole, tags = analysis.selection.whole, tag_relation(analysis)
    if not whole.intervals:
        return analysis.fit().blocks[0].solution
    require_returns(first := replace(whole, intervals=None))
    own = replace(settings, curve=analysis.curve)
    return solve_rows(build_cells([first], tags, own).rows, tags, own)[0]


def _wanted(records: Records, model: ReturnModel) -> list[Wanted]:
    unknowns, wanted = model.unknowns, []
    unit = np.vstack([np.eye(len(unknowns.low)), np.zeros(len(unknowns.low))])  # place −1 is no parameter
    for group, name in enumerate(records.groups):
        years, natural = np.flatnonzero(unknowns.harvest[group] >= 0), unit[unknowns.natural[group]]
        harvest, let_go = unit[unknowns.harvest[group, years]], unit[unknowns.let_go[group, years]]
        for parameter, rows in (HARVEST, harvest), (LET_GO, let_go), (SURVIVAL, harvest + natural):
            wanted += [
                Wanted(parameter, row, group, int(year), comma_joined(name, str(records.years[year])))
                for year, row in zip(years, rows, strict=True)
                if row.any()
            ]
        # A year counts for as much of its fishing as the group's first release saw.
        data = model.stretches
        is_first = data.batch == np.argmax(data.group == group)
        mean = np.average(
            harvest, axis=0, weights=np.bincount(data.year, data.length * data.effort * is_first)[years]
        )
        whole = {NATURAL: natural, MEAN_HARVEST: mean, MEAN_SURVIVAL: mean + natural}
        wanted += [Wanted(parameter, row, group, None, name) for parameter, row in whole.items() if row.any()]
    rewards = {n: place for n in range(unknowns.rewards) if (place := unknowns.places.get(f"reporting {n}"))}
    for reward, place in rewards.items():
        name = records.programme.rewards[reward - 1] if len(rewards) > 1 else None
        wanted.append(Wanted("reporting_rate", unit[place], name=name))
    if place := unknowns.places.get("ratio"):
        wanted.append(Wanted("mixing_ratio", unit[place]))
    for name, (tag, slot) in zip(
        unknowns.shedding, model.doubles.slots if model.doubles else (), strict=False
    ):
        if model.doubles and model.doubles.curve.has_constant_rate and slot in (IMMEDIATE, RATE):
            wanted.append(Wanted(slot.name, unit[unknowns.places[name]], tag=tag))
    return wanted


def _estimates(
    model: ReturnModel, best: Maximum, wanted: list[Wanted], critical_value: float | None
) -> list[Estimate]:
    sums, index = np.unique([one.weights for one in wanted], axis=0, return_inverse=True)
    limits, estimates = limits_of(best, list(sums), critical_value), []
    for one, place in zip(wanted, index.ravel(), strict=True):
        value, se, low, high = (x[place] for x in (limits.estimate, limits.se, limits.low, limits.high))
        is_rate = one.group is not None
        if one.parameter in (SURVIVAL, MEAN_SURVIVAL):
            kept = np.exp(-np.array([value, high, low]) - (model.assumed.natural or 0))
            estimates.append(
                Estimate(one.name, None, one.parameter, kept[0], se * kept[0] or None, *kept[1:])
            )
            continue
        high = np.nan if is_rate and high > 0.99 * HIGHEST_RATE else high
        value = np.nan if is_rate and value > 0.99 * HIGHEST_RATE else value
        estimate = Estimate(one.name, one.tag, one.parameter, value, se or None, low, high)
        estimates.append(estimate.as_share(one.parameter) if one.parameter == IMMEDIATE.name else estimate)
    return estimates
