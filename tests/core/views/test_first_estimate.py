"""The headline that a slow page shows before its interval."""

import re
from dataclasses import replace

import pandas as pd
import pytest

from core.analysis import Analysis
from core.corrections import totals
from core.likelihood.inference import profile_newton
from core.settings import Settings
from core.views.apply.page import CORRECTIONS
from core.views.pages import PAGES
from tests.support.data import cached_sample, dataset_of

# The curve passes through both points: Q = 2·80 / (2·80 + 40) = 0.8, and then 0.7. A fish has a tag left with
# chance 0.96 and then 0.91, so the returns stand for 120 / 0.96 = 125 fish and 65 / 0.91 = 71.4.
FRAME = pd.DataFrame(
    {"days": [365.0, 730.0], "both": [80.0, 35.0], "one": [40.0, 30.0], "released_double": 500.0}
)
CASES = [
    ("fit", Settings(), "About 20% of tags are lost within 1 year."),
    (
        "apply",
        Settings(correct="exploitation"),
        "About 25% of the fish were caught within 1 year, against 24% uncorrected.",
    ),
    (
        "apply",
        Settings(correct="abundance", examined=2000),  # 2000 · 500 / 196.4, and 2000 · 500 / 185
        "There were about 5,090 animals, against 5,410 uncorrected.",
    ),
    (
        "apply",
        Settings(correct="survival"),
        "After the first year, 80% of single-tagged fish and 96% of double-tagged fish still carry a tag.",
    ),
    (
        "apply",
        Settings(correct="returns"),
        "Corrected for shedding, 185 returns stand for an expected 196 recaptured fish.",
    ),
]


def headline(page, analysis):
    return next(block.text for block in PAGES[page].view(analysis).head() if block.kind == "lead")


@pytest.mark.parametrize(("page", "settings", "expected"), CASES)
def test_it_needs_no_profile_and_leaves_the_page_its_interval(monkeypatch, page, settings, expected):
    analysis = Analysis(dataset_of(FRAME), settings)
    with monkeypatch.context() as patch:
        patch.delattr(profile_newton, "limits")
        assert PAGES[page].first_estimate(analysis) == f"{expected} The interval follows."
    assert re.search(r"\(95% interval [\d,.%]+ to [\d,.%]+\)", headline(page, analysis))


@pytest.mark.parametrize("correct", ["survival", "returns", "exploitation"])
def test_the_average_of_the_curves_gives_the_same_estimate_before_and_after(correct):
    analysis = Analysis(cached_sample("yellowfin_1972"), Settings(curve="average", correct=correct))
    first, full = (
        CORRECTIONS[correct].lead(replace(analysis, with_limits=on)).quotes for on in (False, True)
    )
    assert [value.estimate for value in first] == pytest.approx([value.estimate for value in full])
    assert all(value.low is None and value.high is None for value in first)
    assert all(value.low < value.estimate < value.high for value in full)


def test_groups_have_it_too_and_report_their_progress(monkeypatch):
    frame = pd.concat([FRAME.assign(lake="Ash"), FRAME.assign(lake="Elm", released_double=1250.0)])
    steps = []
    analysis = Analysis(dataset_of(frame), Settings(per=("lake",)), progress=lambda _, s: steps.append(s))
    with monkeypatch.context() as patch:
        patch.delattr(totals, "intervals")
        assert PAGES["apply"].first_estimate(analysis) == (
            "The share caught within 1 year was 25% for Ash and 10% for Elm. The interval follows."
        )
    steps.clear()
    headline("apply", analysis)
    assert steps == ["Finding the intervals"]


@pytest.mark.parametrize("correct", ["mortality", "abundance"])
def test_there_is_none_for_mortality_or_for_a_refusal(correct):
    assert PAGES["apply"].first_estimate(Analysis(dataset_of(FRAME), Settings(correct=correct))) == ""
