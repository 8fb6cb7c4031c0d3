"""Likelihood-ratio tests between nested models."""

import numpy as np
from scipy import special

from ...common import Array
from ...results import Significance
from ..inference.search import climb
from ..inference.solution import Solution
from ..inference.starts import starts
from ..model.design import Design
from ..model.model import LOG_RATIO, VARIANCE

_AFFORDABLE = 30_000  # starts × cells
_NO_GAIN = 1e-7  # a smaller deviance is the search's own error: the estimate is on the bound


def ratio_test(name: str, statistic: float, df: int, design: Design, sparse: bool = False) -> Significance:
    """The test of a deviance, `statistic`, against χ² on `df` degrees of freedom.

    With a random effect, p is adjusted for its few levels in the same way as the intervals are.
    """
    statistic = max(statistic, 0.0)
    p = float(special.chdtrc(df, statistic))
    if levels := len(design.levels):
        # The intervals' longer cut-off, turned round: p is under 0.05 just when a 95% interval leaves out 1.
        t = np.sqrt((levels - 1) * np.expm1(min(special.chdtri(1, p) / levels, 600)))
        p = float(2 * special.stdtr(levels - 1, -t))
    return Significance(name, statistic, df, p, sparse)


def bound_test(name: str, statistic: float, df: int) -> Significance:
    """The test of `df` parameters against their bound of 0, by a binomial mixture of χ².

    With one parameter, that halves the usual p:

    >>> round(bound_test("", 3.8415, df=1).p, 4)
    0.025
    """
    statistic = max(statistic, 0.0)
    free = np.arange(1, df + 1)
    p = (special.comb(df, free) / 2.0**df * special.chdtrc(free, statistic)).sum()
    return Significance(name, statistic, df, float(p) if statistic > _NO_GAIN else 1.0)


def label_tests(solution: Solution) -> list[Significance]:
    """A test for each covariate, given the others."""
    design, ratios = solution.model.design, solution.model.places_of(LOG_RATIO)
    return [
        ratio_test(
            covariate.label,
            _gain(solution, ratios[design.ratios_of(covariate)]),
            len(covariate.names),
            design,
        )
        for covariate in design.covariates
    ]


def variation_test(solution: Solution) -> Significance:
    """The test of the random effect, against σ = 0."""
    places, name = solution.model.places_of(VARIANCE), f"Variation between {solution.model.design.vary}"
    return bound_test(name, _gain(solution, places) if solution.theta[places].any() else 0.0, 1)


def _gain(solution: Solution, places: Array) -> float:
    """Twice the log-likelihood that is lost when these parameters are 0."""
    model = solution.model
    others = starts(model, crossed=False)[: _AFFORDABLE // model.work]
    without = climb(model, np.vstack([solution.off_plateau, solution.optima.theta[1:], others]), zero=places)
    return 2 * (solution.log_likelihood - float(without.value.max()))
