"""The exploitation rate in programmes like an agency's: python -m benchmarks.programmes [RUNS]

Each fish is simulated, catch by catch, and the file is read as a user's would be. A fish that is let go keeps
its tags, and can be harvested later. The last lines are the time for many groups, against one pooled rate.
"""

from dataclasses import replace

import numpy as np

from core.analysis import Analysis
from core.corrections.exploitation import cautions
from core.corrections.exploitation.rates import HARVEST, exploitation
from core.settings import AVERAGE, USUAL_CURVE, Settings
from tests.support.data import opened
from tests.support.fishery import Fishery

from .common import print_simulations, report, seconds

YEARS = {"release_years": 3, "release_days": (0, 365)}
LET_GO = {"let_go": 0.6, "catch": (0.83,)}
REWARDS = {"high_reward": 0.25, "reporting": 0.55}
ALL = Fishery(**YEARS, **LET_GO, **REWARDS)
# Each with whether the reporting rate is typed, and the curve.
DESIGNS = {
    "All three, with the average of the curves": (ALL, True, AVERAGE),  # the slowest starts first
    "Releases over three years, and then the study ends": (Fishery(**YEARS), False, USUAL_CURVE),
    "Anglers let 60% of their catch go": (Fishery(**LET_GO), False, USUAL_CURVE),
    "High-reward tags, with a reporting rate typed": (Fishery(**REWARDS), True, USUAL_CURVE),
    "All three": (ALL, True, USUAL_CURVE),
    "Three years and rewards, with λ estimated": (Fishery(**YEARS, **REWARDS), False, USUAL_CURVE),
    "All three, with λ estimated": (ALL, False, USUAL_CURVE),
}


def analysis_of(fishery: Fishery, rng: np.random.Generator, labels: list[str]) -> Analysis:
    settings = Settings(
        doubles_only=True,
        harvested=("Fate", ("harvested",)) if fishery.let_go else None,
        full_reporting=("Reward", ("high",)) if fishery.high_reward else None,
    )
    return Analysis(opened(fishery.csv(rng), label=[*labels, *settings.named_labels]), settings)


def simulate(place: int, runs: int) -> str:
    (name, (fishery, is_typed, curve)), rng = list(DESIGNS.items())[place], np.random.default_rng(place)
    truth, rates, reported = fishery.harvested_within(365), [], []
    for _ in range(runs):
        analysis = analysis_of(fishery, rng, []).with_settings(curve=curve)
        if is_typed:
            analysis = analysis.with_settings(
                reporting=rng.normal(fishery.reporting, 0.04), reporting_se=0.04
            )
        result = exploitation(analysis)
        rate = result.groups[0].value(HARVEST, analysis.settings).corrected
        rates.append([rate.estimate, (rate.low or 0) <= truth <= (rate.high or 1)])
        reported += [(one.low or 0) <= fishery.reporting <= (one.high or 1) for one in result.reported]
    mean, held = np.mean(rates, axis=0)
    of_reporting = f"{np.mean(reported):.1%}" if reported else ""
    return f"| {name} | {truth:.1%} | {mean:.1%} | {held:.1%} | {of_reporting} |"


def many_groups() -> None:
    """From the file as read to every rate. Nothing is kept from one timing to the next."""
    fishery = replace(ALL, fish=300_000, lakes=tuple(np.linspace(0.5, 1.5, 50)))
    first = analysis_of(fishery, np.random.default_rng(0), ["Lake"])

    def rates(curve: str, per: tuple[str, ...]) -> None:
        calendar = first.dataset.calendar
        dataset = replace(first.dataset, calendar=calendar and replace(calendar))
        analysis = Analysis(dataset, first.settings).with_settings(curve=curve, per=per)
        cautions.cautions(analysis, exploitation(analysis))

    for curve in (USUAL_CURVE, AVERAGE):
        pooled, grouped = (seconds(lambda c=curve, p=per: rates(c, p)) for per in ((), ("Lake",)))
        figure = f"{grouped / pooled:.1f} times ({grouped:.2f} s and {pooled:.2f} s)"
        report(f"300,000 releases in 50 groups, against one pooled rate: {curve}", figure, "At most 3 times")


if __name__ == "__main__":
    print_simulations(simulate, len(DESIGNS))
    many_groups()
