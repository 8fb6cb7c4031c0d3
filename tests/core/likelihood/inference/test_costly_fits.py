"""A fit with many cells finds its limits from each other's starts. They must be the profile's still."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from core.analysis import Analysis
from core.likelihood.inference.search import COSTLY
from core.retention import retention_at
from core.settings import Settings
from core.views.text.losses import average_differs
from tests.support.data import dataset_of

DAYS = [20, 200, 230, 900]


def programme(retention):
    rng = np.random.default_rng(3)
    days, length = np.ceil(rng.exponential(300, 6000)), rng.normal(60, 10, 6000).round(1)
    kept = retention(days / 365) ** np.exp(0.02 * (length - 60))
    both = rng.random(6000) < kept / (2 - kept)
    return pd.DataFrame({"days": days, "both": 1.0 * both, "one": 1.0 * ~both, "length": length.astype(str)})


def test_limits_from_a_neighbours_start_are_where_the_deviance_crosses():
    frame = programme(lambda years: 0.98 * np.exp(-0.05 * years))
    analysis = Analysis(dataset_of(frame), Settings(trend=("length",), at=(("length", "80"),)))
    assert analysis.fit().model.work > COSTLY
    years, x = frame["days"].to_numpy() / 365, (frame["length"].astype(float).to_numpy() - 80) / 10

    def deviance(loss, day):
        """With the loss by `day` at length 80 held, and the immediate share of it and β free."""

        def of(free):
            kept = np.exp(-loss * (free[0] + (1 - free[0]) * years * 365 / day) * np.exp(free[1] * x))
            chance = np.where(frame["both"], kept, 2 * (1 - kept)) / (2 - kept)
            return -2 * np.log(chance + 1e-300).sum()

        return optimize.minimize(of, [0.4, 0.2], method="Nelder-Mead", bounds=[(0, 1), (-2, 2)]).fun

    for row in retention_at(analysis, DAYS):
        least = deviance(-np.log(row.estimate), row.day)
        for limit in (row.low, row.high):
            assert deviance(-np.log(limit), row.day) - least == pytest.approx(3.8415, abs=0.03)


@pytest.mark.slow
def test_one_costly_curve_still_says_when_the_average_differs():
    settings = Settings(trend=("length",))
    steady = Analysis(dataset_of(programme(lambda years: 0.95 * np.exp(-0.2 * years))), settings)
    levelling = Analysis(dataset_of(programme(lambda years: 0.7 + 0.3 * np.exp(-4 * years))), settings)
    assert average_differs(steady) == ""
    assert "This curve has under 1% of the AIC weight" in average_differs(levelling)
