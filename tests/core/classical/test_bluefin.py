import pytest

from core.classical.comparison import return_rates, successive_rates
from tests.support.data import analyse, digits


def bluefin(kind, first=1971, last=1977, periods=3, skip=None, **options):
    years = ",".join(str(year) for year in range(first, last + 1) if year != skip)
    where = [f"release_year={years}"] + [f"tag_type={kind}"] * bool(kind)
    return analyse(
        "bluefin_1980", method="bayliff", breaks="0,180,540" + ",900" * (periods == 3), where=where, **options
    )


def rates(analysis):
    return return_rates(analysis.selection, analysis.settings)


@pytest.mark.parametrize(
    ("kind", "first", "last", "periods", "weighted", "immediate", "rate"),
    [
        ("plastic", 1971, 1977, 3, "no", "0.027", "0.22886"),
        ("metal", 1971, 1977, 3, "no", "0.049", "0.19201"),
        ("", 1971, 1977, 3, "no", "0.040", "0.20452"),
        ("plastic", 1971, 1977, 3, "yes", "0.033", "0.1920"),
        ("metal", 1971, 1977, 3, "yes", "0.049", "0.1821"),
        ("", 1971, 1977, 3, "yes", "0.042", "0.1860"),
        ("plastic", 1971, 1973, 3, "no", "0.033", "0.1461"),
        ("metal", 1971, 1973, 3, "no", "0.140", "0.3716"),
        ("plastic", 1974, 1977, 3, "no", "0.023", "0.28455"),
        ("metal", 1974, 1977, 3, "no", "0.007", "0.17242"),
        ("plastic", 1971, 1973, 2, "no", "0.028", "0.16017"),
        ("metal", 1971, 1973, 2, "no", "0.169", "0.27858"),
        ("plastic", 1974, 1974, 2, "no", "0.067", "0.22615"),
        ("metal", 1974, 1974, 2, "no", "0.031", "0.12126"),
        ("plastic", 1975, 1977, 2, "no", "0.118", "-0.008"),
        ("metal", 1975, 1977, 2, "no", "0.041", "0.05860"),
    ],
)
def test_baglin_1980_tables_5_6_and_8(kind, first, last, periods, weighted, immediate, rate):
    result = bluefin(kind, first, last, periods, weighted=weighted).regressions()
    assert result.get("immediate_loss").estimate == digits(immediate)
    assert result.get("shedding_rate").estimate == digits(rate)
    assert (result.get("shedding_rate").se is None) == (periods == 2)
    assert any("cannot be true" in note for note in result.notes) == rate.startswith("-")


@pytest.mark.parametrize(
    ("kind", "first", "last", "early", "late"),
    [
        ("plastic", 1971, 1973, "0.16017", "0.13421"),
        ("plastic", 1974, 1977, "0.09925", "0.4521"),
        ("metal", 1971, 1973, "0.27858", "0.4527"),
        ("metal", 1974, 1977, "0.09331", "0.24632"),
    ],
)
def test_baglin_1980_table_7(kind, first, last, early, late):
    steps = successive_rates(bluefin(kind, first, last).regressions().regressions[0])
    assert [rate for _, _, rate in steps] == [digits(early), digits(late)]


def test_baglin_1980_table_2():
    tests = rates(bluefin("", by="tag_type")).rate_tests()
    assert [test.statistic for _, test in tests] == [digits(x) for x in ("0.272", "0.213", "5.452")]


def test_baglin_1980_table_3():
    first = [rates(bluefin("", year, year, by="tag_type")).rate_tests()[0][1] for year in range(1971, 1978)]
    assert [test.statistic for test in first] == [
        digits(x) for x in ["0.049", "3.884", "0.209", "0.008", "0.011", "3.699", "1.280"]
    ]
    assert [test.sparse for test in first] == [True, True, False, False, True, False, False]


def test_baglin_1980_table_4():
    tests = rates(analyse("bluefin_1980_ages", by=["tag_type", "age"])).rate_tests()
    within = [test.statistic for _, test in tests if test.name.startswith("metal v plastic, within")]
    assert within == [digits(x) for x in ("0.052", "0.035", "3.642", "0.148")]


@pytest.mark.parametrize(
    ("kind", "first", "last", "periods", "expected"),
    [
        ("", 1971, 1977, 3, "6.277"),
        ("plastic", 1971, 1977, 3, "64.286"),
        ("metal", 1971, 1977, 3, "33.489"),
        ("", 1971, 1973, 3, "18.924"),
        ("", 1974, 1977, 3, "18.135"),
        ("plastic", 1971, 1977, 2, "39.460"),
        ("metal", 1971, 1977, 2, "22.186"),
        ("", 1971, 1973, 2, "17.323"),
        ("", 1974, 1974, 2, "8.318"),
        ("", 1975, 1977, 2, "6.636"),
    ],
)
def test_baglin_1980_patterns_of_returns(kind, first, last, periods, expected):
    blocks = {"by": "release_year", "cut": "release_year=1973", "skip": 1974 if periods == 2 else None}
    (test,) = rates(
        bluefin(kind, first, last, periods, **(blocks if kind else {"by": "tag_type"}))
    ).pattern_tests()
    assert (test.statistic, test.df) == (digits(expected), 2 * periods)
