"""The papers' printed values beside ours, which are computed from the samples each time."""

import csv
import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from statistics import fmean
from typing import Any
from urllib.parse import parse_qs

import numpy as np

from .analysis import Analysis, Memo
from .classical import myhre
from .classical.comparison import return_rates, successive_rates
from .classical.contingency import chi_square, g_tests, two_tag_tests
from .classical.lines import Regression
from .common import ROOT, YEAR
from .results import Estimate
from .settings import Settings
from .sources.samples import SAMPLES, sample

REASONS: dict[str, str] = tomllib.loads((ROOT / "data" / "reasons.toml").read_text("utf-8"))


@dataclass(frozen=True)
class Comparison:
    paper: str
    item: str
    printed: str
    ours: float
    reason: str  # a key of REASONS, for a value that does not agree

    @property
    def exponent(self) -> int:
        """The power of ten of the last printed digit."""
        return int(Decimal(self.printed.lstrip("<")).as_tuple().exponent)

    @property
    def agrees(self) -> bool:
        """Ours rounds to the printed value."""
        if self.printed.startswith("<"):
            return self.ours < float(self.printed[1:])
        half_a_digit = 0.5001 * 10.0**self.exponent  # a hair more, so that an exact half can round either way
        return abs(self.ours - float(self.printed)) <= half_a_digit


def comparisons() -> list[Comparison]:
    """Every row of data/printed.csv, with our value for it.

    A row's `quantity` names a function of _QUANTITIES and its arguments, and its `settings` are a link's
    query.
    """
    datasets, memo = {name: sample(name) for name in SAMPLES}, Memo()
    rows: list[Comparison] = []
    with (ROOT / "data" / "printed.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            name, _, arguments = row["quantity"].partition(" ")
            analysis = Analysis(
                datasets[row["sample"]], Settings().with_options(parse_qs(row["settings"])), memo
            )
            if name == "mean":
                ours = fmean(earlier.ours for earlier in rows if earlier.item in arguments.split("|"))
            else:
                ours = _QUANTITIES[name](analysis, *arguments.split())
            rows.append(Comparison(row["paper"], row["item"], row["printed"], float(ours), row["reason"]))
    return rows


def _fit(analysis: Analysis) -> Regression:
    return analysis.regressions().regressions[0]


def _estimate(analysis: Analysis, parameter: str, tag: str = "-") -> Estimate:
    result = analysis.gross() if parameter == "gross_loss" else analysis.regressions()
    return result.get(parameter, tag=None if tag == "-" else tag)


def _value(analysis: Analysis, parameter: str, tag: str = "-", part: str = "estimate") -> float:
    return getattr(_estimate(analysis, parameter, tag), part)


def _corrected(analysis: Analysis, parameter: str, part: str = "estimate") -> float:
    settings = analysis.settings
    return getattr(
        myhre.corrected(_estimate(analysis, parameter, "a"), settings.overlooked or 0, settings.illegible),
        part,
    )


def _dependency(analysis: Analysis, tag: str) -> myhre.Dependency:
    dependency = myhre.dependency(analysis.selection.whole, tag, 0.95)
    assert dependency is not None
    return dependency


def _strap_test(analysis: Analysis) -> float:
    table = np.array(
        [
            [group.totals["both"] + group.totals["only_a"], group.totals["only_b"]]
            for group in analysis.selection.groups
        ]
    )
    test = chi_square("", table, corrected=True)
    return test.statistic if test else 0.0


def _return_rate(analysis: Analysis, period: str) -> float:
    rates = return_rates(analysis.selection, analysis.settings)
    return rates.returned[0, int(period)] / rates.at_large[0, int(period)]


_QUANTITIES: dict[str, Callable[..., Any]] = {
    "value": _value,
    "per_day": lambda a, part="estimate": _value(a, "shedding_rate", "-", part) / YEAR,
    "rate_variance": lambda a: (_value(a, "shedding_rate", "-", "se") / YEAR) ** 2,
    "retained": lambda a, part="estimate": 1 - _value(a, "immediate_loss", "-", part),
    "log_retained_variance": lambda a: (
        (_value(a, "immediate_loss", "-", "se") / (1 - _value(a, "immediate_loss"))) ** 2
    ),
    "log_ratio": lambda a, line, period: _fit(a).lines[int(line)].logs[int(period)],
    "line_per_day": lambda a, line: _fit(a).lines[int(line)].coefficients[1] / YEAR,
    "weight": lambda a, line: np.asarray(_fit(a).weights)[1, int(line)],
    "two_tags": lambda a: two_tag_tests(a.selection.whole)[0].statistic,
    "g": lambda a, term: g_tests(a.selection, "", "")[0][int(term)].statistic,
    "successive": lambda a, step: successive_rates(_fit(a))[int(step)][2],
    "return_rate": _return_rate,
    "rate_test": lambda a, period: (
        return_rates(a.selection, a.settings).rate_tests()[int(period)][1].statistic
    ),
    "pattern_test": lambda a: return_rates(a.selection, a.settings).pattern_tests()[0].statistic,
    "corrected": _corrected,
    "dependency": lambda a, tag: _dependency(a, tag).estimate.estimate,
    "dependency_test": lambda a, part: getattr(_dependency(a, "b").test, part),
    "strap_test": _strap_test,
}
