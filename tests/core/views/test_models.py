"""The table of models, and the table of estimates by group."""

import math

import pytest

from core.common import Refusal
from core.settings import Settings
from core.views.fit import headline
from core.views.fit.models import section, side_by_side, with_each_term
from core.views.fit.pins import pin
from tests.support.data import analyse, opened
from tests.support.tuna import programme

TWO_TIMES = "lake,days,both,one\nA,365,80,40\nA,730,35,30\nB,365,150,20\nB,730,100,22\n"


def column(table, title):
    return [row[[field.title for field in table.fields].index(title)] for row in table.rows]


def binomial(*pairs):
    return sum(count * math.log(count / sum(pair)) for pair in pairs for count in pair)


@pytest.fixture(scope="module")
def tuna():
    return opened(programme(5000).to_csv(index=False), label=["Species", "Tagger", "Length"])


def test_the_table_has_each_models_likelihood_and_weight():
    # With two times, each curve passes through its points, so the likelihood is the binomial one.
    pooled, apart = binomial((230, 60), (135, 52)), binomial((80, 40), (35, 30), (150, 20), (100, 22))
    gap = 2 * (apart - pooled) - 2 * 2
    table = next(section(analyse(TWO_TIMES, pin=["curve=immediate-constant", "by=lake"])))
    assert column(table, "Terms") == ["lake (own curve)", "None"]
    assert column(table, "Parameters") == [4, 2]
    assert column(table, "Log-likelihood") == pytest.approx([apart, pooled])
    assert column(table, "ΔAIC") == pytest.approx([0, gap])
    weights = column(table, "Weight")
    assert sum(weights) == pytest.approx(1)
    assert weights[1] / weights[0] == pytest.approx(math.exp(-column(table, "ΔAIC")[1] / 2))


def test_only_fits_of_the_same_returns_are_compared():
    fits = [{}, {"curve": "constant"}, {"where": "tag_type=metal"}]
    table = next(side_by_side([pin(analyse("bluefin_1980", **options)) for options in fits]))
    assert column(table, "Set") == ["1", "1", "2"]
    assert column(table, "ΔAIC") == [0, pytest.approx(2 * (290.302 - 268.071 - 1), abs=0.003), None]


def test_a_model_that_is_pinned_twice_has_one_row_and_each_curve_names_its_fish():
    fits = [{}, {"loss_by": 100}, {"adjust": "tag_type"}]
    table, _, chart = side_by_side([pin(analyse("bluefin_1980", **options)) for options in fits])
    assert column(table, "Fit") == ["1, 2", "3"]
    assert sum(column(table, "Weight")) == pytest.approx(1)
    assert "Fit 3, metal" in chart.description


def test_each_kept_column_gives_the_term_that_suits_it(tuna):
    def terms(**options):
        return [(s.adjust, s.trend, s.vary) for s in with_each_term(analyse(tuna, **options))]

    assert terms() == [(("Species",), (), None), ((), (), "Tagger"), ((), ("Length",), None)]
    assert terms(vary="Tagger", where="Species=bigeye") == [((), ("Length",), "Tagger")]


def test_a_pinned_fit_has_its_own_filter_and_a_date_column_leaves_the_returns_the_same(tuna):
    pins = ["curve=constant", "curve=constant,adjust=release year"]
    table = next(section(analyse(tuna, pin=pins, where="release year=2020")))
    assert column(table, "Returns") == [programme(5000)["Recapture date"].count()] * 2
    assert 0 in column(table, "ΔAIC")


def test_a_pinned_fit_that_the_data_do_not_allow_says_why():
    (warning,) = section(analyse("bluefin_1980", pin=["adjust=depth"]))
    assert "Fit 1, with depth, cannot be made. The data have no kept column “depth”" in warning.text


def test_a_pin_is_written_and_read_back_and_holds_only_the_model():
    settings = Settings(pin=(Settings(where=(("a=b", ("x, y", 'z"')),), trend=("length",)),))
    assert Settings().with_options(settings.to_options()) == settings
    for text in ("pin=curve=constant", "weibull", "bootstrap=100000"):
        with pytest.raises(Refusal, match="such as adjust=species,vary=tagger"):
            Settings().with_options({"pin": [text]})


def test_the_estimates_by_group_have_both_types_of_loss_and_the_returns():
    table = headline.table(analyse(TWO_TIMES, by="lake"))
    assert (column(table, "Returns"), column(table, "With a loss")) == ([185, 292], [70, 42])
    first, second = 160 / 200, 70 / 100  # Q = 2·both / (2·both + one)
    assert column(table, "Rate L per year (Type II)")[0].value == pytest.approx(math.log(first / second))
    assert column(table, "Immediate loss k (Type I)")[0].value == pytest.approx(1 - first**2 / second)
