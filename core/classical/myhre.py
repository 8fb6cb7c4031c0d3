"""Two different tags, gross loss and dependency: Myhre (1966)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..common import Array, Refusal
from ..results import NO_TAG_LOST, Estimate, Significance
from ..settings import Settings
from ..table.periods import Scale, group_into_periods
from ..table.tally import OTHER, Tally, doubles
from .contingency import chi_square
from .lines import Regression, fit_line, line_estimates, line_notes, log_ratio

NOT_SPLIT = (
    "Myhre's method needs to know which of the two tags remained, and these data only count the fish with "
    "one tag. Record each tag separately, or use a method for identical tags."
)


def regress_tag(tally: Tally, tag: str, settings: Settings, limits: Scale | None = None) -> Regression:
    """Myhre's (10): the log of a tag's retention on years, weighted by the fish that kept the other tag."""
    periods = group_into_periods(tally, settings, limits=limits)
    both, lost = periods.counts["both"], periods.counts[f"only_{OTHER[tag]}"]
    logs = log_ratio(both, both + lost)
    line = fit_line(tally.tag_name(tag), periods.years, logs, both + lost, ~np.isnan(logs), weighted=True)
    if not lost[line.used].any():
        cause = (
            "None was lost in the periods that can be used" if periods.counts["one"].any() else NO_TAG_LOST
        )
        raise Refusal(f"{cause}, so a regression has nothing to fit. Gross loss gives an upper limit.")
    estimates = line_estimates(line, tally.name, tag, settings.level)
    notes = line_notes(line, periods, line.coefficients)
    used = doubles(periods.counts) * line.used
    return Regression(tally.name, tag, periods, [line], line.coefficients, estimates, {}, notes, used)


def exact_interval(events: float, trials: float, level: float) -> tuple[float, float]:
    """Clopper and Pearson's limits of a binomial share."""
    tail = (1 - level) / 2
    low = special.betaincinv(events, trials - events + 1, tail) if events else 0.0
    high = special.betaincinv(events + 1, trials - events, 1 - tail) if events < trials else 1.0
    return float(low), float(high)


def gross_loss(name: str | None, totals: dict[str, float], tag: str | None, level: float) -> Estimate:
    """Myhre's (9) on all years together. `tag` None takes the two tags as identical."""
    lost = totals[f"only_{OTHER[tag]}" if tag else "one"]
    trials = totals["both"] + lost
    if not trials:
        return Estimate(name, tag, "gross_loss")
    share = lost / trials
    se = math.sqrt(share * (1 - share) / trials) or math.nan
    low, high = exact_interval(lost, trials, level)
    if tag is None:
        # A share x of fish with one tag means that x / (2 − x) of the tags were lost.
        se *= 2 / (2 - share) ** 2
        share, low, high = (x / (2 - x) for x in (share, low, high))
    return Estimate(name, tag, "gross_loss", share, se, low, high)


def mean_recovery_time(survival: float) -> float:
    """1/Z in years: about the time that a gross loss applies at."""
    return -1 / math.log(survival)


@dataclass(frozen=True)
class Dependency:
    estimate: Estimate
    test: Significance
    singles: tuple[float, float]  # returned, released
    doubles: tuple[float, float]  # returned with this tag, released
    ratios_differ: bool


def dependency(tally: Tally, tag: str, level: float) -> Dependency | None:
    """Myhre's (20), from the cohorts that released this tag alone as well; None without any."""
    released = tally.releases
    rows = tally.take((released[f"single_{tag}"] > 0)[tally.cohort] & (released["double"] > 0)[tally.cohort])
    alone, paired = rows.totals[f"single_{tag}"], rows.totals["both"] + rows.totals[f"only_{tag}"]
    if not (tally.tells_tags_apart and paired and f"single_{tag}" in tally.columns):
        return None
    singles, pairs = rows.cohort_releases[f"single_{tag}"], rows.cohort_releases["double"]
    n_alone, n_paired = singles.sum(), pairs.sum()
    ratio = (alone / n_alone) / (paired / n_paired)
    spread = math.sqrt(1 / alone - 1 / n_alone + 1 / paired - 1 / n_paired) if alone else math.nan
    reach = math.exp(special.ndtri((1 + level) / 2) * spread)
    estimate = Estimate(
        tally.name, tag, "dependency", 1 - ratio, ratio * spread, 1 - ratio * reach, 1 - ratio / reach
    )
    table = np.array([[alone, n_alone - alone], [paired, n_paired - paired]])
    test = chi_square("", table, corrected=True) or Significance("", 0.0, 1, 1.0, True)
    one_sided = test.p / 2 if ratio < 1 else 1 - test.p / 2
    return Dependency(
        estimate,
        Significance(tally.tag_name(tag), test.statistic, 1, one_sided, test.sparse),
        (alone, n_alone),
        (paired, n_paired),
        not np.allclose(singles / pairs, n_alone / n_paired, rtol=0.05),
    )


def apparent_retention(years: Array, annual_loss: float, immediate_loss: float, overlooked: float) -> Array:
    """Myhre's (19): what one tag's retention seems to be when the other, left alone, is overlooked."""
    surviving = (1 - annual_loss) ** years
    return surviving * (1 - immediate_loss) / (1 - overlooked * (1 - surviving))


def corrected(estimate: Estimate, overlooked: float, illegible: float) -> Estimate:
    """Myhre's correction of a once-only or gross loss, for the other tag's dependency and illegibility."""
    seen = 1 - overlooked - illegible
    if seen <= 1e-9:
        raise Refusal("Dependency and illegible tags add up to 100% or more. Lower one of them.")
    values = (
        None if x is None else x / seen for x in (estimate.estimate, estimate.se, estimate.low, estimate.high)
    )
    return Estimate(estimate.group, estimate.tag, estimate.parameter, *values)
