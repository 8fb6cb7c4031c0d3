"""The checklist after a fit, with advice for each failure."""

import math
from dataclasses import dataclass

import numpy as np

from ...common import Array, listing, quote
from ...results import SIGNIFICANCE, p_text
from ...settings import COHORTS
from ..fit.fitting import Fit
from ..fit.shared_groups import GroupBlock
from ..model.model import LOG_RATIO
from .dispersion import FEWEST_LOST, dispersions, has_enough
from .goodness import pearson

_MOST_CORRELATION = 0.98  # above it, two estimates mostly trade off against each other
_BOUNDS, _SEPARATE = "Bounds", "Separate parameters"


@dataclass(frozen=True)
class Check:
    name: str
    passed: bool | None  # None when the data are too few to tell
    text: str
    label: str | None = None  # the one whose values vary more than the fit allows

    @property
    def is_of_parameters(self) -> bool:
        """Whether it is about the parameters alone, and so says nothing against the curve's retention."""
        return self.name in (_BOUNDS, _SEPARATE)


def checklist(fit: Fit) -> list[Check]:
    """The five checks of a fit. “The checklist” in docs/methods.md says when each one fails."""
    return [_convergence(fit), _bounds(fit), _separation(fit), _goodness(fit), _dispersion(fit)]


def _named(block: GroupBlock, flagged: Array) -> list[str]:
    """The names of the parameters that `flagged` marks in θ, each with its group and tag."""
    model = block.solution.model
    ratios = dict(zip(model.places_of(LOG_RATIO), model.design.names, strict=True))
    names = []
    for tally, places in zip(block.tallies, model.index, strict=True):
        for (tag, parameter), i in zip(model.slots, places, strict=True):
            is_group_specific = len(block.tallies) == 1 or parameter.name in model.differing
            whose = tally.subject(tag) if is_group_specific else tag and tally.tag_name(tag)
            if flagged[i]:
                whose = ratios.get(i, whose)
                names.append(parameter.term.name.lower() + (f" ({whose})" if whose else ""))
    return list(dict.fromkeys(names))


def _convergence(fit: Fit) -> Check:
    if all(block.solution.optima.converged[0] for block in fit.blocks):
        return Check("Convergence", True, "The search ended at a maximum.")
    advice = "The search did not settle on a maximum. Do not quote this fit: choose a simpler curve."
    return Check("Convergence", False, advice)


def _bounds(fit: Fit) -> Check:
    names = [
        name for b in fit.blocks for name in _named(b, b.solution.is_on_bound & ~b.solution.is_undetermined)
    ]
    if not names:
        return Check(_BOUNDS, True, "No estimate lies on a bound.")
    advice = (
        f"On a bound, and so with no standard error: {listing(names)}. Quote the interval. "
        "A simpler curve may fit as well."
    )
    return Check(_BOUNDS, False, advice)


def _separation(fit: Fit) -> Check:
    name = _SEPARATE
    stuck = [block for block in fit.blocks if block.solution.is_undetermined.any()]
    if timeless := [
        b for b in stuck if np.ptp(b.rows.years) == 0 and len(b.solution.model.curve.parameters) > 1
    ]:
        groups = listing(name for block in timeless for name in block.names if name)
        advice = (
            f"All returns{groups and ' of ' + groups} share one time at liberty, so immediate loss and "
            "shedding rate cannot be told apart. Choose a curve with only one of them, or quote "
            "the gross loss."
        )
        return Check(name, False, advice)
    if stuck:
        names = listing(name for block in stuck for name in _named(block, block.solution.is_undetermined))
        return Check(name, False, f"These data cannot determine the {names}. Choose a simpler curve.")
    loose = []
    for block in fit.blocks:
        covariance = block.solution.covariance
        spread = np.sqrt(np.maximum(np.diag(covariance), 1e-100))
        correlation = np.abs(covariance / np.outer(spread, spread)) * ~np.eye(len(spread), dtype=bool)
        loose += _named(block, (correlation > _MOST_CORRELATION).any(axis=1))
    if loose:
        advice = (
            f"The data barely separate the {listing(loose)} (correlation above {_MOST_CORRELATION}). "
            "Trust the curve more than its parameters, or choose a simpler one."
        )
        return Check(name, False, advice)
    return Check(name, True, "The data tell the parameters apart.")


def _goodness(fit: Fit) -> Check:
    name = "Goodness of fit"
    if fit.has_days_of_loss:
        why = "The test needs times that were fixed beforehand, and these are days of loss."
        return Check(name, None, f"{why} Compare the curves by AIC, and with the observed retention.")
    if (test := pearson(fit)) is None:
        return Check(name, None, "Too few lost tags at different times to test the curve's shape.")
    figures = f"χ² = {test.statistic:.1f} on {test.df} d.f., {p_text(test.p)}"
    if not test.is_significant:
        return Check(name, True, f"The curve agrees with the returns ({figures}).")
    advice = "Look at the residuals and try another curve"
    if any(outcome.startswith("single") for outcome in fit.model.cells.outcomes):
        advice += ", or leave out the single-tagged fish: they may have been caught at another rate"
    if fit.can_see_joint_loss and not fit.model.joint:
        advice += ", or estimate the joint loss"
    return Check(name, False, f"The curve misses the returns by more than chance ({figures}). {advice}.")


def _dispersion(fit: Fit) -> Check:
    name, vary = "Overdispersion", fit.model.design.vary
    if not has_enough(fit):
        return Check(name, None, f"Too few lost tags, or kept ones, to test: it takes {FEWEST_LOST} of each.")
    tests = dispersions(fit)
    if not tests and vary:
        return Check(name, True, f"The intervals allow for the variation between {values_of(vary)}.")
    if not tests:
        return Check(name, None, "No label is left to test, such as the tagger or the release year.")
    # The tests share the 5% of false alarms. A label says more than the cohorts do, so it is named first.
    failed = [test for test in tests if test.p < SIGNIFICANCE / len(tests)]
    named = [test for test in failed if test.label != COHORTS]
    worst = min(named or failed or tests, key=lambda test: round(math.log(test.p + 1e-300), 4))
    figures = (
        f"Loss varies between {values_of(worst.label)} {worst.ratio:.1f} times as much as the fit expects"
    )
    if not failed:
        return Check(name, True, f"{figures}, which chance can explain.")
    remedy = "Adjust for it" if vary and worst.label != COHORTS else "Allow for that variation"
    return Check(name, False, f"{figures}, so the intervals are too narrow. {remedy}.", worst.label)


def values_of(label: str) -> str:
    return "the cohorts" if label == COHORTS else f"the values of {quote(label)}"
