"""Seeded properties of periods and estimators."""

import numpy as np
import pytest

from core.common import Refusal
from core.table.periods import group_into_periods
from tests.support.data import analyse

pytestmark = pytest.mark.slow


def table(rng, clock):
    size = rng.integers(8, 40)
    steps = rng.integers(0, 14, size)
    times = {
        "days": [rng.integers(0, 900, size)],
        "years": [steps],
        "days_from,days_to": [steps * 30 + 1, steps * 30 + 30],
    }[clock]
    columns = [*times, rng.integers(1, 20, size), rng.integers(0, 6, size), rng.integers(0, 30, size)]
    return [[*clock.split(","), "both", "one", "single"], *np.array(columns).T.tolist()]


@pytest.mark.parametrize("clock", ["days", "years", "days_from,days_to"])
def test_regrouping_conserves_counts(clock):
    rng = np.random.default_rng(1)
    for _ in range(15):
        rows = table(rng, clock)
        analysis, expected = analyse(rows), np.array(rows[1:])[:, -3:].sum(axis=0)
        for _ in range(8):
            breaks = (
                (0.0, *np.unique(rng.integers(1, 900, 4)).astype(float), 9000.0)
                if rng.random() < 0.3
                else None
            )
            settings = analysis.with_settings(
                width=rng.uniform(1, 1500), fewest=int(rng.integers(0, 80)), breaks=breaks
            ).settings
            periods = group_into_periods(analysis.selection.whole, settings)
            assert [periods.counts[name].sum() for name in ("both", "one", "single")] == list(expected)
            assert (np.diff(periods.years) > 0).all()
            assert (
                len(periods) == 1 or (periods.counts["both"] + periods.counts["one"]).min() >= settings.fewest
            )


@pytest.mark.parametrize("method", ["likelihood", "chapman", "bayliff", "gross"])
@pytest.mark.parametrize("clock", ["days", "years", "days_from,days_to"])
def test_row_order_does_not_matter(method, clock):
    rng = np.random.default_rng(2)
    for _ in range(4):
        header, *rows = table(rng, clock)
        results = [
            analyse([header, *order], method=method).result()
            for order in (rows, rng.permutation(rows).tolist())
        ]
        first, second = ([(e.estimate, e.low, e.high) for e in result.estimates] for result in results)
        assert np.array(first, float) == pytest.approx(np.array(second, float), abs=1e-7)


@pytest.mark.parametrize("method", ["likelihood", "chapman", "bayliff", "myhre"])
def test_exact_expected_counts_give_back_their_parameters(method):
    rng = np.random.default_rng(3)
    for _ in range(8):
        k = rng.uniform(0.01, 0.3, 2) * (method != "chapman")
        rate = rng.uniform(0.05, 0.6, 2)
        tags = ["a", "b"] if method in ("myhre", "likelihood") else [None]
        rows = [
            [
                "tag_a",
                "tag_b",
                "years",
                "both",
                "only_a",
                "only_b",
                "single_a",
                "released_double",
                "released_single_a",
            ]
        ]
        for t in range(1, 7):
            qa, qb = ((1 - k) * np.exp(-rate * t))[[0, len(tags) - 1]]
            counts = 2e8 * np.exp(-0.3 * t) * np.array([qa * qb, qa * (1 - qb), qb * (1 - qa), qa / 2])
            rows.append(["dart", "loop", t, *counts.round().astype(int), 10**9, 10**9 // 2])
        result = analyse(rows, method=method).result()
        for i, tag in enumerate(tags):
            assert result.get("shedding_rate", tag=tag).estimate == pytest.approx(rate[i], abs=1e-4)
            assert (result.get("immediate_loss", tag=tag).estimate or 0) == pytest.approx(k[i], abs=1e-4)


def periods(text, **options):
    analysis = analyse(text, **options)
    return group_into_periods(analysis.selection.whole, analysis.settings)


def test_a_range_stands_at_its_midpoint_and_never_splits():
    found = periods("days_from,days_to,both,one\n1,20,9,1\n21,40,8,2\n41,60,1,1\n", breaks="0,25,60")
    assert list(found.years * 365) == pytest.approx([10, 40])
    assert "cannot be split" in found.notes[0]


def test_point_times_stand_at_their_mean_and_day_0_is_in_the_first_period():
    text = "days,both,one\n0,1,0\n20,2,1\n21,1,1\n"
    assert list(periods(text, breaks="0,20,40").years * 365) == pytest.approx([15, 21])
    assert list(periods(text, breaks="0,20,40", midpoint="yes").years * 365) == pytest.approx([10, 30])


@pytest.mark.parametrize(
    ("rows", "method", "cause"),
    [
        ("10,9,1\n", "bayliff", "Too few periods"),
        ("10,9,0\n400,8,0\n", "bayliff", "No tag was lost"),
        ("10,0,9\n400,0,8\n", "bayliff", "had lost a tag"),
        ("10,0,9\n400,0,8\n", "likelihood", "had lost a tag"),
        ("10,9,1\n400,8,2\n", "myhre", "which of the two tags"),
    ],
)
def test_data_that_a_method_cannot_use_are_refused_with_the_cause(rows, method, cause):
    with pytest.raises(Refusal, match=cause):
        analyse(f"days,both,one\n{rows}", method=method).result()
