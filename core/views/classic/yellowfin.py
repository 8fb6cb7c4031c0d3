"""The yellowfin page."""

from contextlib import suppress

from ...analysis import Analysis
from ...charts import forests
from ...charts.parts import rows
from ...classical.combined import RATIOS, mean_time_rate, own_cohorts_note
from ...classical.contingency import g_tests, two_tag_tests
from ...classical.lines import Regression
from ...common import Array, Refusal, comma_joined, counted, listing
from ...likelihood.diagnostics.checks import SINGLES
from ...results import PARAMETERS, SIGNIFICANCE, Estimate, Significance, p_text
from ...retention import covered_day
from ...table.pooling import parting_labels
from ..blocks import Blocks, Chart, Field, Table, Text, View, show
from ..fit import checklist
from ..text import losses, methods_paragraph, wording
from . import regression

TWO_TAGS, G_TESTS = "Tag against tag", "G tests"


def view(analysis: Analysis) -> View:
    sections = {
        **regression.SECTIONS,
        "Estimates": _estimates,
        "Weights": _weights,
        TWO_TAGS: _two_tags,
        G_TESTS: _g_tests,
        "Method": methods_paragraph.section,
    }
    return View.of(analysis, _head, sections)


def _head(analysis: Analysis) -> Blocks:
    """The likelihood's rate leads, since the combined estimator's interval cannot be trusted."""
    whole, beside = analysis.selection.whole, regression.likelihood(analysis)
    rate = beside.get("shedding_rate") if beside else None
    if not (beside and rate and rate.estimate is not None) or whole.tag_names["a"] != whole.tag_names["b"]:
        yield from regression.opening(analysis)
        return
    at_once = wording.about_share(beside.get("immediate_loss").estimate or 0)
    yield Text(
        f"By the likelihood, {at_once} of tags are lost at once, and up to day "
        f"{covered_day(analysis.as_likelihood()):,.0f} the shedding rate is {show(rate.estimate)} per year "
        f"({wording.percent(analysis.settings.level)} interval {wording.span(rate)}).",
        "lead",
        quotes=[beside.get("immediate_loss"), rate],
    )
    more, fit = [], None
    if weight := losses.little_weight(analysis.as_likelihood()):
        more.append(f"A constant rate has {weight}, so see Model fit for the loss by a given day.")
    with suppress(Refusal):  # what follows says why
        (fit,) = analysis.regressions().regressions
        more.append(_combination(fit))
    yield from [Text(" ".join(more))] if more else []
    yield from checklist.pooling_offer(analysis)
    for check in beside.checks:
        if check.name == SINGLES and check.passed is False:
            yield Text(check.finding, "warning", offer=checklist.DOUBLES_ALONE)
    if fit and fit.weights is not None:
        yield _estimates_chart(analysis, fit, fit.weights[1], rate)
    said = [SINGLES, own_cohorts_note(parting_labels(whole))]
    yield from regression.lines_and_numbers(analysis, said=said)


def _rate(estimates: list[Estimate]) -> Estimate:
    return next(estimate for estimate in estimates if estimate.parameter == "shedding_rate")


def _combination(fit: Regression) -> str:
    """What the paper's method gives, and why it can lie outside the estimates that it combines."""
    rate = _rate(fit.estimates)
    if fit.weights is None:
        caution = " See the warnings below." if fit.notes else ""
        return (
            "Here the paper's method has nothing to combine. Its line through the double-tagged fish, in "
            f"{counted(fit.lines[0].used.sum(), 'period')}, gives {show(rate.estimate)}.{caution}"
        )
    parts = [_rate(estimates).estimate or 0 for estimates in fit.parts.values()]
    value = rate.estimate or 0
    side = ", below all three" if value < min(parts) else ", above all three" if value > max(parts) else ""
    text = f"The paper's three estimates combine to {show(value)}{side}."
    if negative := [name for name, weight in zip(fit.parts, fit.weights[1], strict=True) if weight < 0]:
        text += (
            f" {listing(negative)} {'have' if negative[1:] else 'has'} a negative weight, to cancel "
            "their shared error. With few periods such weights are unsteady."
        )
    return text


def _estimates_chart(analysis: Analysis, fit: Regression, weights: Array, likelihood: Estimate) -> Chart:
    named = [
        (f"{RATIOS[name]}, weight {show(weight, 'tenths')}", RATIOS[name], _rate(estimates))
        for (name, estimates), weight in zip(fit.parts.items(), weights, strict=True)
    ]
    named += [("Combined", "Combined", _rate(fit.estimates)), ("Likelihood", "Likelihood", likelihood)]
    data = [
        row
        for name, series, e in named
        for row in rows(name=name, series=series, x=e.estimate, low=e.low, high=e.high)
    ]
    note = (
        f"Bars are {wording.percent(analysis.settings.level)} intervals, and the combined one is far too "
        "narrow. Y1 and Y2 set double-tagged returns against single-tagged ones."
    )
    if analysis.settings.method == "chapman":
        note += " Chapman's estimates count any immediate loss as shedding."
    spec = forests.forest(data, PARAMETERS["shedding_rate"].title, share=False)
    return Chart("Three estimates and their combination", spec, note)


def _estimates(analysis: Analysis) -> Blocks:
    selection, settings = analysis.selection, analysis.settings
    regressions = []
    for fit in analysis.regressions().regressions:
        regressions += [(name, e) for name, part in fit.parts.items() for e in part]
        regressions += [("Combined" if fit.parts else "Y3", e) for e in fit.estimates]
    estimates = regression.with_likelihood(analysis, regressions)
    yield from wording.forests(estimates, selection, settings.level, ["shedding_rate"])
    yield wording.estimates_table("Estimates", estimates, selection, settings.level)
    rates = [(t.name or "All returns", mean_time_rate(t, settings.offset)) for t in selection.groups]
    if any(rate is not None for _, rate in rates):
        caveat = (
            "It compares the mean times at liberty of two-tag and single-tagged returns. It needs constant "
            "mortality and follow-up until no tagged fish is left, which few studies have. Do not "
            "quote it alone."
        )
        yield Table(
            "Mean-time estimator", [Field("For"), Field("Shedding rate (per year)", "number")], rates, caveat
        )
    else:
        yield Text(
            "The mean-time estimator needs returns of single-tagged fish, and these data have too few.",
            "small",
        )


def _weights(analysis: Analysis) -> Blocks:
    table = []
    for fit in analysis.regressions().regressions:
        if fit.weights is None or fit.covariances is None:
            continue
        for i, quantity in enumerate(("Intercept (ln ρ)", "Shedding rate")):
            name = comma_joined(fit.group, quantity)
            if fit.weights[i].any():
                table += [
                    [name, line, fit.weights[i, j], *fit.covariances[i, j]] for j, line in enumerate(RATIOS)
                ]
    if not table:
        raise Refusal("Nothing is combined here: the estimate comes from double-tagged fish alone (Y3).")
    fields = [
        Field("Quantity"),
        Field("Line"),
        Field(
            "Weight",
            "number",
            "a line's share of the combined estimate. The three add up to 1, and may be negative.",
        ),
    ]
    fields += [Field(f"Covariance with {line}", "number") for line in RATIOS]
    yield Table(
        "Weights and covariance",
        fields,
        table,
        "A covariance says how two estimates err together. Rates are per year.",
    )


def _two_tags(analysis: Analysis) -> Blocks:
    tally = analysis.selection.whole
    test, exact = two_tag_tests(tally)
    first, second = (tally.tag_name(tag) for tag in "ab")
    verdict = "They differ" if exact < SIGNIFICANCE else "Chance can explain the difference"
    yield Text(
        f"Of the fish that kept one tag, {show(tally.totals['only_a'], 'count')} kept {first} and "
        f"{show(tally.totals['only_b'], 'count')} kept {second}. {verdict} (exact {p_text(exact)})."
    )
    tests = [
        Significance("χ², as in the paper", test.statistic, 1, test.p, test.sparse),
        Significance("Exact paired test", float("nan"), 1, exact),
    ]
    note = (
        "The two tags share a fish, so the paired test is the right one. The χ² has no continuity correction."
    )
    yield wording.tests_table(f"{first} against {second}", tests, "χ²", note)


def cross_labels(analysis: Analysis) -> list[str]:
    """The two labels of the G tests: those chosen, or else the last two that vary."""
    returns = analysis.dataset.returns
    return list(
        analysis.settings.cross or [name for name in returns.labels if returns.frame[name].nunique() > 1][-2:]
    )


def _g_tests(analysis: Analysis) -> Blocks:
    labels = cross_labels(analysis)
    if len(set(labels)) != 2 or len(labels) != 2:
        raise Refusal("The G tests need two different columns, such as tagger and length.")
    tests, unknown = g_tests(
        analysis.with_settings(by=tuple(labels)).selection, *(name.replace("_", " ") for name in labels)
    )
    note = "G measures how far the counts are from independence. Retention is whether a fish kept both tags."
    if unknown:
        note += f" Left out as unknown: {counted(unknown, 'return')}."
    yield wording.tests_table("G tests of independence", tests, "G", note)
