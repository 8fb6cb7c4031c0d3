"""A fit as a result: estimates with intervals, the checklist, and the ranking of curves."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from ..common import Progress, Refusal, no_progress, quote
from ..results import BLIND_SPOT, Estimate, Result, finite
from ..settings import Settings
from .diagnostics.checks import Check
from .fit.estimates import estimates
from .fit.fitting import Fit
from .fit.level_estimates import Level, levels
from .inference.bootstrap import resample
from .model.curves import CURVES, CurveName
from .model.design import Factor
from .model.model import LOG_RATIO, VARIANCE

_FEW_REFITS = 200  # with fewer, a percentile limit rests on a handful of refits
JOINT_UNTESTED = (
    "This fit assumes that the two tags are lost independently. The known animals can test that: estimate "
    "the joint loss (--joint-loss)."
)
_OF_LABELS = (LOG_RATIO.name, VARIANCE.name)


@dataclass(frozen=True, eq=False, kw_only=True)
class LikelihoodResult(Result):
    fit: Fit
    checks: list[Check] = field(default_factory=list)
    levels: list[Level] = field(default_factory=list)

    @property
    def warnings(self) -> list[str]:
        return [*self.notes, *(check.with_option for check in self.checks if check.passed is False)]

    @property
    def blind_spots(self) -> list[str]:
        return blind_spots(self.fit)

    @property
    def of_curves(self) -> list[Estimate]:
        """The estimates of the curves, without the loss ratios and the spread."""
        return [estimate for estimate in self.estimates if estimate.parameter not in _OF_LABELS]

    def to_dict(self) -> dict[str, Any]:
        record = super().to_dict() | {
            "curve": self.fit.settings.curve,
            "aic": aic(self.fit),
            "checks": [
                {"name": c.name, "passed": c.passed, "text": c.text, "label": c.label} for c in self.checks
            ],
            "tests": [
                {"name": t.name, "statistic": t.statistic, "df": t.df, "p": t.p} for t in self.fit.tests
            ],
        }
        if self.fit.intervals:
            record["intervals_used"] = self.fit.intervals_used
        if covariates := self.fit.model.design.covariates:
            record["reference"] = {
                e.label: e.levels[0] if isinstance(e, Factor) else e.centre for e in covariates
            }
        if self.levels:
            record["levels"] = [
                asdict(level) | {"own": finite(level.own), "high": finite(level.high)}
                for level in self.levels
            ]
        return record


def blind_spots(fitted: Fit) -> list[str]:
    """The caution about a loss of both tags at once, unless the fit allows for it or needs none."""
    if fitted.model.joint or not fitted.can_lose_both:
        return []
    return [JOINT_UNTESTED if fitted.can_see_joint_loss else BLIND_SPOT]


def why_no_bootstrap(fitted: Fit) -> str | None:
    """Why the bootstrap does not apply, to follow the word “that”; None if it does."""
    if fitted.model.design.vary:
        return "does not allow for how few the varying values are"
    return (
        "keeps the times as they are, and here they are the days of loss" if fitted.has_days_of_loss else None
    )


def likelihood_result(
    fitted: Fit, checks: list[Check], settings: Settings, progress: Progress = no_progress
) -> LikelihoodResult:
    """A fit's estimates with their intervals, its checklist and its notes.

    The intervals are the profile's, unless the settings ask for a bootstrap and the model allows one.
    """
    rng, notes, done = np.random.default_rng(settings.seed), list(fitted.notes), 0
    why_not = why_no_bootstrap(fitted)
    refits = 0 if why_not else settings.bootstrap

    def advance(more: int) -> None:
        nonlocal done
        done += more
        progress(done / (refits * len(fitted.blocks)), "Refitting simulated returns")

    rows: list[Estimate] = []
    for place, block in enumerate(fitted.blocks):
        if not refits:
            progress((place + 0.5) / len(fitted.blocks), "Finding the intervals")
        replicates = resample(block.solution, refits, rng, advance) if refits else None
        rows += estimates(block.solution, block.names, settings.level, replicates)
    pattern = [row for row in rows if row.group == rows[0].group and row.parameter not in _OF_LABELS]
    rows += [Estimate(tally.name, row.tag, row.parameter) for tally in fitted.skipped for row in pattern]
    if settings.bootstrap and not refits:
        notes.append(f"The intervals are the profile's, and not the bootstrap's: that {why_not}.")
    if refits and any(block.solution.is_on_bound.any() for block in fitted.blocks):
        notes.append("An estimate on a bound keeps its profile interval, because the bootstrap fails there.")
    if 0 < refits < _FEW_REFITS:
        notes.append(f"Under {_FEW_REFITS} bootstrap refits give unsteady intervals. Use 1,000 or more.")
    return LikelihoodResult(
        "likelihood",
        rows,
        fitted.returns_used,
        notes + _extreme_ratios(fitted, rows, settings.level),
        fitted.log_likelihood,
        fit=fitted,
        checks=checks,
        levels=levels(fitted.blocks[0].solution, settings.level),
    )


def _extreme_ratios(fitted: Fit, rows: list[Estimate], level: float) -> list[str]:
    ratios, notes = {row.group: row for row in rows if row.parameter == LOG_RATIO.name}, []
    for factor in (
        covariate for covariate in fitted.model.design.covariates if isinstance(covariate, Factor)
    ):
        for value, name in zip(factor.levels[1:], factor.names, strict=True):
            ratio, whose = ratios[name], f"{quote(value)} in {quote(factor.label)}"
            if ratio.estimate == 0 and ratio.high:
                notes.append(
                    f"{whose} shows no loss, so its ratio is 0. Quote its upper {level * 100:g}% limit, "
                    f"{ratio.high:.3g}, not zero."
                )
            elif ratio.estimate is None and ratio.low:
                notes.append(
                    f"The ratio of {whose} has no finite estimate, as when every return had lost a tag. "
                    f"Quote its lower {level * 100:g}% limit, {ratio.low:.3g}."
                )
    return notes


def aic(fitted: Fit) -> float:
    """Akaike's criterion: twice the number of parameters, less twice the log-likelihood."""
    return 2 * (fitted.size - fitted.log_likelihood)


@dataclass(frozen=True, eq=False)
class RankedCurve:
    curve: CurveName
    fit: Fit
    delta_aic: float  # against the best curve
    weight: float  # Akaike's: in proportion to exp(−ΔAIC / 2)


def rank(
    fit: Callable[[CurveName], Fit], progress: Progress = no_progress
) -> tuple[list[RankedCurve], dict[CurveName, str]]:
    """The curves that the data allow, by AIC with the best first, and why each of the others is left out."""
    fits, refused = {}, {}
    for place, name in enumerate(CURVES):
        progress(place / len(CURVES), "Comparing the curves")
        try:
            fitted = fit(name)
        except Refusal as why:
            refused[name] = str(why)
            continue
        if any(block.is_determined(group) for block in fitted.blocks for group in range(len(block.names))):
            fits[name] = fitted
        else:
            refused[name] = "These data do not determine the parameters."
    best = min(map(aic, fits.values()), default=0.0)
    delta_aic = {name: aic(fitted) - best for name, fitted in fits.items()}
    scale = sum(np.exp(-gap / 2) for gap in delta_aic.values())
    order = sorted(fits, key=lambda name: round(delta_aic[name], 6))
    weights = {name: float(np.exp(-gap / 2) / scale) for name, gap in delta_aic.items()}
    return [RankedCurve(name, fits[name], delta_aic[name], weights[name]) for name in order], refused
