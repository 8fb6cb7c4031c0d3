"""What every estimator returns."""

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from .common import Refusal, listing
from .likelihood.model.curves import CURVES
from .table.tally import Tally
from .terms import Term

BLIND_SPOT = "Double tagging cannot see a loss that takes both tags at once, so the true loss may be higher."
NO_TAG_LOST = "No tag was lost: every double-tagged return had both tags"
EVERY_TAG_LOST = (
    "Every double-tagged return had lost a tag, so the loss has no finite estimate. "
    "Check that the columns for both tags and for one tag are not swapped."
)
SINGLE_TAGS_ONLY = (
    "Every animal in these data had one tag, and shedding shows only on animals with two. The overview shows "
    "what was released and what came back."
)
NO_DOUBLES = (
    "No double-tagged return has a tag count, so shedding cannot be estimated. Check the data and filters."
)


PARAMETERS = {parameter.name: parameter.term for curve in CURVES.values() for parameter in curve.parameters}
PARAMETERS |= {
    "annual_loss": Term("Annual loss", "The share of the remaining tags lost in a year: 1 − exp(−L).", True),
    "gross_loss": Term(
        "Gross loss", "The share of tags missing at recapture, over all times together.", True
    ),
    "dependency": Term(
        "Dependency", "The extra chance that a tag is overlooked when it is alone on the fish.", True
    ),
    "joint_immediate_loss": Term(
        "Joint immediate loss", "The share of animals that lose all their tags together at once (kc).", True
    ),
    "joint_rate": Term(
        "Joint rate", "The instantaneous rate of losing all tags together (Lc).", unit="per year"
    ),
    "loss_ratio": Term(
        "Loss ratio",
        "How many times as fast tags are lost as at a covariate's first level, or as with one unit less of a "
        "number. At 1 there is no difference.",
    ),
    "exploitation_rate": Term(
        "Exploitation rate", "The share of the fish released that was harvested within the window.", True
    ),
    "catch_rate": Term(
        "Catch rate", "The share of the fish released that was caught within the window, kept or not.", True
    ),
    "reporting_rate": Term("Reporting rate", "The share of the tags found that anglers report (λ).", True),
    "fishing_mortality": Term("Fishing mortality F", "The instantaneous rate of harvest.", unit="per year"),
    "mean_fishing_mortality": Term(
        "Mean F", "The fishing mortality, averaged over the years.", unit="per year"
    ),
    "release_rate": Term(
        "Catch and release C", "The instantaneous rate of being caught and let go.", unit="per year"
    ),
    "natural_mortality": Term(
        "Natural mortality M",
        "The instantaneous rate of loss to all else but harvest.",
        unit="per year",
    ),
    "annual_survival": Term(
        "Annual survival", "The share of the fish that lives through a year: exp(−F − M).", True
    ),
    "mean_annual_survival": Term(
        "Annual survival", "The share that lives through a year, at the mean F.", True
    ),
    "mixing_ratio": Term(
        "Mixing ratio", "How many times as hard newly tagged fish are fished as the others."
    ),
    "abundance": Term("Abundance", "The number of animals in the population, marked or not."),
    "half_life": Term("Half-life", "The time until half of the tags are lost.", unit="years"),
    "yearly_retention": Term(
        "Yearly retention",
        "Of the fish with a tag at the start of a year, the share with one at its end.",
        True,
    ),
    "survival": Term("True survival", "The apparent survival, divided by the yearly retention.", True),
    "spread": Term(
        "Spread σ",
        "How much the loss varies between taggers or the like: the standard deviation of its logarithm (σ).",
    ),
}
SIGNIFICANCE = 0.05  # a p under this is called more than chance
FEWEST_EXPECTED = 5  # with a smaller expected count, a χ² test's p is rough


@dataclass(frozen=True)
class Estimate:
    """One parameter with its standard error and interval. What has no finite value is None.

    `parameter` is a key of PARAMETERS. Shares run from 0 to 1, and rates are per year. `tag` is "a" or "b",
    or None for identical tags.
    """

    group: str | None
    tag: str | None
    parameter: str
    estimate: float | None = None
    se: float | None = None
    low: float | None = None
    high: float | None = None

    def __post_init__(self) -> None:
        for name in ("estimate", "se", "low", "high"):
            object.__setattr__(self, name, finite(getattr(self, name)))

    def as_share(self, parameter: str) -> "Estimate":
        """The share lost, 1 − exp(−x), from an estimate x of minus the logarithm of the share kept.

        The standard error follows by the delta method.

        >>> round(Estimate(None, None, "shedding_rate", math.log(2)).as_share("annual_loss").estimate, 6)
        0.5
        """
        value, low, high = (
            None if x is None else -math.expm1(min(-x, 700)) for x in (self.estimate, self.low, self.high)
        )
        se = None if self.se is None or value is None else self.se * (1 - value)
        if high is None and low is not None:
            high = 1.0
        return Estimate(self.group, self.tag, parameter, value, se, low, high)


@dataclass(frozen=True)
class Significance:
    """A test of significance."""

    name: str
    statistic: float
    df: int
    p: float
    sparse: bool = False  # an expected count is under FEWEST_EXPECTED

    @property
    def is_significant(self) -> bool:
        return self.p < SIGNIFICANCE


@dataclass(frozen=True, eq=False)
class Result:
    method: str
    estimates: list[Estimate]
    returns_used: int
    notes: list[str]
    log_likelihood: float | None = None

    def get(self, parameter: str, *, group: str | None = None, tag: str | None = None) -> Estimate:
        """One estimate; an empty one if the result does not have it."""
        matches = (e for e in self.estimates if (e.parameter, e.group, e.tag) == (parameter, group, tag))
        return next(matches, Estimate(group, tag, parameter))

    @property
    def warnings(self) -> list[str]:
        return self.notes

    @property
    def blind_spots(self) -> list[str]:
        """What this kind of data cannot show, however well the model fits."""
        return [BLIND_SPOT]

    def to_dict(self) -> dict[str, Any]:
        return {
            "method": self.method,
            "returns_used": self.returns_used,
            "log_likelihood": self.log_likelihood,
            "notes": [*self.warnings, *self.blind_spots],
            "estimates": [asdict(estimate) for estimate in self.estimates],
        }


def finite(value: float | None) -> float | None:
    return float(value) + 0.0 if value is not None and math.isfinite(value) else None


def about(group: str | None, notes: Iterable[str]) -> list[str]:
    """The notes, each led by its group's name."""
    return [f"{group}: {note}" if group else note for note in notes]


def require_returns(tally: Tally) -> None:
    if tally.table.has_single_tags_only:
        raise Refusal(SINGLE_TAGS_ONLY)
    if not tally.totals["both"]:
        raise Refusal(EVERY_TAG_LOST if tally.totals["one"] else NO_DOUBLES)


def pooled_tags(tally: Tally) -> list[str]:
    """A note for each of the two tags that mixes several kinds."""
    return [
        f"Tag {tag.upper()} pools different kinds ({listing(names)}). Filter on it to estimate one kind."
        for tag, names in tally.tag_names.items()
        if len(names) > 1
    ]


def p_text(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"
