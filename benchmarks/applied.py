"""Coverage of the exploitation and abundance intervals: python -m benchmarks.applied [RUNS]

Each fish is simulated, with its tags. The reporting rate and the tagging mortality are given as a user would
have them: drawn about their true values with their standard errors.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from core.analysis import Analysis
from core.common import YEAR, Array
from core.corrections import abundance
from core.corrections.exploitation import cautions
from core.settings import AVERAGE, USUAL_CURVE, Settings

from .common import as_dataset, print_simulations

TRUTHS: dict[str, Callable[[Array], Array]] = {
    "steady": lambda t: 0.92 * np.exp(-0.4 * t),
    "slowing": lambda t: 0.98 * (0.7 + 0.3 * np.exp(-6 * t)),
    "rising": lambda t: 0.95 * np.exp(-0.05 * t - 0.2 * t**2),
}


@dataclass(frozen=True)
class Study:
    truth: str
    doubles: int
    singles: int

    def table(self, days: Array, is_double: Array, rng: np.random.Generator) -> pd.DataFrame:
        """The returns table of the fish that were caught on these days."""
        kept = rng.random((2, len(days))) < TRUTHS[self.truth](days / YEAR)
        tags = kept.sum(axis=0)
        outcomes = {"both": is_double & (tags == 2), "one": is_double & (tags == 1)}
        frame = pd.DataFrame({"days": days, **outcomes, "single": ~is_double & kept[0]})
        frame = frame.groupby("days", as_index=False).sum().astype(float)
        return frame.assign(released_double=float(self.doubles), released_single=float(self.singles))


@dataclass(frozen=True)
class Fishery(Study):
    """Two years of returns, dated to 10 days, with a natural mortality of 0.3. The window is one year."""

    fishing: float
    inputs: Settings

    def __str__(self) -> str:
        unsure = ", λ 0.8 ± 0.05, m 0.1 ± 0.03" if self.inputs.reporting else ""
        return f"Exploitation | F {self.fishing}{unsure}"

    def run(self, rng: np.random.Generator) -> tuple[float, Analysis]:
        fish, total, given = self.doubles + self.singles, self.fishing + 0.3, self.inputs
        days = np.ceil(rng.exponential(YEAR / total, fish) / 10) * 10 - 5
        reporting = given.reporting or 1.0
        chance = self.fishing / total * reporting * (1 - given.tagging_deaths)
        is_back = (rng.random(fish) < chance) & (days < 2 * YEAR)
        frame = self.table(days[is_back], (np.arange(fish) < self.doubles)[is_back], rng)
        settings = replace(
            given,
            within=360.0,
            reporting=min(rng.normal(reporting, given.reporting_se), 1.0),
            tagging_deaths=max(rng.normal(given.tagging_deaths, given.tagging_deaths_se), 0.0),
        )
        return self.fishing / total * -np.expm1(-total * 360 / YEAR), Analysis(as_dataset(frame), settings)


@dataclass(frozen=True)
class Survey(Study):
    """One survey, `days` after the tagging of each of some equal batches."""

    population: int
    examined: int
    days: tuple[int, ...]

    def __str__(self) -> str:
        return (
            f"Abundance | {self.examined:,} of {self.population:,}, at day {', '.join(map(str, self.days))}"
        )

    def run(self, rng: np.random.Generator) -> tuple[float, Analysis]:
        seen = rng.choice(self.population, self.examined, replace=False)
        marked = seen[seen < self.doubles + self.singles]
        frame = self.table(np.array(self.days, float)[marked % len(self.days)], marked < self.doubles, rng)
        return self.population, Analysis(as_dataset(frame), Settings(examined=self.examined))


UNSURE = Settings(reporting=0.8, reporting_se=0.05, tagging_deaths=0.1, tagging_deaths_se=0.03)
DESIGNS = [
    Fishery("steady", 600, 2400, 0.35, Settings()),
    Fishery("steady", 300, 0, 0.2, Settings()),
    Fishery("steady", 600, 2400, 0.35, UNSURE),
    Fishery("slowing", 600, 2400, 0.35, Settings()),
    Fishery("rising", 600, 2400, 0.35, Settings()),
    Survey("steady", 500, 2800, 100_000, 11_000, (180,)),
    Survey("steady", 200, 200, 2000, 500, (180,)),
    Survey("slowing", 600, 1400, 20_000, 3000, (30, 60, 90, 120)),
]


def simulate(place: int, runs: int) -> str:
    design, rng, held = DESIGNS[place], np.random.default_rng(place), []
    for _ in range(runs):
        truth, analysis = design.run(rng)
        for curve in (USUAL_CURVE, AVERAGE):
            way = analysis.with_settings(curve=curve)
            outcome = abundance.of_all(way) if way.settings.examined else cautions.of_all(way)
            value = outcome.values[0].corrected
            held.append((value.low or 0) <= truth <= (value.high or np.inf))
    usual, averaged = np.reshape(held, (-1, 2)).mean(axis=0)
    releases = f"{design.doubles:,}; {design.singles:,}"
    return f"| {design} | {design.truth} | {releases} | {usual:.1%} | {averaged:.1%} |"


if __name__ == "__main__":
    print_simulations(simulate, len(DESIGNS))
