"""Each text is read as its program's source reads it, and must give back the fitted retention."""

import numpy as np
import pytest
from scipy.special import expit

from core.views.apply import assessment
from tests.support.data import analyse

K, L = 0.0601, 0.1568  # of all the bluefin, from an independent fit


def blocks(data="bluefin_1980", **options):
    return list(assessment.section(analyse(data, **options)))


def text(file, data="bluefin_1980", **options):
    return next(block.text for block in blocks(data, **options) if getattr(block, "file", None) == file)


def numbers(text):
    """As ADMB reads: one stream, whatever the lines, without the comments."""
    return np.array([word for line in text.splitlines() for word in line.partition("#")[0].split()], float)


def processes(text):
    found = [part.splitlines() for part in text.split("@process ")[1:]]
    return {lines[0]: dict(line.split(" ", 1) for line in lines[1:] if line) for lines in found}


def casal_retention(text, years):
    """Of the first tag group, after the comment's advice on the numbers released."""
    process = next(iter(processes(text).values()))
    rates, shares = (numbers(process[name]) for name in ("tag_loss_rate", "time_step_proportions"))
    listed = numbers(process["years_at_liberty"]) if process["type"] == "tag_loss_empirical" else range(years)
    by_year = dict(zip(listed, np.broadcast_to(rates, len(listed)), strict=True))
    kept = float(text.split("released by ")[1].partition(",")[0])
    return kept * np.exp(-sum(by_year.get(year, 0) * share for year in range(years) for share in shares))


@pytest.mark.parametrize(
    ("options", "rate"), [({}, L), ({"time_steps": 4}, L / 4), ({"time_steps": 4, "seasons": "yes"}, L)]
)
def test_stock_synthesis_reads_14_numbers_for_each_group_and_the_initial_losses_first(options, rate):
    lines = numbers(text("stock_synthesis.txt", tag_groups=3, **options)).reshape(6, 14)
    assert expit(lines[:, 2]) == pytest.approx([K] * 3 + [rate] * 3, abs=1e-4)
    assert (lines[:, :2] == [-10, 10]).all() and (lines[:, 6] < 0).all() and not lines[:, 7:].any()


def test_no_immediate_loss_stands_at_stock_synthesis_bound():
    assert numbers(text("stock_synthesis.txt", curve="constant"))[2] == -10


@pytest.mark.parametrize(
    ("data", "curve", "cause"),
    [
        ("days,both,one\n10,40,4\n200,10,30\n", "constant", "1 per year or more"),
        ("bluefin_1980", "rising", "Stock Synthesis needs one shedding rate"),
        ("bluefin_1980", "rising", "MULTIFAN-CL needs one shedding rate"),
        ("days,both,one\n99,40,9\n", "immediate-constant", "do not determine"),
    ],
)
def test_what_a_program_cannot_hold_is_refused(data, curve, cause):
    assert any(block.kind == "refusal" and cause in block.text for block in blocks(data, curve=curve))


def test_multifan_takes_the_rate_of_a_period_for_each_group():
    table = f"years,both,one\n1,{round(1e6 * np.exp(-0.084))},{round(2e6 * -np.expm1(-0.084))}\n"
    found = text("multifan_cl.txt", table, curve="constant", tag_groups=5, time_steps=4)
    assert found.splitlines()[0] == "# tag shed rate"
    assert numbers(found) == pytest.approx([0.021] * 5, abs=1e-6)


def test_casal2_has_a_whole_process_for_each_group():
    found = text("casal2.txt", tag_groups=2, first_release=1999, time_steps=3)
    first, second = processes(found).values()
    required = {"type", "categories", "tag_loss_rate", "time_step_proportions", "selectivities", "year"}
    assert first.keys() == required | {"tag_loss_type"} and (first["year"], second["year"]) == (
        "1999",
        "2000",
    )
    assert numbers(first["time_step_proportions"]).sum() == pytest.approx(1, abs=1e-14)
    assert casal_retention(found, 10) == pytest.approx((1 - K) * np.exp(-10 * L), rel=1e-3)


def test_casal2_goes_on_shedding_up_to_the_horizon():
    result = analyse("bluefin_1980", curve="weibull").likelihood()
    k, rate, shape = (result.get(name).estimate for name in ("immediate_loss", "shedding_rate", "shape"))
    fitted = (1 - k) * np.exp(-((rate * np.array([3, 10])) ** shape))
    assert round(fitted[1], 3) == 0.002
    assert casal_retention(text("casal2.txt", curve="weibull"), 10) == pytest.approx(fitted[1], rel=1e-3)
    assert casal_retention(text("casal2.txt", curve="weibull", horizon=3), 10) == pytest.approx(
        fitted[0], rel=1e-3
    )


@pytest.mark.parametrize("years", [0, 1, 7])
def test_casal2_keeps_a_double_tagged_fish_while_either_tag_holds(years):
    expected = 1 - (1 - (1 - K) * np.exp(-L * years)) ** 2
    assert casal_retention(text("casal2_double.txt"), years) == pytest.approx(expected, rel=1e-3)


def test_casal2_lists_each_groups_years_up_to_the_models_last():
    options = {"curve": "weibull", "tag_groups": 2, "first_release": 2021, "final_year": 2024}
    found = processes(text("casal2.txt", **options)).values()
    assert [process["years_at_liberty"] for process in found] == ["0 1 2 3", "0 1 2"]
    assert [len(numbers(process["tag_loss_rate"])) for process in found] == [4, 3]
    assert "Give the model's last year" not in repr(blocks(**options))
    assert "Give the model's last year" in repr(blocks(curve="weibull"))
    assert "released in 2022, after the model's last year" in repr(blocks(**options | {"final_year": 2021}))


def test_the_programs_cautions_are_given():
    shown = repr(blocks())
    for caution in ("next to the other mortality", "pooled group", "exp(−2L)", "first release group"):
        assert caution in shown
