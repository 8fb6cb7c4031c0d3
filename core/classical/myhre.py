"""Two different tags, gross loss and dependency: Myhre (1966)."""

import math
from dataclasses import dataclass

import numpy as np

from ..common import ROUNDING, Array, Refusal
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
    doubles: tuple[float, float]  # returned with this tag, released; as `return_counts` gives them
    ratios_differ: bool


def released_both_ways(tally: Tally, tag: str | None) -> Tally:
    """The rows of the cohorts in which this tag was released both alone and with a companion."""
    released = tally.releases
    return tally.take(((released[_single(tag)] > 0) & (released["double"] > 0))[tally.cohort])


def _single(tag: str | None) -> str:
    return f"single_{tag}" if tag else "single"


def return_counts(rows: Tally, tag: str | None, until: float = math.inf) -> list[tuple[float, float]]:
    """A tag's returns up to the day `until`, and its releases: first alone, and then with a companion.

    Returns with no tag count cannot show the tag, so the double releases shrink by their share. `tag` is None
    for identical tags. A fish then brings back all, half or none of its tags, and both of its numbers are
    scaled to those of a binomial with the same variance.
    """
    counts = {name: float(values[~(rows.days > until)].sum()) for name, values in rows.counts.items()}
    released, with_a_count = rows.cohort_releases, doubles(rows.counts).sum()
    pairs = released["double"].sum() * with_a_count / max(with_a_count + rows.totals["unrecorded"], 1)
    alone = counts[_single(tag)], float(released[_single(tag)].sum())
    if tag:
        return [alone, (counts["both"] + counts[f"only_{tag}"], pairs)]
    returned = counts["both"] + counts["one"] / 2
    spread = counts["both"] + counts["one"] / 4 - returned**2 / max(pairs, 1)
    scale = returned * (1 - returned / pairs) / spread if spread > ROUNDING else 1.0
    return [alone, (returned * scale, pairs * scale)]


def dependency(tally: Tally, tag: str | None, level: float) -> Dependency | None:
    """The extra chance that a tag is overlooked when it is alone: equation 20 of Myhre (1966).

    p = 1 − (its return rate when released alone) / (its return rate when released with the other tag). `tag`
    is None for identical tags. Only cohorts with both kinds of release count, and with none this gives None.
    """
    rows = released_both_ways(tally, tag)
    if _single(tag) not in tally.columns or (tag and not tally.tells_tags_apart):
        return None
    (alone, n_alone), (paired, n_paired) = return_counts(rows, tag)
    if not paired:
        return None
    singles, pairs = rows.cohort_releases[_single(tag)], rows.cohort_releases["double"]
    ratio = (alone / n_alone) / (paired / n_paired)
    if alone:
        spread = math.sqrt(max(1 / alone - 1 / n_alone + 1 / paired - 1 / n_paired, 0))
        factor = math.exp(normal_critical_value(level) * spread)
        se, lowest, highest = ratio * spread, ratio / factor, ratio * factor
    else:  # a ratio of 0 has no logarithm, so the two rates' exact limits are joined (MOVER)
        rate, (low, _) = paired / n_paired, exact_interval(paired, n_paired, level)
        most = exact_interval(0, n_alone, level)[1]
        se, lowest, highest = math.nan, 0.0, most / math.sqrt(low * (2 * rate - low))
    estimate = Estimate(tally.name, tag, "dependency", 1 - ratio, se, 1 - highest, 1 - lowest)
    table = np.array([[alone, n_alone - alone], [paired, n_paired - paired]])
    test = chi_square("", table, corrected=True) or Significance("", 0.0, 1, 1.0, True)
    one_sided = test.p / 2 if ratio < 1 else 1 - test.p / 2
    return Dependency(
        estimate,
        Significance(tally.subject(tag), test.statistic, 1, one_sided, test.sparse),
        (alone, n_alone),
        (paired, n_paired),
        not np.allclose(singles / pairs, singles.sum() / pairs.sum(), rtol=_SAME_RATIO),
    )


def dependencies(tally: Tally, level: float) -> dict[str | None, Dependency]:
    """Of each tag that was released alone, or else of the two as identical tags."""
    choices: list[list[str | None]] = [["a", "b"], [None]]
    for tags in choices:
        if by_tag := {tag: found for tag in tags if (found := dependency(tally, tag, level))}:
            return by_tag
    return {}


def apparent_retention(years: Array, annual_loss: float, immediate_loss: float, overlooked: float) -> Array:
    """What a tag's retention seems to be when the other tag, left alone, gets overlooked.

    This is equation 19 of Myhre (1966): (1 − s)^t·(1 − k) / (1 − p·[1 − (1 − s)^t]), for the annual loss s,
    the immediate loss k and the other tag's dependency p, at t `years`.

    >>> apparent_retention(np.array([1.0]), annual_loss=0.5, immediate_loss=0, overlooked=0.4).tolist()
    [0.625]
    """
    surviving = (1 - annual_loss) ** years
    return surviving * (1 - immediate_loss) / (1 - overlooked * (1 - surviving))


def illegible_share(settings: Settings) -> tuple[float, float]:
    """The share of tags that became illegible, and its standard error. That is 0 unless it is from counts.

    >>> [round(x, 3) for x in illegible_share(Settings(illegible_counts=(30, 107)))]
    [0.28, 0.043]
    """
    illegible, examined = settings.illegible_counts or (0, 0)
    if not examined:
        return settings.illegible, 0.0
    share = illegible / examined
    return share, math.sqrt(share * (1 - share) / examined)


def corrected(
    estimate: Estimate, overlooked: float, illegible: float, *, se: float = 0.0, level: float = 0.95
) -> Estimate:
    """An immediate or gross loss, divided by 1 − `overlooked` − `illegible`, as Myhre (1966) does.

    Both shares are those of the other tag, and `se` is the standard error of their sum. By the delta method,
    it adds in squares to each arm of the interval at `level`, on the log scale where the loss has one.
    """
    seen = 1 - overlooked - illegible
    if seen <= _NONE_SEEN:
        raise Refusal("Dependency and illegible tags add up to 100% or more. Lower one of them.")
    value, error, low, high = (
        math.nan if x is None else x / seen
        for x in (estimate.estimate, estimate.se, estimate.low, estimate.high)
    )
    added, margin = value * se / seen, normal_critical_value(level) * se / seen
    if low > 0:
        low, high = (
            value * math.exp(side * math.hypot(math.log(x / value), margin))
            for side, x in ((-1, low), (1, high))
        )
    elif low == 0:  # no tag was lost, so only the upper limit can move
        high *= math.exp(margin)
    else:  # a regression's limit can be negative
        low, high = (
            value + side * math.hypot(x - value, value * margin) for side, x in ((-1, low), (1, high))
        )
    return Estimate(
        estimate.group, estimate.tag, estimate.parameter, value, math.hypot(error, added), low, high
    )
