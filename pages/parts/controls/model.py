"""The options of the likelihood that most users never need. Each shows only where the data allow it."""

from contextlib import suppress

import streamlit as st

from core.common import Refusal
from core.likelihood.result import why_no_bootstrap
from core.settings import LABELS, Settings
from core.sources.samples import SAMPLES
from core.table.tally import OTHER, Tally

from .. import widgets
from ..state.visit import Visit
from . import covariates, selection

_EFFECTS = {
    "both": "Every parameter",
    "immediate": "The immediate loss only",
    "rate": "The shedding rate only",
}
_REFITS = (1_000, 5_000, 20_000)
_FOLDED = (
    *LABELS,
    "tags",
    "effect",
    "joint_loss",
    "dependency",
    "bootstrap",
    "level",
    "offset",
)


def _has_singles(tally: Tally) -> bool:
    """Single-tagged returns say nothing without the numbers released."""
    return bool(tally.likelihood_rows.totals["single"] and (tally.cohort_releases["single"] > 0).any())


def _singles(visit: Visit) -> None:
    if _has_singles(visit.analysis.with_settings(by=()).selection.whole):
        help = (
            "Single-tagged animals add little, and bias the fit unless they met the same fishery as the "
            "others. Switch this off to use them, and the checklist tests that. Apply counts them either way."
        )
        widgets.toggle("Double-tagged animals only", *widgets.setting("doubles_only"), help=help)


def more_options(visit: Visit) -> None:
    """Folded away, unless one of them is in use: a setting that changes the answer must not be hidden."""
    settings, tally = visit.settings, visit.analysis.with_settings(by=()).selection.whole
    is_sample = visit.key in SAMPLES  # other data open without their singles, so that switch stays in sight
    if not is_sample:
        _singles(visit)
    if settings.only(*_FOLDED) != Settings() or (is_sample and settings.doubles_only):
        st.session_state["has-options"] = True  # and it stays so, or it would shut under the pointer
    with st.expander("More options", expanded="has-options" in st.session_state):
        covariates.labels(visit)
        if settings.by and (tally.time_kind != "none" or settings.effect != "both"):
            widgets.choose("What differs between groups", *widgets.setting("effect"), _EFFECTS)
        _tags(settings, tally)
        if is_sample:
            _singles(visit)
        _switches(settings, tally)
        _intervals(visit)
        selection.more(visit)


def _tags(settings: Settings, tally: Tally) -> None:
    tags = {"auto": "As the data name them", "identical": "Identical"}
    if tally.likelihood_rows.tells_tags_apart or settings.tags == "different":
        tags["different"] = "Different"
    for tag, place in (("b", "second"), ("a", "first")):
        if settings.tags == f"permanent-{tag}" or (
            not tally.totals[f"only_{OTHER[tag]}"] and (tally.tells_tags_apart or tag == "b")
        ):
            tags[f"permanent-{tag}"] = f"The {place} mark is permanent"
    help = "Identical tags share one curve. A permanent mark, such as a brand or fin clip, is never lost."
    if not tally.intervals or tally.intervals.has_pairs or settings.tags != "auto":
        widgets.choose("The two tags", *widgets.setting("tags"), tags, help=help)


def _switches(settings: Settings, tally: Tally) -> None:
    if settings.joint_loss or (tally.intervals and tally.intervals.has_known_pairs):
        help = "The loss that takes both tags at once. Only animals known without their tags can show it."
        widgets.toggle("Estimate the joint loss", *widgets.setting("joint_loss"), help=help)
    if settings.dependency or (_has_singles(tally) and not (settings.doubles_only or tally.intervals)):
        help = "The extra chance that a tag is overlooked when it is alone on the animal."
        widgets.toggle("Estimate dependency", *widgets.setting("dependency"), help=help)


def _intervals(visit: Visit) -> None:
    settings = visit.settings
    with suppress(Refusal):  # the page says why there is no fit
        if not settings.bootstrap and why_no_bootstrap(visit.analysis.fit()):
            return
    intervals = {
        n: f"Bootstrap, {n:,} refits" if n else "Profile likelihood"
        for n in sorted({0, *_REFITS, settings.bootstrap})
    }
    help = (
        "For the parameters. A profile interval holds the values that fit nearly as well as the best. The "
        "bootstrap refits simulated returns."
    )
    widgets.choose("Intervals", *widgets.setting("bootstrap"), intervals, help=help)
    if settings.bootstrap:
        help = "The same seed gives the same intervals."
        widgets.number(
            "Seed", settings.seed, lambda seed: visit.change(seed=seed or 0), 0, 2**32, 1, help=help
        )
