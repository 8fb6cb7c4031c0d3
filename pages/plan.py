"""Plan: sizing the next experiment."""

from core.views.plan import DIFFERENCE, PRECISION, TARGETS, design
from pages.parts import choices, controls
from pages.parts.controls import setting, share_slider, slider
from pages.parts.frame import analysis_page
from pages.parts.visit import Visit


def sidebar(visit: Visit) -> None:
    choices.group(visit)
    plan, settings = design(visit.analysis), visit.settings
    controls.choose(
        "Plan for the", *setting("plan_target"), {name: words.capitalize() for name, words in TARGETS.items()}
    )
    slider("Fish double-tagged", *setting("plan_releases"), 50, 20_000, 50)
    share_slider("Expected immediate loss", plan.immediate, setting("plan_immediate")[1], 0, 0.6)
    slider("Expected shedding rate (per year)", plan.rate, setting("plan_rate")[1], 0, 3, 0.01)
    at_fit = settings.plan_immediate is None and settings.plan_rate is None
    controls.button(
        "Restore the fit's loss",
        lambda: visit.change(plan_immediate=None, plan_rate=None),
        disabled=at_fit,
        icon=":material/undo:",
    )
    slider(
        "Fishing mortality (per year)",
        *setting("plan_fishing"),
        0.01,
        3,
        0.01,
        help="The instantaneous rate of capture, F.",
    )
    slider(
        "Natural mortality (per year)",
        *setting("plan_natural"),
        0,
        3,
        0.01,
        help="The instantaneous rate of other deaths, M.",
    )
    share_slider(
        "Reporting rate",
        *setting("plan_reporting"),
        0.01,
        1,
        help="The share of recaptured tagged fish that are reported.",
    )
    slider("Study length (years)", *setting("plan_years"), 0.25, 20, 0.25)


def amount(visit: Visit, label: str, name: str) -> None:
    if visit.settings.plan_target == "rate":
        slider(f"{label} (per year)", *setting(name), 0.005, 0.5, 0.005, format="%.3f", width=440)
    else:
        share_slider(label, *setting(name), 0.005, 0.3, width=440)


def precision(visit: Visit) -> None:
    amount(visit, "Wanted margin on either side", "plan_margin")


def difference(visit: Visit) -> None:
    amount(visit, "Difference to detect", "plan_difference")
    share_slider(
        "Power",
        *setting("plan_power"),
        0.5,
        0.99,
        help="The chance of detecting a difference of that size.",
        width=440,
    )


analysis_page(
    "plan",
    "How many fish the next double-tagging experiment needs.",
    sidebar,
    {PRECISION: precision, DIFFERENCE: difference},
)
