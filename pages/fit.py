"""Model fit: the likelihood."""

from contextlib import suppress

import core.api  # noqa: F401 - first, as `navigation.guard` explains
from core.common import YEAR, Refusal
from core.likelihood.model.curves import CURVES
from core.table.tally import OTHER
from core.views.text.losses import horizon
from pages.parts import widgets
from pages.parts.controls import covariates, pins, selection
from pages.parts.controls.periods import periods
from pages.parts.frame import analysis_page
from pages.parts.state.visit import Visit

EFFECTS = {
    "both": "Every parameter",
    "immediate": "The immediate loss only",
    "rate": "The shedding rate only",
}
REFITS = (1_000, 5_000, 20_000)


def sidebar(visit: Visit) -> None:
    settings, tally = visit.settings, visit.analysis.with_settings(by=()).selection.whole
    tags = {"auto": "As the data name them", "identical": "Identical"}
    tags |= (
        {"different": "Different"}
        if tally.likelihood_rows.tells_tags_apart or settings.tags == "different"
        else {}
    )
    for tag, place in (("b", "second"), ("a", "first")):
        if settings.tags == f"permanent-{tag}" or (
            not tally.totals[f"only_{OTHER[tag]}"] and (tally.tells_tags_apart or tag == "b")
        ):
            tags[f"permanent-{tag}"] = f"The {place} mark is permanent"
    help = "Identical tags share one curve. A permanent mark, such as a brand or fin clip, is never lost."
    if not tally.intervals or tally.intervals.has_pairs or settings.tags != "auto":
        widgets.choose("The two tags", *widgets.setting("tags"), tags, help=help)
    selection.compare(visit)
    if settings.by:
        widgets.choose("What differs between groups", *widgets.setting("effect"), EFFECTS)
        selection.group(visit)
    covariates.labels(visit)
    if settings.joint_loss or (tally.intervals and tally.intervals.has_known_pairs):
        help = "The loss that takes both tags at once. Only animals known without their tags can show it."
        widgets.toggle("Estimate the joint loss", *widgets.setting("joint_loss"), help=help)
    if tally.likelihood_rows.totals["single"]:
        help = (
            "Single-tagged fish add information only if they survive and are caught like double-tagged ones."
        )
        widgets.toggle("Double-tagged fish only", *widgets.setting("doubles_only"), help=help)
    if settings.dependency or (tally.totals["single"] and not (settings.doubles_only or tally.intervals)):
        help = "The extra chance that a tag is overlooked when it is alone on the fish."
        widgets.toggle("Estimate dependency", *widgets.setting("dependency"), help=help)
    intervals = {
        n: f"Bootstrap, {n:,} refits" if n else "Profile likelihood"
        for n in sorted({0, *REFITS, settings.bootstrap})
    }
    help = (
        "A profile interval holds the values that fit nearly as well as the best. The bootstrap refits "
        "simulated returns."
    )
    widgets.choose("Intervals", *widgets.setting("bootstrap"), intervals, help=help)
    if settings.bootstrap:
        widgets.number(
            "Seed",
            settings.seed,
            lambda seed: visit.change(seed=seed or 0),
            0,
            2**32,
            1,
            help="The same seed gives the same intervals.",
        )
    selection.more(visit)


def beside_chart(visit: Visit) -> None:
    curves = {name: curve.title for name, curve in CURVES.items()}
    widgets.choose("Curve", *widgets.setting("curve"), curves, help=CURVES[visit.settings.curve].meaning)
    covariates.fish(visit)
    with suppress(Refusal):  # the page says why there is no fit
        if visit.analysis.selection.whole.time_kind != "none":
            days, store = round(horizon(visit.analysis) * YEAR, 2), widgets.store_of("loss_by")
            widgets.number("Give the loss by day", days, store, 0.01, 73_000.0, 30.0, format="%g")
            pins.pin_button(visit)
    if not visit.dataset.returns.has_intervals:
        periods(visit, "These move the points and residuals, never the estimate.")


def further_down(visit: Visit) -> None:
    covariates.suggestions(visit)
    pins.pinned(visit)


analysis_page("fit", sidebar, beside_chart, further_down=further_down)
