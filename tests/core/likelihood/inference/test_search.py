"""The optimiser against brute force, on awkward seeded data."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from core.likelihood.fit.fitting import fit
from core.likelihood.fit.retention import bands
from core.likelihood.inference import bootstrap
from core.likelihood.model.curves import CURVES
from core.likelihood.result import likelihood_result
from core.settings import Settings
from core.table.returns import Returns
from core.table.selection import select
from tests.support import reference
from tests.support.data import analyse


def fitted(curve="immediate-constant", tags="auto", **columns):
    return fit(select(Returns(pd.DataFrame(columns, dtype=float))), Settings(curve=curve, tags=tags))


@pytest.mark.parametrize("kind", reference.KINDS)
@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.slow
def test_the_fit_is_never_below_brute_force(curve, kind):
    rng = np.random.default_rng([list(CURVES).index(curve), reference.KINDS.index(kind)])
    for _ in range(40 if curve == "immediate-constant" else 10):
        t, both, one = reference.draw(rng, kind)
        found = fitted(curve, years=t, both=both, one=one)
        assert found.log_likelihood >= reference.brute_force(curve, t, both, one)[0] - 1e-6, (t, both, one)
        assert found.blocks[0].solution.optima.converged[0], (t, both, one)


@pytest.mark.parametrize("kind", reference.KINDS)
@pytest.mark.slow
def test_two_different_tags_are_never_below_brute_force(kind):
    rng = np.random.default_rng(reference.KINDS.index(kind))
    grids = [[0, 0.03, 0.15, 0.5], [0, 0.05, 0.3, 1.5, 8]] * 2
    for _ in range(10):
        t, both, one = reference.draw(rng, kind)
        only_a = rng.binomial(one, 0.7)
        counts = {"both": both, "only_a": only_a, "only_b": one - only_a}
        best, _ = reference.best(
            lambda *x, t=t, counts=counts: reference.two_tags(*x, t, **counts),
            grids,
            [(0, 0.999), (0, 500)] * 2,
        )
        assert fitted(tags="different", years=t, **counts).log_likelihood >= best - 1e-6


@pytest.mark.parametrize("kind", reference.KINDS)
@pytest.mark.slow
def test_profile_limits_are_where_the_deviance_crosses(kind):
    rng = np.random.default_rng(7)
    for _ in range(10):
        t, both, one = reference.draw(rng, kind)
        found = fitted(years=t, both=both, one=one)
        result = likelihood_result(found, [], Settings())
        for name, others in (
            ("immediate_loss", [0, *np.geomspace(1e-3, 300, 60)]),
            ("shedding_rate", np.linspace(0, 0.99, 60)),
        ):
            for limit in filter(None, (result.get(name).low, result.get(name).high)):

                def held(other, limit=limit, name=name, data=(t, both, one)):
                    k, rate = (limit, other) if name == "immediate_loss" else (other, limit)
                    return reference.log_likelihood((1 - k) * np.exp(-rate * data[0]), *data[1:])

                best, _ = reference.best(held, [others], [(0, others[-1])], polish=1)
                assert limit == 1 or 2 * (found.log_likelihood - best) == pytest.approx(3.8415, abs=0.01), (
                    t,
                    both,
                    one,
                    name,
                )


@pytest.mark.parametrize("curve", CURVES)
def test_derivatives_match_finite_differences(curve):
    analysis = analyse(
        "halibut_1966_dependency",
        curve=curve,
        offset=0.2,
        dependency="yes",
        by="experiment",
        effect="immediate" if curve == "immediate" else "rate",
    )
    model = analysis.fit().model
    theta = np.random.default_rng(1).uniform(0.1, 0.6, model.size)
    _, gradient, hessian = model.log_likelihood(theta[None])
    up, down = (model.log_likelihood(theta + step * np.eye(model.size)) for step in (1e-6, -1e-6))
    assert gradient[0] == pytest.approx((up[0] - down[0]) / 2e-6, rel=1e-5, abs=1e-5)
    assert hessian[0] == pytest.approx((up[1] - down[1]) / 2e-6, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize(
    ("kind", "times"),
    [
        ("tiny", 1),
        ("no immediate loss", 1),
        ("no rate", 1),
        ("plain", 1),
        ("plain", 5),
        ("no immediate loss", 4),
    ],
)
@pytest.mark.slow
def test_the_bootstrap_batch_agrees_with_fits_one_at_a_time(kind, times):
    """Plentiful returns take the quick way, until they meet a bound."""
    rng = np.random.default_rng(5)
    t, both, one = reference.draw(rng, kind)
    one = one + (np.arange(len(t)) == len(t) - 1)
    solution = fitted(years=t, both=both * times, one=one * times).blocks[0].solution
    counts = bootstrap.simulate(solution, 60, rng)
    batch = bootstrap.refit(solution, counts)
    on_bound = 0
    for i in np.flatnonzero(counts[0].any(axis=1)):
        alone = fitted(years=t, both=counts[0, i], one=counts[1, i]).blocks[0].solution
        value = reference.log_likelihood(np.exp(-batch[i, 0] - batch[i, 1] * t), *counts[:, i])
        assert value == pytest.approx(alone.log_likelihood, abs=1e-6)
        assert value >= reference.brute_force("immediate-constant", t, *counts[:, i])[0] - 1e-6
        if alone.theta.max() < 20:
            assert batch[i] == pytest.approx(alone.theta, abs=1e-3)
        on_bound += alone.is_on_bound.any()
    assert on_bound or kind == "plain"


def test_the_bootstrap_is_seeded_reports_progress_and_matches_the_information():
    steps = []
    analysis = analyse("yellowfin_1972", doubles_only="yes", bootstrap=4000, seed=3)
    first = replace(analysis, progress=lambda share, step: steps.append(share)).likelihood()
    again, other = (
        analyse("yellowfin_1972", doubles_only="yes", bootstrap=4000, seed=seed).likelihood()
        for seed in (3, 4)
    )
    assert first.estimates == again.estimates != other.estimates
    assert steps[-1] == 1
    rows = first.fit.model.cells

    def minus(x):
        q = (1 - x[0]) * np.exp(-x[1] * rows.years)
        chance = q / (2 - q)
        return np.sqrt(rows.counts.sum(axis=0)) * 2 * np.arcsin(np.sqrt(chance))  # has unit variance

    slopes = optimize.approx_fprime([0.0759, 0.3363], minus)
    assert first.get("shedding_rate").se == pytest.approx(
        np.sqrt(np.linalg.inv(slopes.T @ slopes)[1, 1]), rel=0.05
    )


@pytest.mark.parametrize("curve", ["weibull", "rising", "slowing"])
@pytest.mark.slow
def test_no_other_shape_fits_at_a_limit(curve):
    """Few returns leave several optima, and an interval from one alone would be too narrow."""
    rng, (low, high) = np.random.default_rng(1), reference.SHAPES[curve]
    grids = [
        np.linspace(0, 0.95, 25),
        [0, *np.geomspace(1e-5, 1e4, 60)],
        [low, *np.geomspace(0.06, high, 20)],
    ]
    for kind in ("plain", "no rate", "tiny") * 3:
        t, both, one = reference.draw(rng, kind)
        found = fitted(curve, years=t, both=both, one=one)
        for place, estimate in enumerate(likelihood_result(found, [], Settings()).estimates):
            for limit in {estimate.low, estimate.high} - {None, 0, 1, low, high}:

                def held(*rest, limit=limit, place=place, data=(t, both, one)):
                    values = [*rest[:place], limit, *rest[place:]]
                    return reference.log_likelihood(reference.retention(curve, *values, data[0]), *data[1:])

                others = grids[:place] + grids[place + 1 :]
                best, _ = reference.best(held, others, [(grid[0], grid[-1]) for grid in others], polish=1)
                assert 2 * (found.log_likelihood - best) > 3.8, (t, both, one, estimate)


@pytest.mark.parametrize("curve", reference.SHAPES)
@pytest.mark.slow
def test_a_band_holds_every_curve_that_fits_and_little_else(curve):
    """The grid can only fall short of the true band, so it is the looser check from outside."""
    rng, (low, high) = np.random.default_rng(2), reference.SHAPES[curve]
    shapes = 1 - np.geomspace(1, 1 - high, 40) if curve == "plateau" else [low, *np.geomspace(0.06, high, 39)]
    grid = np.meshgrid(np.linspace(0, 0.9, 61) ** 2, [0, *np.geomspace(1e-5, 1e4, 150)], shapes)
    k, hazard, shape = (values.reshape(-1, 1) for values in grid)
    for kind in ("plain", "no rate", "no immediate loss", "tiny"):
        t, both, one = reference.draw(rng, kind)
        found, years = fitted(curve, years=t, both=both, one=one), np.linspace(t[0], t[-1], 5)
        rate = hazard ** (1 / shape) / t[-1] if curve == "weibull" else hazard
        band = bands(found.blocks[0], 0, years, 0.95)[None]
        heights = reference.log_likelihood(reference.retention(curve, k, rate, shape, t), both, one)
        fits = 2 * (found.log_likelihood - heights) < 3.8415
        kept = reference.retention(curve, k[fits], rate[fits], shape[fits], years)
        for beyond in (kept.min(axis=0) - band.low, band.high - kept.max(axis=0)):
            assert beyond.min() > -0.002, (t, both, one)
            assert beyond.max() < 0.05, (t, both, one)
