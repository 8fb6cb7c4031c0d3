"""The mortality model's coverage and speed: python -m benchmarks.mortality [RUNS]

Each fish is simulated, catch by catch, and the file is read as a user's would be.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import optimize

from core.analysis import Analysis
from core.common import Array
from core.corrections.mortality import checks
from core.corrections.mortality.estimates import mortality_of
from core.mortality.fitting import fit_returns, limits_of
from core.mortality.likelihood import ReturnModel
from core.settings import Settings
from tests.support.data import opened
from tests.support.fishery import Fishery

from .common import print_simulations, report, seconds

# F is 0.3, 0.4 and 0.25, and C is half of it.
USUAL = Fishery(
    release_years=3,
    catch=(0.45, 0.6, 0.375),
    natural=0.25,
    let_go=1 / 3,
    tags_removed=True,
    high_reward=0.25,
    reporting=0.55,
)
GIVEN = Settings(harvested=("Fate", ("harvested",)), full_reporting=("Reward", ("high",)), tags_removed=True)
DESIGNS = {
    "Three lakes, each with its own rates": (
        replace(USUAL, fish=4500, lakes=(1, 0.6, 1.4)),
        replace(GIVEN, per=("Lake",)),
    ),
    "Tags removed from the fish that are let go": (USUAL, GIVEN),
    "Tags left on": (replace(USUAL, tags_removed=False), replace(GIVEN, tags_removed=False)),
    "Fished 3 times as hard for 30 days, with that mixing period": (
        replace(USUAL, early=(30, 3)),
        replace(GIVEN, mixing=30),
    ),
    "The same with no mixing period": (replace(USUAL, early=(30, 3)), GIVEN),
    "Fished from June to August, with the season allowed for": (
        replace(USUAL, open_months=(6, 7, 8), release_days=(130, 140)),
        replace(GIVEN, seasonal=True),
    ),
}
NODES, WEIGHTS = (x / 2 for x in np.polynomial.legendre.leggauss(8))
NODES = NODES + 0.5


def simulate(place: int, runs: int) -> str:
    """The coverage of the first group's second F and its M, and of λ; the mean M; and the mixing check."""
    (name, (fishery, settings)), rng, results = list(DESIGNS.items())[place], np.random.default_rng(place), []
    truth = np.array([0.4, fishery.natural, fishery.reporting])
    for _ in range(runs):
        fit = mortality_of(Analysis(opened(fishery.csv(rng), label=settings.named_labels), settings))
        unknowns = fit.model.unknowns
        places = [unknowns.harvest[0, 1], unknowns.natural[0], unknowns.places["reporting 1"]]
        limits = limits_of(fit.best, list(np.eye(len(unknowns.low))[places]), fit.critical_value)
        held = (limits.low <= truth) & (truth <= limits.high)
        results.append([*held, checks.mixing(fit).passed is False, limits.estimate[1]])
    *shares, natural = np.mean(results, axis=0)
    return f"| {name} | {' | '.join(f'{share:.1%}' for share in shares)} | {natural:.3f} |"


def chances(rates: Array) -> Array:
    """Of 12 yearly releases in 13 years, with axes of fate, release and year. The last rate is M.

    This is the model in plain NumPy, for tags with k 0.05, L 0.1 and λ 0.43.
    """
    by_fate, z = rates[:-1].reshape(2, 13), rates[:13] + rates[13:26] + rates[-1]
    before, years = np.cumsum(z) - z, np.arange(13) - np.arange(12)[:, None]
    alive = np.triu(np.exp(np.minimum(before[:12, None] - before, 0)))
    tagged = 0.95 * np.exp(-0.1 * (years[..., None] + NODES))
    return 0.43 * by_fate[:, None] * alive * ((np.exp(-z[:, None] * NODES) * tagged) @ WEIGHTS)


def like_the_striped_bass() -> None:
    rng = np.random.default_rng(0)
    true = chances(np.concatenate([rng.uniform(0.1, 0.3, 13), rng.uniform(0.03, 0.12, 13), [0.2]]))
    counts = rng.binomial(2000, true)
    never = 2000 - counts.sum(axis=(0, 2))
    rows = [
        [1991 + released, 1991 + year, ("harvested", "released")[fate], counts[fate, released, year], 2000]
        for fate, released, year in np.argwhere(true > 0)
    ]
    data = opened(
        [
            [
                "release_year",
                "recovery_year (at recapture)",
                "Fate (at recapture)",
                "single",
                "released_single",
            ],
            *rows,
        ]
    )
    settings = replace(GIVEN, full_reporting=None, reporting=0.43, shedding=(0.05, 0.1))
    fit = mortality_of(Analysis(data, settings))

    def by_our_formula(rates: Array) -> Array:
        """The same chances from the model's own code, which serves any dates and curve."""
        p = np.zeros_like(true)
        p[:, stretches.batch, stretches.year] = fit.model.expected(rates) / 2000
        return p

    def by_scipy(formula: Callable[[Array], Array]) -> float:
        def minus_log_likelihood(rates: Array) -> float:
            p = formula(rates)
            return float(-counts[counts > 0] @ np.log(p[counts > 0]) - never @ np.log1p(-p.sum(axis=(0, 2))))

        start, bounds = np.full(27, 0.2), [(1e-6, 5)] * 27
        return -optimize.minimize(minus_log_likelihood, start, method="L-BFGS-B", bounds=bounds).fun

    stretches = fit.model.stretches
    ours = seconds(lambda: fit_returns(ReturnModel(fit.model.study, fit.model.assumed)), 9)
    for words, formula in ("the same code", by_our_formula), ("a formula for this table alone", chances):
        assert by_scipy(formula) < fit.best.log_likelihood + 1e-6
        figure = f"{seconds(partial(by_scipy, formula), 5) / ours:.1f} times as fast ({ours * 1000:.0f} ms)"
        report(f"27 parameters, against L-BFGS-B with numerical gradients of {words}", figure, "10 times")
    whole = seconds(lambda: checks.of_all(Analysis(data, settings)))
    report("The same with every interval and check", f"{whole:.2f} s", "2 s")


def many_dates() -> None:
    """From the file as read to every interval and check. Nothing is kept from one timing to the next."""
    times = []
    for fish in (30_000, 300_000):
        fishery = replace(USUAL, fish=fish, release_years=5, years=5, release_days=(90, 190))
        data = opened(fishery.csv(np.random.default_rng(0)), label=GIVEN.named_labels)
        times.append(
            seconds(lambda d=data: checks.of_all(Analysis(replace(d, calendar=replace(d.calendar)), GIVEN)))
        )
    report(
        "30,000 releases on 500 dates in five years, with every interval and check",
        f"{times[0]:.2f} s",
        "2 s",
    )
    report("Ten times the fish on those dates", f"{times[1] / times[0]:.2f} times as long", "At most 2 times")


if __name__ == "__main__":
    print_simulations(simulate, len(DESIGNS))
    like_the_striped_bass()
    many_dates()
