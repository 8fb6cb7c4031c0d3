"""Plan: sizing the next experiment."""

from typing import Any

import core.api  # noqa: F401 - first, as `navigation.guard` explains
from core.settings import Settings
from core.views.plan import DIFFERENCE, TARGETS, experiment, kinds_of_tag
from pages.parts import widgets
from pages.parts.controls import covariates, selection
from pages.parts.frame import analysis_page
from pages.parts.state.visit import Visit


def typed(
    visit: Visit,
    label: str,
    name: str,
    low: float,
    high: float,
    step: float,
    value: float | None = None,
    **style: Any,
) -> None:
    """A share is typed in per cent. An emptied box goes back to its default."""
    scale = 100 if label.endswith("(%)") else 1
    value = getattr(visit.settings, name) if value is None else value

    def store(number: float | None) -> None:
        entered = None if number is None else number if scale == 1 else round(number / scale, 8)
        visit.change(**{name: getattr(Settings, name) if entered is None else entered})

    widgets.number(
        label, round(value * scale, 4), store, low, high, step, format="%g" if step < 1 else None, **style
    )


def amount(visit: Visit, label: str, name: str, **style: Any) -> None:
    if visit.settings.plan_target == "rate":
        typed(visit, f"{label} (per year)", name, 0.0001, 10.0, 0.005, **style)
    else:
        typed(visit, f"{label} (%)", name, 0.01, 1000.0, 0.5, **style)


def beside_chart(visit: Visit) -> None:
    targets = {name: words.capitalize() for name, words in TARGETS.items()}
    widgets.choose("Plan for the", *widgets.setting("plan_target"), targets)
    amount(visit, "Wanted margin", "plan_margin", help="On either side of the estimate.")
    typed(visit, "Fish double-tagged", "plan_releases", 1, 10**8, 100)
    typed(visit, "Study length (years)", "plan_years", 0.01, 100.0, 0.25)


def sidebar(visit: Visit) -> None:
    selection.group(visit)
    covariates.fish(visit)
    if kinds := kinds_of_tag(visit.analysis):

        def store(tag: str) -> None:
            visit.change(plan_tag=tag, plan_immediate=None, plan_rate=None)

        widgets.choose("Start from the loss of", visit.settings.plan_tag, store, kinds)
    plan, settings = experiment(visit.analysis), visit.settings
    typed(visit, "Expected immediate loss (%)", "plan_immediate", 0.0, 99.0, 0.5, plan.immediate)
    typed(visit, "Expected shedding rate (per year)", "plan_rate", 0.0, 100.0, 0.01, plan.rate)
    widgets.button(
        "Restore the fit's loss",
        lambda: visit.change(plan_immediate=None, plan_rate=None),
        disabled=settings.plan_immediate is None and settings.plan_rate is None,
        icon=":material/undo:",
    )
    help = "The instantaneous rate of capture, F."
    typed(visit, "Fishing mortality (per year)", "plan_fishing", 0.001, 10.0, 0.05, help=help)
    help = "The instantaneous rate of other deaths, M."
    typed(visit, "Natural mortality (per year)", "plan_natural", 0.0, 10.0, 0.05, help=help)
    help = "The share of recaptured tagged fish that are reported."
    typed(visit, "Reporting rate (%)", "plan_reporting", 0.1, 100.0, 0.5, help=help)


def difference(visit: Visit) -> None:
    amount(visit, "Difference to detect", "plan_difference", width=290)
    help = "The chance of detecting a difference of that size."
    typed(visit, "Power (%)", "plan_power", 50.0, 99.9, 0.5, help=help, width=290)


analysis_page("plan", sidebar, beside_chart, {DIFFERENCE: difference})
