"""The checklist after a fit, with advice for each failure."""

import math
from dataclasses import dataclass

import numpy as np

from ...common import YEAR, Array, listing, quote
from ...distributions import even_split_p
from ...results import SIGNIFICANCE, p_text
from ...settings import COHORTS
from ..fit.fitting import Fit
from ..fit.shared_groups import GroupBlock
from ..inference.solution import Solution
from ..model.model import LOG_RATIO
from .dispersion import FEWEST_LOST, dispersions, has_enough
from .goodness import pearson
from .singles import singles_test

_MOST_CORRELATION = 0.98  # above it, two estimates mostly trade off against each other
_BOUNDS, _SEPARATE = "Bounds", "Separate parameters"
SINGLES, SIDES = "Single-tagged fish", "The two sides"
_OPTIONS = {SINGLES: "--doubles-only", SIDES: "--tags different"}


@dataclass(frozen=True)
class Check:
    """The `advice` is apart from the `finding`, since only Model fit has the controls to follow it."""

    name: str
    passed: bool | None  # None when the data are too few to tell
    finding: str
    advice: str = ""
    label: str | None = None  # the one whose values vary more than the fit allows

    @property
    def text(self) -> str:
        return f"{self.finding} {self.advice}".strip()

    @property
    def with_option(self) -> str:
        """The text as the command line gives it."""
        option = _OPTIONS.get(self.name)
        return f"{self.text.removesuffix('.')}: add {option}." if option and self.advice else self.text

    @property
    def is_of_parameters(self) -> bool:
        """Whether it is about the parameters alone, and so says nothing against the curve's retention."""
        return self.name in (_BOUNDS, _SEPARATE)


def checklist(fit: Fit) -> list[Check]:
    """Those that apply to a fit. “The checklist” in docs/methods.md says when each one fails."""
    always = [_convergence(fit), _bounds(fit), _separation(fit), _goodness(fit), _dispersion(fit)]
    return always + [check for check in (_singles(fit), _sides(fit)) if check]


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
    finding = "The search did not settle on a maximum, so do not quote this fit."
    return Check("Convergence", False, finding, "Choose a simpler curve.")


def _bounds(fit: Fit) -> Check:
    names = [
        name for b in fit.blocks for name in _named(b, b.solution.is_on_bound & ~b.solution.is_undetermined)
    ]
    if not names:
        return Check(_BOUNDS, True, "No estimate lies on a bound.")
    finding = f"On a bound, and so with no standard error: {listing(names)}. Quote the interval."
    return Check(_BOUNDS, False, finding, "A simpler curve may fit as well.")


def _separation(fit: Fit) -> Check:
    name = _SEPARATE
    stuck = [block for block in fit.blocks if block.solution.is_undetermined.any()]
    if timeless := [
        b for b in stuck if np.ptp(b.rows.years) == 0 and len(b.solution.model.curve.parameters) > 1
    ]:
        groups = listing(name for block in timeless for name in block.names if name)
        finding = (
            f"All returns{groups and ' of ' + groups} share one time at liberty, so immediate loss and "
            "shedding rate cannot be told apart."
        )
        return Check(name, False, finding, "Choose a curve with only one of them, or quote the gross loss.")
    if stuck:
        names = listing(name for block in stuck for name in _named(block, block.solution.is_undetermined))
        return Check(name, False, f"These data cannot determine the {names}.", "Choose a simpler curve.")
    loose = []
    for block in fit.blocks:
        covariance = _as_reported(block.solution)
        spread = np.sqrt(np.maximum(np.diag(covariance), 1e-100))
        correlation = np.abs(covariance / np.outer(spread, spread)) * ~np.eye(len(spread), dtype=bool)
        loose += _named(block, (correlation > _MOST_CORRELATION).any(axis=1))
    if loose:
        finding = f"The data barely separate the {listing(loose)} (correlation above {_MOST_CORRELATION})."
        advice = "Trust the curve more than its parameters, or choose a simpler one."
        return Check(name, False, finding, advice)
    return Check(name, True, "The data tell the parameters apart.")


def _as_reported(solution: Solution) -> Array:
    """The covariance, with the plateau's L in place of the L·(1 − π) that is fitted."""
    model, theta = solution.model, solution.theta
    jacobian = np.eye(model.size)
    for slot, (_, parameter) in enumerate(model.tag_slots):
        if parameter.is_of_all_tags:
            rate, never_shed = model.index[:, slot], model.index[:, slot + 1]
            jacobian[rate, never_shed] = theta[rate] / (1 - theta[never_shed])  # but for a factor, 1/(1 − π)
    return jacobian @ solution.covariance @ jacobian.T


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
    return Check(name, False, f"The curve misses the returns by more than chance ({figures}).", f"{advice}.")


def _dispersion(fit: Fit) -> Check:
    name, vary = "Overdispersion", fit.model.design.vary
    if not has_enough(fit):
        return Check(name, None, f"Too few lost tags, or kept ones, to test: it takes {FEWEST_LOST} of each.")
    tests = dispersions(fit)
    if not tests and vary:
        return Check(name, True, f"The intervals allow for the variation between {values_of(vary)}.")
    if not tests:
        return Check(name, None, "No kept column is left to test, such as the tagger or the release year.")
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
    return Check(name, False, f"{figures}, so the intervals are too narrow.", f"{remedy}.", worst.label)


def _singles(fit: Fit) -> Check | None:
    if (result := singles_test(fit)) is None:
        return None
    p, shift = p_text(result.test.p), result.shift
    if not result.test.is_significant:
        return Check(
            SINGLES, True, f"They came back as the double-tagged fish would lead one to expect ({p})."
        )
    if not result.moves_the_estimate:
        text = (
            f"They came back at another rate than the double-tagged fish ({p}), but hardly move the estimate."
        )
        return Check(SINGLES, True, text)
    when = f"by day {shift.years * YEAR:,.0f}" if shift.years else "at once"
    finding = (
        f"The single-tagged fish move the estimate by more than chance ({p}): the loss {when}"
        f"{shift.subject and ' for ' + shift.subject} is {shift.with_singles:.1%} with them, and "
        f"{shift.without:.1%} without. They may have been tagged in other years or places, or "
        "be overlooked more often."
    )
    return Check(SINGLES, False, finding, "Leave them out.")


def _sides(fit: Fit) -> Check | None:
    """The exact binomial test at one half, of which tag remained. Only where the two share one curve."""
    rows = [tally.likelihood_rows for tally in fit.tallies]
    first, second = (round(sum(part.totals[f"only_{tag}"] for part in rows)) for tag in "ab")
    if fit.model.tags != "identical" or not first + second:
        return None
    p, name = even_split_p(first, second), fit.tallies[0].tag_name
    figures = (
        f"Of the animals that lost one tag, {first:,} kept {name('a')} and {second:,} kept {name('b')} "
        f"({p_text(p)})"
    )
    if p >= SIGNIFICANCE:
        return Check(SIDES, True, f"{figures}, which chance can explain.")
    return Check(SIDES, False, f"{figures}, so this loss is that of neither.", "Estimate each tag's loss.")


def values_of(label: str) -> str:
    return "the cohorts" if label == COHORTS else f"the values of {quote(label)}"
