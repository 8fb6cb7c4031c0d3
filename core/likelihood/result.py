"""A fit as a result: estimates with intervals, the checklist, and the ranking of curves."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from ..common import Refusal
from ..results import Estimate, Result
from ..settings import Settings
from .bootstrap import resample
from .checks import Check, checklist
from .curves import CURVES
from .estimates import estimates
from .fitting import Fit, Progress

_FEW_REFITS = 200


@dataclass(frozen=True, eq=False, kw_only=True)
class Fitted(Result):
    fit: Fit
    checks: list[Check] = field(default_factory=list)

    @property
    def warnings(self) -> list[str]:
        return [*self.notes, *(check.text for check in self.checks if check.passed is False)]

    def to_dict(self) -> dict[str, Any]:
        tests = [test for test in (self.fit.effect_test, self.fit.dependency_test) if test]
        return super().to_dict() | {
            "curve": self.fit.settings.curve,
            "aic": aic(self.fit),
            "checks": [asdict(check) for check in self.checks],
            "tests": [{"name": t.name, "statistic": t.statistic, "df": t.df, "p": t.p} for t in tests],
        }


def conclude(fitted: Fit, settings: Settings, progress: Progress | None = None) -> Fitted:
    rng = np.random.default_rng(settings.seed)
    done = 0

    def advance(more: int) -> None:
        nonlocal done
        done += more
        if progress:
            progress(done / (settings.bootstrap * len(fitted.blocks)))

    rows: list[Estimate] = []
    for block in fitted.blocks:
        replicates = (
            resample(block.solution, settings.bootstrap, rng, advance) if settings.bootstrap else None
        )
        rows += estimates(block.solution, block.names, settings.level, replicates)
    pattern = [row for row in rows if row.group == rows[0].group]
    rows += [Estimate(tally.name, row.tag, row.parameter) for tally in fitted.skipped for row in pattern]
    notes = list(fitted.notes)
    if settings.bootstrap and any(block.solution.on_bound.any() for block in fitted.blocks):
        notes.append("An estimate on a bound keeps its profile interval, because the bootstrap fails there.")
    if 0 < settings.bootstrap < _FEW_REFITS:
        notes.append(f"Under {_FEW_REFITS} bootstrap refits give unsteady intervals. Use 1,000 or more.")
    return Fitted(
        "likelihood",
        rows,
        fitted.returns_used,
        notes,
        fitted.log_likelihood,
        fit=fitted,
        checks=checklist(fitted),
    )


def aic(fitted: Fit) -> float:
    return 2 * (fitted.size - fitted.log_likelihood)


@dataclass(frozen=True, eq=False)
class Ranked:
    curve: str
    fit: Fit
    behind: float  # in AIC
    weight: float


def rank(fit: Callable[[str], Fit]) -> tuple[list[Ranked], dict[str, str]]:
    """The curves by AIC, best first, and why each of the others could not be fitted."""
    fits, refused = {}, {}
    for name in CURVES:
        try:
            fits[name] = fit(name)
        except Refusal as why:
            refused[name] = str(why)
    best = min(map(aic, fits.values()), default=0.0)
    behind = {name: aic(fitted) - best for name, fitted in fits.items()}
    scale = sum(np.exp(-gap / 2) for gap in behind.values())
    order = sorted(fits, key=lambda name: round(behind[name], 6))
    return [
        Ranked(name, fits[name], behind[name], np.exp(-behind[name] / 2) / scale) for name in order
    ], refused
