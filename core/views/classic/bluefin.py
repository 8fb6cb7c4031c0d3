"""The bluefin page."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...analysis import Analysis
from ...charts import plots
from ...charts.parts import COLOURS, rows
from ...classical.comparison import ReturnRates, return_rates, successive_rates
from ...common import Refusal, listing
from ...reading.values.vocabulary import slug
from ...results import BLIND_SPOT
from ...retention import headline_day
from ...settings import AVERAGE
from ...table import labels
from ...table.returns import Returns
from ...table.tally import doubles, tally_of
from ..blocks import Blocks, Chart, Field, Table, Text, View
from ..fit import checklist
from ..fit import page as fit_page
from ..fit.retention import retention_chart
from ..text import losses, methods_paragraph, wording
from . import regression
from .difference import Difference, clearest_difference, quoted_numbers, sentence
from .lines import group_lines

_EFFORT = "These tests mix fishing effort with shedding, and have no continuity correction."
_MOST_BANDS = 4  # more would hide each other, so the chart then has the two groups of the headline
_TAG_WORDS = {"tag", "tags", "tagtype", "mark", "marca", "marque"}


def view(analysis: Analysis) -> View:
    sections = {
        **regression.SECTIONS,
        "Rate between periods": _successive,
        "Return rates": _return_rates,
        "Tests": _tests,
        "Method": _method,
    }
    return View.of(analysis, _head, sections)


def first_label(returns: Returns, filtered: Collection[str]) -> tuple[str, ...]:
    """The label to open with: a kind of tag, or else another name, and only then a number such as a year."""

    def rank(label: str) -> tuple[bool, bool, bool]:
        is_numeric = bool(labels.sizes(list(returns.frame[label].unique())))
        is_of_tag = bool(_TAG_WORDS & set(slug(label).split("_")))
        return label in returns.return_labels, is_numeric, not is_of_tag

    of_doubles = returns.frame[doubles(tally_of(returns).counts) > 0]
    few = [name for name in returns.labels if 1 < of_doubles[name].nunique() <= len(COLOURS)]
    return tuple(sorted((name for name in few if name not in filtered), key=rank)[:1])


def by_likelihood(analysis: Analysis) -> Analysis:
    """The same groups as Model fit would open them, from double-tagged fish alone."""
    return analysis.as_likelihood().with_settings(curve=AVERAGE, tags="auto")


def _difference(analysis: Analysis) -> Difference | None:
    try:
        return clearest_difference(by_likelihood(analysis))
    except Refusal:
        return None


def _head(analysis: Analysis) -> Blocks:
    if difference := _difference(analysis):
        yield from _comparison(analysis, difference)
        return
    if analysis.selection.groups[1:]:
        why = "Fewer than two groups have enough returns with a tag count to be compared."
    elif analysis.dataset.returns.labels:
        why = "There is only one group. Choose a column to compare by."
    else:
        why = "There is only one group. To compare some, keep a column such as tag type or tagger."
    yield from regression.opening(analysis, why)


def _comparison(analysis: Analysis, difference: Difference) -> Blocks:
    fitted = by_likelihood(analysis)
    pair = [difference.higher, difference.lower]
    yield Text(sentence(fitted, difference), "lead", quotes=quoted_numbers(fitted, difference))
    more = [f"By the likelihood, the losses are {listing(wording.with_span(loss.share) for loss in pair)}."]
    if difference.pairs > 1:
        more.append(f"This is the clearest of {difference.pairs:,} pairs, and its interval allows for that.")
    yield Text(" ".join([*more, losses.extrapolation(fitted, [headline_day(fitted)])]).strip())
    shares = losses.losses(fitted)
    if analysis.has_times:
        drawn = shares if len(shares) <= _MOST_BANDS else pair
        yield _chart(analysis, [loss.share.group for loss in drawn if loss.share.estimate is not None])
    if difference.pairs > 1 or not analysis.has_times:
        yield from fit_page.loss_forest(fitted)
    yield Text(f"Over all times together: {wording.lowered(fit_page.verdict(fitted))}")
    failed, notes = checklist.failed_checks(fitted), fitted.fit().notes
    yield from checklist.cautions(failed)
    yield from wording.warnings(notes, [] if analysis.has_times else [BLIND_SPOT])
    if analysis.has_times:
        said = [*notes, *(check.name for check in failed)]
        yield from regression.lines_and_numbers(analysis, with_chart=False, said=said)


def _chart(analysis: Analysis, names: list[str | None]) -> Chart:
    """The likelihood's bands, with the paper's lines dashed over them."""
    fitted, dashed = by_likelihood(analysis), []
    with suppress(Refusal):  # the paper's method says why, further down
        dashed = group_lines(analysis, names) if fitted.fit().model.tags == "identical" else []
    chart = retention_chart(fitted, list(dict.fromkeys(names)), dashed)
    spec = plots.with_line_meanings(chart.spec, "Likelihood", "Regression")
    note = " Dashed lines are the paper's regressions." if dashed else ""
    return replace(chart, spec=spec, help=chart.help + note)


def _method(analysis: Analysis) -> Blocks:
    if difference := _difference(analysis):
        more = (
            "Groups were compared by the difference in the share of tags lost, with the arms of their "
            "intervals added in squares"
        )
        more += (
            f", and Bonferroni's correction for {difference.pairs:,} pairs." if difference.pairs > 1 else "."
        )
        yield from methods_paragraph.section(by_likelihood(analysis), more)
        yield Text("The paper's method", "heading")
    yield from methods_paragraph.section(analysis)


def _successive(analysis: Analysis) -> Blocks:
    table = [
        (fit.group or "All returns", *row)
        for fit in analysis.regressions().regressions
        for row in successive_rates(fit)
    ]
    fields = [Field("Group"), Field("From"), Field("To"), Field("Shedding rate (per year)", "number")]
    note = "If shedding is constant, a group's rates agree. Each rests on two periods, so it is noisy."
    if any(rate < 0 for *_, rate in table):
        note += " A negative rate is shown as computed, but cannot be true."
    yield Table("Is the rate constant?", fields, table, note)


def _rates(analysis: Analysis) -> ReturnRates:
    return return_rates(analysis.selection, analysis.settings)


def _return_rates(analysis: Analysis) -> Blocks:
    rates = _rates(analysis)
    shares = np.divide(
        rates.returned, rates.at_large, out=np.full(rates.returned.shape, np.nan), where=rates.at_large > 0
    )
    names, data, table = rates.periods.names, [], []
    for i, key in enumerate(rates.keys):
        name = " · ".join(key) or "All returns"
        if i < len(COLOURS):
            data += rows(series=name, period=names, y=shares[i])
        table += [
            [name, *row] for row in zip(names, rates.at_large[i], rates.returned[i], shares[i], strict=True)
        ]
    note = "The share of the double-tagged fish not yet returned that came back in each period."
    yield Chart("Return rates", plots.bars(data, "Return rate", share=True), note)
    fields = [Field("Group"), Field("Period"), Field("Not yet returned", "count"), Field("Returned", "count")]
    yield Table("Return rates by period", [*fields, Field("Return rate", "share")], table)


def _tests(analysis: Analysis) -> Blocks:
    if len(analysis.selection.groups) < 2:
        raise Refusal("Tests need two or more groups. Choose a column to compare by.")
    with suppress(Refusal):  # the tests of return rates need no fit
        yield from fit_page.effect_test(by_likelihood(analysis))
    rates = _rates(analysis)
    by_period = rates.rate_tests()
    if not by_period:
        raise Refusal("These groups have too few returns for a test of return rates.")
    note = f"Returned or not, among the fish not yet returned. {_EFFORT}"
    yield wording.tests_table(
        "Tests of return rates", [t for _, t in by_period], "χ²", note, [name for name, _ in by_period]
    )
    if rates.both.any():
        note = f"Returns with both tags and with one in each period, and the fish not returned. {_EFFORT}"
        yield wording.tests_table("Tests of the whole pattern of returns", rates.pattern_tests(), "χ²", note)
