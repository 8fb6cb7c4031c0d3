import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from core.corrections import corrected_returns
from core.likelihood.fit.fitting import fit
from core.likelihood.fit.retention import WeightedCurve
from core.planning import Experiment
from core.settings import Settings
from core.table.returns import Returns
from core.table.selection import select
from core.views.blocks import Text
from core.views.pages import PAGES
from tests.support.data import analyse, digits

PLAN = Experiment(0.05, 0.2, 0.3, 0.3, 0.8, 3)


def experiment(rng, fish, rate=0.2):
    """Each fish's death, capture and tags. Gives the fit, and the true numbers of recaptures."""
    death = rng.exponential(1 / 0.6, 2 * fish)
    caught = (death < 3) & (rng.random(2 * fish) < 0.5 * 0.8)
    kept = rng.random((2, 2 * fish)) < 0.95 * np.exp(-rate * death)
    double = np.arange(2 * fish) < fish
    counts = {
        "both": double & kept.all(axis=0),
        "one": double & (kept.sum(axis=0) == 1),
        "single": ~double & kept[0],
    }
    frame = pd.DataFrame({"years": death.round(2), **counts}, dtype=float)[caught]
    return (
        fit(select(Returns(frame)), Settings()).blocks[0],
        (caught & double).sum(),
        (caught & ~double).sum(),
    )


@pytest.fixture(scope="module")
def experiments():
    rng = np.random.default_rng(11)
    return [experiment(rng, 2000) for _ in range(400)]


def test_the_planners_right_value():
    assert 2000 * PLAN.returns == digits("625")
    assert (PLAN.se("immediate") / 2000**0.5, PLAN.se("rate") / 2000**0.5) == (
        digits("0.0173"),
        digits("0.0264"),
    )


@pytest.mark.slow
def test_the_planners_errors_are_within_a_tenth_of_a_simulations(experiments):
    theta = np.array([block.solution.theta for block, _, _ in experiments])
    assert (1 - np.exp(-theta[:, 0])).std() == pytest.approx(PLAN.se("immediate") / 2000**0.5, rel=0.1)
    assert theta[:, 1].std() == pytest.approx(PLAN.se("rate") / 2000**0.5, rel=0.1)


@pytest.mark.slow
def test_corrected_returns_recover_the_true_recaptures(experiments):
    errors = np.array(
        [
            [kind.corrected.sum() for kind in corrected_returns.correct([WeightedCurve(1.0, block, 0)], 0)]
            for block, _, _ in experiments
        ]
    )
    errors -= [truth for _, *truth in experiments]
    assert (np.abs(errors.mean(axis=0)) < 3 * errors.std(axis=0) / 20).all()


def test_sample_sizes():
    assert PLAN.fish_for_margin("rate", 1.96 * 0.0264, 0.95) == pytest.approx(2000, rel=0.005)
    fish = PLAN.fish_for_difference("rate", 0.1, 0.95, 0.8)
    spread = np.hypot(PLAN.se("rate"), Experiment(0.05, 0.3, 0.3, 0.3, 0.8, 3).se("rate")) / np.sqrt(fish)
    assert stats.norm.sf(1.96 - 0.1 / spread) == pytest.approx(0.8, abs=0.001)


def test_a_plan_with_few_lost_tags_is_warned_of():
    def warnings(fish):
        blocks = PAGES["plan"].view(analyse("bluefin_1980", plan_releases=fish)).head()
        return [block.text for block in blocks if isinstance(block, Text) and block.kind == "warning"]

    assert "so that 20 come back with one tag" in warnings(100)[0]
    assert warnings(5000) == []


def test_the_fish_that_lost_every_tag():
    block = analyse("years,both,one\n1,60,40\n", curve="immediate").fit().blocks[0]
    (lost,) = corrected_returns.unrecognised([WeightedCurve(1.0, block, 0)], 0, 0.95)
    assert lost.estimate == pytest.approx(40**2 / (4 * 60), rel=1e-5)
    assert lost.low < lost.estimate < lost.high


def test_the_corrected_returns_lead_with_the_interval_of_their_total():
    """With one parameter, the total's limits are at the likelihood-ratio limits of P(both) = Q / (2 − Q)."""

    def deviance(p):
        return 2 * (stats.binom.logpmf(60, 100, 0.6) - stats.binom.logpmf(60, 100, p)) - 3.841459

    chances = np.array([0.6, optimize.brentq(deviance, 0.6, 0.99), optimize.brentq(deviance, 0.01, 0.6)])
    q = 2 * chances / (1 + chances)
    fish, low, high = 100 / (q * (2 - q)) + 500 / q
    analysis = analyse("years,both,one,single\n1,60,40,500\n", curve="immediate", correct="returns")
    assert next(PAGES["apply"].view(analysis).head()).text == (
        f"Corrected for shedding, 600 returns stand for an expected {fish:.0f} recaptured fish "
        f"(95% interval {low:.0f} to {high:.0f})."
    )


def test_attrition_less_shedding():
    rate = analyse("yellowfin_1965").likelihood().get("shedding_rate")
    left = corrected_returns.mortality(2.0, 0, rate, 0.95)
    assert (left.estimate, left.low, left.high) == (digits("1.2144"), digits("0.5551"), digits("1.7230"))
    assert corrected_returns.mortality(2.0, 0.3, rate, 0.95).high == pytest.approx(
        1.2144 + np.hypot(0.588, 0.5086), abs=1e-3
    )


def test_with_no_tag_lost_the_unrecognised_fish_have_an_upper_limit():
    block = analyse("years,both,one\n1,50,0\n", curve="immediate").fit().blocks[0]
    (lost,) = corrected_returns.unrecognised([WeightedCurve(1.0, block, 0)], 0, 0.95)
    chance = np.exp(-3.841459 / 2 / 50)  # of both tags, at which 50 such returns are just ruled out
    both_lost = (1 - 2 * chance / (1 + chance)) ** 2
    assert lost.high == pytest.approx(50 * both_lost / (1 - both_lost), rel=1e-3)
