"""The halibut page."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from ...analysis import Analysis
from ...charts import plots
from ...charts.parts import rows
from ...classical import myhre
from ...common import Refusal
from ...results import Estimate, p_text
from ...table.tally import OTHER, doubles, in_years
from ..blocks import Blocks, Chart, Field, Table, Text, View, guarded, show
from ..text import methods_paragraph, wording
from ..timeline import Timeline
from . import regression

GROSS, DEPENDENCY, CORRECTION = "Gross loss", "Dependency", "Correction and bias"
_NO_SINGLES = (
    "Dependency compares a tag's returns from single- and double-tagged fish. These data have no single "
    "releases of either tag with their numbers, so it cannot be estimated."
)


def view(analysis: Analysis) -> View:
    sections = {
        **regression.SECTIONS,
        GROSS: _gross,
        DEPENDENCY: _dependency,
        CORRECTION: _correction,
        "Method": methods_paragraph.section,
    }
    myhres = View.of(analysis.with_settings(method="myhre"), _head, sections)
    if analysis.settings.method == "gross":
        return replace(myhres, head=partial(regression.gross, analysis))
    return myhres


def _head(analysis: Analysis) -> Blocks:
    if not analysis.selection.whole.tells_tags_apart:
        yield Text(myhre.NOT_SPLIT, "refusal", "fit")
        yield from regression.gross(analysis)
    else:
        answer = _answer(analysis)
        yield from regression.opening(analysis, answer)
        if answer is None:
            yield Text(_NO_SINGLES, "refusal")
        yield Text(
            "Myhre calls the immediate loss non-reporting (k), and the annual loss shedding (s).", "small"
        )


def _answer(analysis: Analysis) -> Text | None:
    """Whether each tag is overlooked when alone, over all groups. The one overlooked most comes first."""
    tally, level = analysis.selection.whole, analysis.settings.level
    by_tag = {tag: dependency for tag in "ab" if (dependency := myhre.dependency(tally, tag, level))}
    sentences = []
    for tag, dependency in sorted(by_tag.items(), key=lambda pair: -(pair[1].estimate.estimate or 0)):
        share, name = dependency.estimate.estimate, tally.tag_name(tag)
        if share is not None and share > 0:
            verdict = (
                "more than chance explains" if dependency.test.is_significant else "which chance can explain"
            )
            sentences.append(
                f"A lone {name} seems to be overlooked {wording.about_share(share)} of the time, {verdict} "
                f"({p_text(dependency.test.p)})."
            )
        elif share is not None:
            sentences.append(f"A lone {name} shows no dependency.")
    return Text(" ".join(sentences), "lead") if sentences else None


def _gross(analysis: Analysis) -> Blocks:
    result, selection, settings = analysis.gross(), analysis.selection, analysis.settings
    note = "Gross loss pools all times, so it mixes immediate loss with shedding."
    by_time = selection.whole.by_time
    if selection.whole.time_kind != "none":
        mean = np.average(in_years(by_time.days, settings.offset), weights=doubles(by_time.counts))
        note += f" It applies at about the mean recovery time, 1/Z. These returns averaged {mean:.2f} years."
    if settings.survival:
        years = myhre.mean_recovery_time(settings.survival)
        note += f" With a survival of {settings.survival:g}, 1/Z is {years:.2f} years."
    estimates = [("Exact binomial", e) for e in result.estimates]
    yield wording.estimates_table("Gross loss", estimates, selection, settings.level, note)


def _dependency(analysis: Analysis) -> Blocks:
    selection, level = analysis.selection, analysis.settings.level
    pairs = {
        (tally.name, tag): myhre.dependency(tally, tag, level) for tally in selection.groups for tag in "ab"
    }
    by_subject = {wording.subject(selection, *key): value for key, value in pairs.items() if value}
    if not by_subject:
        raise Refusal(_NO_SINGLES)
    fields = [Field("Tag"), Field("Return rate alone", "share"), Field("Return rate when paired", "share")]
    fields += [
        Field(
            "Dependency", "share", "the extra chance that a tag is overlooked when it is alone on the fish."
        )
    ]
    table = [
        [
            name,
            d.singles[0] / d.singles[1],
            d.doubles[0] / d.doubles[1],
            d.estimate.estimate,
            wording.span(d.estimate),
        ]
        for name, d in by_subject.items()
    ]
    is_negative = any((d.estimate.estimate or 0) < 0 for d in by_subject.values())
    note = "A negative dependency is shown as computed, and means none." if is_negative else ""
    yield Table("Dependency", [*fields, Field(f"{wording.percent(level)} interval")], table, note)
    tests = [replace(d.test, name=name) for name, d in by_subject.items()]
    yield wording.tests_table(
        "Is a lone tag overlooked more often?", tests, "χ²", "One-sided, with continuity correction."
    )
    if any(d.ratios_differ for d in by_subject.values()):
        yield Text(
            "The cohorts have different ratios of single to double releases, which biases a pooled estimate.",
            "warning",
        )
    for key in (key for key, value in pairs.items() if not value):
        yield Text(
            f"With no single releases of {wording.subject(selection, *key)}, its dependency cannot "
            "be estimated.",
            "small",
        )


def overlooked(analysis: Analysis) -> float:
    """The companion tag's dependency: as set, or else as estimated."""
    settings = analysis.settings
    if settings.overlooked is not None:
        return settings.overlooked
    dependency = myhre.dependency(analysis.selection.whole, settings.companion, settings.level)
    return max(dependency.estimate.estimate or 0.0, 0.0) if dependency else 0.0


def _correction(analysis: Analysis) -> Blocks:
    selection, settings = analysis.selection, analysis.settings
    if not selection.whole.tells_tags_apart:
        raise Refusal(myhre.NOT_SPLIT)
    tag, missed = OTHER[settings.companion], overlooked(analysis)
    losses = [e for e in analysis.with_settings(tags="different").gross().estimates if e.tag == tag]
    with suppress(Refusal):  # gross loss can be corrected without a regression
        losses += [
            e for e in analysis.regressions().estimates if (e.tag, e.parameter) == (tag, "immediate_loss")
        ]
    estimates: list[tuple[str, Estimate]] = []
    for estimate in losses:
        estimates += [
            ("As observed", estimate),
            ("Corrected", myhre.corrected(estimate, missed, settings.illegible)),
        ]
    note = (
        f"Divided by 1 − {missed + settings.illegible:.2f}: a fish left with only "
        f"{selection.whole.tag_name(settings.companion)} is overlooked {show(missed, 'share')} of "
        "the time, and "
        f"illegible {show(settings.illegible, 'share')}. The intervals take those two figures as exact."
    )
    yield wording.estimates_table("Corrected loss", estimates, selection, settings.level, note)
    if any((e.estimate or 0) > 1 for _, e in estimates):
        yield Text("A corrected loss is over 100%, which cannot be true. Lower the two shares.", "warning")
    yield from guarded(partial(_bias, analysis, tag, missed))


def _bias(analysis: Analysis, tag: str, missed: float) -> Blocks:
    result = analysis.with_settings(by=()).regressions()
    annual, immediate = (result.get(name, tag=tag).estimate for name in ("annual_loss", "immediate_loss"))
    name = analysis.selection.whole.tag_name(tag)
    if annual is None or immediate is None:
        raise Refusal(f"The chart of the bias needs a regression for {name}, and these periods give none.")
    annual, immediate = min(max(annual, 0.0), 0.9999), max(immediate, 0.0)
    years = np.linspace(0, result.regressions[0].periods.years.max(), 30)
    lines, timeline = [], Timeline.of(analysis)
    for series, share in (("True retention", 0.0), (f"Apparent, at {missed:.0%}", missed)):
        lines += rows(
            series=series,
            x=years * timeline.per_year,
            y=myhre.apparent_retention(years, annual, immediate, share),
        )
    note = (
        f"Takes the estimate for {name} as true, and any negative loss as 0. When the other tag is "
        "overlooked, fish that lost this one go unreported, so it seems to hold better than it does."
    )
    if annual == 0:
        note += " With no shedding, there is no bias."
    yield Chart(
        "The bias from ignoring dependency",
        plots.curves(lines, [], "Tags still on", x_title=timeline.title),
        note,
    )
