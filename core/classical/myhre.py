"""Two different tags, gross loss and dependency: Myhre (1966)."""

import math
from dataclasses import dataclass

import numpy as np

from ..common import Array, Refusal
from ..distributions import exact_interval, normal_critical_value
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
_SAME_RATIO = 0.05  # cohorts whose ratios of single to double releases differ by less can be pooled
_NONE_SEEN = 1e-9  # shares that add up to 1 can leave this much, by rounding


def regress_tag(tally: Tally, tag: str, settings: Settings, limits: Scale | None = None) -> Regression:
    """One tag's immediate loss and rate per year, by equation 10 of Myhre (1966).

    The logarithm of its retention is regressed on years, weighted by the fish that kept the other tag.
    """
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


def gross_loss(name: str | None, totals: dict[str, float], tag: str | None, level: float) -> Estimate:
    """The share of one tag missing at recapture, with exact limits: equation 9 of Myhre (1966).

    `name` is the group's, and `totals` has its returns by outcome over all times. `tag` is None for identical
    tags.

    >>> round(gross_loss(None, {"both": 40, "one": 20}, None, 0.95).estimate, 6)  # 20 of 100 tags
    0.2
    """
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
    """1/Z in years, from the annual survival. A gross loss applies at about that time."""
    return -1 / math.log(survival)


@dataclass(frozen=True)
class Dependency:
    estimate: Estimate
    test: Significance
    singles: tuple[float, float]  # returned, released
    doubles: tuple[float, float]  # returned with this tag, released
    ratios_differ: bool


def dependency(tally: Tally, tag: str, level: float) -> Dependency | None:
    """The extra chance that a tag is overlooked when it is alone: equation 20 of Myhre (1966).

    p = 1 − (its return rate when released alone) / (its return rate when released with the other tag). Only
    cohorts with both kinds of release count, and with none this gives None.
    """
    released = tally.releases
    rows = tally.take((released[f"single_{tag}"] > 0)[tally.cohort] & (released["double"] > 0)[tally.cohort])
    alone, paired = rows.totals[f"single_{tag}"], rows.totals["both"] + rows.totals[f"only_{tag}"]
    if not (tally.tells_tags_apart and paired and f"single_{tag}" in tally.columns):
        return None
    singles, pairs = rows.cohort_releases[f"single_{tag}"], rows.cohort_releases["double"]
    n_alone, n_paired = singles.sum(), pairs.sum()
    ratio = (alone / n_alone) / (paired / n_paired)
    spread = math.sqrt(1 / alone - 1 / n_alone + 1 / paired - 1 / n_paired) if alone else math.nan
    factor = math.exp(normal_critical_value(level) * spread)
    estimate = Estimate(
        tally.name, tag, "dependency", 1 - ratio, ratio * spread, 1 - ratio * factor, 1 - ratio / factor
    )
    table = np.array([[alone, n_alone - alone], [paired, n_paired - paired]])
    test = chi_square("", table, corrected=True) or Significance("", 0.0, 1, 1.0, True)
    one_sided = test.p / 2 if ratio < 1 else 1 - test.p / 2
    return Dependency(
        estimate,
        Significance(tally.tag_name(tag), test.statistic, 1, one_sided, test.sparse),
        (alone, n_alone),
        (paired, n_paired),
        not np.allclose(singles / pairs, n_alone / n_paired, rtol=_SAME_RATIO),
    )


def apparent_retention(years: Array, annual_loss: float, immediate_loss: float, overlooked: float) -> Array:
    """What a tag's retention seems to be when the other tag, left alone, gets overlooked.

    This is equation 19 of Myhre (1966): (1 − s)^t·(1 − k) / (1 − p·[1 − (1 − s)^t]), for the annual loss s,
    the immediate loss k and the other tag's dependency p, at t `years`.

    >>> apparent_retention(np.array([1.0]), annual_loss=0.5, immediate_loss=0, overlooked=0.4).tolist()
    [0.625]
    """
    surviving = (1 - annual_loss) ** years
    return surviving * (1 - immediate_loss) / (1 - overlooked * (1 - surviving))


def corrected(estimate: Estimate, overlooked: float, illegible: float) -> Estimate:
    """An immediate or gross loss, divided by 1 − `overlooked` − `illegible`, as Myhre (1966) does.

    Both shares are those of the other tag, and are taken as exact.
    """
    seen = 1 - overlooked - illegible
    if seen <= _NONE_SEEN:
        raise Refusal("Dependency and illegible tags add up to 100% or more. Lower one of them.")
    values = (
        None if x is None else x / seen for x in (estimate.estimate, estimate.se, estimate.low, estimate.high)
    )
    return Estimate(estimate.group, estimate.tag, estimate.parameter, *values)
