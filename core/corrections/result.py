"""A corrected value beside the uncorrected one, and how the errors of its parts add up."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ..common import ROUNDING, Refusal
from ..distributions import normal_critical_value
from ..results import Estimate


class Lacking(Refusal):
    """The data lack a number that the user can type. The page has a box for it, and a command an `option`."""

    def __init__(self, text: str, option: str, on_page: str = "Please enter that number.") -> None:
        super().__init__(text)
        self.option, self.on_page = option, on_page


class Applied(NamedTuple):
    corrected: Estimate
    uncorrected: float | None = None


@dataclass(frozen=True)
class Outcome:
    """`warnings` say that a value cannot be trusted, and `notes` what it leaves out.

    `read_first` must be read before any value, since it may be the answer to another question. A model of its
    own gives the keys of the JSON that would otherwise describe the shedding fit, as `record`.
    """

    values: list[Applied]
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    read_first: list[str] = field(default_factory=list)
    record: dict[str, Any] = field(default_factory=dict)


def of_the_fit(notes: Iterable[str]) -> list[str]:
    """A fit's notes, for use beside a correction, which counts returns that the fit cannot use.

    >>> of_the_fit(["Left out because they have no tag count: 50 returns."])
    ['Not in the shedding fit because they have no tag count: 50 returns.']
    """
    return [note.replace("Left out", "Not in the shedding fit", 1) for note in notes]


def if_over_whole(values: list[Applied], warning: str) -> list[str]:
    """The warning if any of these shares is over 100%, and else nothing."""
    return [warning] if any((value.corrected.estimate or 0) > 1 + ROUNDING for value in values) else []


def scaled(value: Estimate, factor: float, variance: float, level: float) -> Estimate:
    """`value` times an independent `factor`, whose logarithm has this variance.

    On the log scale, each arm of the interval adds in squares to z·√variance. That keeps a profile's skew.

    >>> product = scaled(Estimate(None, None, "abundance", 1, None, 1, 1), 100, 0.01, 0.95)
    >>> [round(x, 1) for x in (product.low, product.estimate, product.high)]  # 100·exp(±0.196)
    [82.2, 100.0, 121.7]
    """
    if not (centre := value.estimate):
        return replace(value, low=None, high=None)
    margin = normal_critical_value(level) * math.sqrt(variance)

    def limit(end: float | None, side: int) -> float | None:
        if not end:
            return end
        return factor * centre * math.exp(side * min(math.hypot(math.log(end / centre), margin), 100))

    return replace(value, estimate=factor * centre, low=limit(value.low, -1), high=limit(value.high, 1))


def inverse(value: Estimate, parameter: str) -> Estimate:
    """1 over a positive estimate, under a new name."""
    estimate, low, high = (1 / x if x else None for x in (value.estimate, value.high, value.low))
    return Estimate(value.group, value.tag, parameter, estimate, None, estimate and (low or 0.0), high)
