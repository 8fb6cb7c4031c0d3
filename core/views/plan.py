"""The Plan page."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..analysis import Analysis
from ..charts import plots
from ..charts.parts import rows
from ..common import Refusal
from ..corrections.assessment import steady_loss
from ..distributions import normal_critical_value, t_critical_value
from ..planning import FEWEST_LOST, Experiment
from ..results import Estimate
from ..settings import USUAL_CURVE, LossPart
from ..table.periods import NO_TIME
from .blocks import Blocks, Card, Cards, Chart, Field, Figure, Table, Text, View, show
from .text import label_wording, methods_paragraph, wording

PRECISION, DIFFERENCE = "How many for a precision?", "How many to compare two tags?"
TARGETS: dict[LossPart, str] = {"rate": "shedding rate", "immediate": "immediate loss"}
_RAISED = f" Fewer might do, but under {FEWEST_LOST} would come back with one tag, too few to plan by."
_GUESS = 0.05, 0.2  # the immediate loss and the rate, where the data give no fit


def view(analysis: Analysis) -> View:
    sections = {DIFFERENCE: _difference, PRECISION: _precision, "Method": _method}
    return View.of(analysis, _head, sections)


class StartingLoss(NamedTuple):
    immediate: float
    rate: float
    source: str  # where they come from, in a sentence


def starting_loss(analysis: Analysis) -> StartingLoss:
    try:
        if not analysis.has_times:
            raise Refusal(NO_TIME)
        steady = analysis.with_parameters()
        if not steady.fit().model.curve.has_constant_rate:
            steady = analysis.with_settings(curve=USUAL_CURVE)
        block, place = steady.chosen()
        name, tags = block.names[place], block.solution.model.losable_tags
        tag = analysis.settings.plan_tag if analysis.settings.plan_tag in tags else tags[0]
        immediate, rate = steady_loss(steady.with_settings(bootstrap=0).described(), name, tag)
        fish = label_wording.fish(steady)
    except Refusal:
        return StartingLoss(
            *_GUESS,
            "These data give no fit to start from, so the expected loss starts at a guess. Set your own.",
        )
    whose = " with ".join(filter(None, [wording.subject(analysis.selection, name, tag), fish]))
    source = (
        f"The expected loss starts from the current fit{whose and ' for ' + whose}, with a constant rate."
    )
    return StartingLoss(min(immediate, 0.99), min(rate, 100), source)


def kinds_of_tag(analysis: Analysis) -> dict[str, str]:
    """The names of the two tags, where the fit gives each its own loss."""
    with suppress(Refusal):
        block, place = analysis.with_parameters().chosen()
        if block.solution.model.tags == "different":
            return {tag: block.tallies[place].tag_name(tag) for tag in "ab"}
    return {}


def experiment(analysis: Analysis) -> Experiment:
    """The experiment of the settings. A loss that the user has not set is the current fit's."""
    s, start = analysis.settings, starting_loss(analysis)
    immediate = start.immediate if s.plan_immediate is None else s.plan_immediate
    rate = start.rate if s.plan_rate is None else s.plan_rate
    return Experiment(immediate, rate, s.plan_fishing, s.plan_natural, s.plan_reporting, s.plan_years)


def _amount(target: LossPart, value: float) -> str:
    return f"{show(value)} per year" if target == "rate" else f"{value * 100:,.1f} percentage points"


def _too_few(plan: Experiment, fish: int, target: LossPart) -> Blocks:
    if fish < plan.fewest_fish:
        yield Text(
            f"These margins need at least {plan.fewest_fish:,} fish, so that {FEWEST_LOST} come back with "
            "one tag. With fewer, the real interval may be much wider.",
            "warning",
        )
    elif getattr(plan, target) < 2 * plan.se(target) / math.sqrt(fish):
        yield Text(
            f"With {fish:,} fish the interval for the {TARGETS[target]} would reach 0, so its "
            "width is rough.",
            "warning",
        )


def _variation(analysis: Analysis, expected: float) -> Blocks:
    """The part of the margin that no number of fish removes."""
    try:
        result = analysis.with_settings(bootstrap=0).likelihood() if analysis.settings.vary else None
    except Refusal:
        return
    if result and (spread := result.get("spread").estimate):
        labels, settings = result.fit.model.design, analysis.settings
        count, members = len(labels.levels), label_wording.members(labels.vary or "")
        floor = t_critical_value(settings.level, count - 1) * spread * expected / math.sqrt(count)
        yield Text(
            f"This plan takes all fish to shed alike, but the {members} vary. With {count} of them, the "
            f"margin stays above about ±{_amount(settings.plan_target, floor)} however many fish are tagged. "
            f"Only more {members} narrow that.",
            "warning",
        )


def _head(analysis: Analysis) -> Blocks:
    settings, plan = analysis.settings, experiment(analysis)
    fish, target = settings.plan_releases, settings.plan_target
    critical = normal_critical_value(settings.level)
    se = {name: plan.se(name) / math.sqrt(fish) for name in TARGETS}
    needed = plan.fish_for_margin(target, settings.plan_margin, settings.level)
    yield next(_precision(analysis))
    yield from _too_few(plan, max(needed, plan.fewest_fish), target)
    yield from _variation(analysis, getattr(plan, target))
    yield Text(f"With {fish:,} fish, expect:")
    margin = f"Half the width of the expected {wording.percent(settings.level)} interval."
    yield Cards(
        [
            Card(
                "Expected returns",
                show(plan.returns * fish, "count"),
                f"{show(plan.lost * fish, 'count')} of them with one tag",
                "Fish caught and reported with at least one tag.",
            ),
            Card(
                "Immediate loss (Type I)",
                f"±{show(critical * se['immediate'], 'share')}",
                f"Around {show(plan.immediate, 'share')}",
                margin,
            ),
            Card(
                "Rate per year (Type II)",
                f"±{show(critical * se['rate'])}",
                f"Around {show(plan.rate)}",
                margin,
            ),
        ]
    )
    sizes, x_title, mark = fish * np.geomspace(0.15, 3, 40), "Fish double-tagged", (fish, "your plan")
    widths = rows(series="Interval width", x=sizes, y=2 * critical * plan.se(target) / np.sqrt(sizes))
    title = f"Width of the {wording.percent(settings.level)} interval"
    if target == "rate":
        title += " (per year)"
    spec = plots.curves(widths, [], title, share=target != "rate", x_title=x_title, mark=mark)
    yield Chart(f"Precision of the {TARGETS[target]}", spec, "To halve the width takes four times the fish.")
    yield Text(starting_loss(analysis).source, "small")
    yield from _too_few(plan, fish, target)
    counts = rows(series="All returns", x=sizes, y=plan.returns * sizes) + rows(
        series="With one tag", x=sizes, y=plan.lost * sizes
    )
    yield Chart(
        "Expected returns",
        plots.curves(counts, [], "Returns (fish)", share=False, x_title=x_title, mark=mark),
    )


def _answer(plan: Experiment, title: str, fish: int, target: LossPart) -> Blocks:
    yield from _too_few(plan, fish, target)
    fields = [Field(name, "count") for name in ("Fish to double-tag", "Expected returns", "With one tag")]
    yield Table(title, fields, [[fish, plan.returns * fish, plan.lost * fish]])


def _precision(analysis: Analysis) -> Blocks:
    s, plan = analysis.settings, experiment(analysis)
    needed = plan.fish_for_margin(s.plan_target, s.plan_margin, s.level)
    fish = max(needed, plan.fewest_fish)
    yield Text(
        f"Double-tag {fish:,} fish to get the {TARGETS[s.plan_target]} to within "
        f"±{_amount(s.plan_target, s.plan_margin)}.{_RAISED * (fish > needed)}",
        "lead",
        quotes=[Estimate(None, None, "fish_to_double_tag", fish)],
    )
    yield from _answer(plan, "For that precision", fish, s.plan_target)


def _difference(analysis: Analysis) -> Blocks:
    s, plan = analysis.settings, experiment(analysis)
    needed = plan.fish_for_difference(s.plan_target, s.plan_difference, s.level, s.plan_power)
    fish = max(needed, plan.fewest_fish)
    yield Text(
        f"Double-tag {fish:,} fish with each type, {2 * fish:,} in all, for a chance of "
        f"{s.plan_power:.0%} of detecting that one type's {TARGETS[s.plan_target]} is higher by "
        f"{_amount(s.plan_target, s.plan_difference)}.{_RAISED * (fish > needed)}",
        "lead",
    )
    yield Text(
        f"Each fish gets two tags of one type. The test is two-sided, at {wording.percent(1 - s.level)}.",
        "small",
    )
    yield from _answer(plan, "For the better type", fish, s.plan_target)


def _method(analysis: Analysis) -> Blocks:
    plan, fish = experiment(analysis), analysis.settings.plan_releases
    table = [
        ["Fish double-tagged", Figure(fish, "count")],
        ["Immediate loss", Figure(plan.immediate, "share")],
        ["Shedding rate (per year)", plan.rate],
        ["Fishing mortality (per year)", plan.fishing],
        ["Natural mortality (per year)", plan.natural],
        ["Reporting rate", Figure(plan.reporting, "share")],
        ["Study length (years)", plan.years],
        ["Expected returns", Figure(plan.returns * fish, "count")],
        ["Standard error of the immediate loss", Figure(plan.se("immediate") / math.sqrt(fish), "share")],
        ["Standard error of the shedding rate", plan.se("rate") / math.sqrt(fish)],
    ]
    yield Table("The plan", [Field("Quantity"), Field("Value", "number")], table)
    yield Text(methods_paragraph.PLANNING)
    yield Text(methods_paragraph.REFERENCES["bayliff"], "small")
