"""The controls for the likelihood's labels, and for the fish whose curve is shown."""

from contextlib import suppress
from functools import partial

import streamlit as st

from core.common import Refusal, plain, quoted
from core.likelihood.model.design import Covariate, Factor
from core.settings import COHORTS
from core.sources.suggestions import suggested_labels
from core.table.labels import number_of
from core.views.text.label_wording import amount
from core.views.text.wording import title_of

from .. import widgets
from ..escaping import control_name, escape
from ..state.visit import Visit
from ..upload import edit_answers
from . import selection

_ACTS_ON = {"all": "All the loss", "immediate": "The immediate loss only", "rate": "The shedding rate only"}


def labels(visit: Visit) -> None:
    values, settings = selection.label_values(visit), visit.settings
    options = {name: title_of(name) for name, distinct in values.items() if len(distinct) > 1}
    numeric = {name: options[name] for name in options if _is_numeric(values[name])}
    if not (options or settings.labels):
        return

    def with_chosen(offered: dict[str, str], chosen: tuple[str, ...]) -> dict[str, str]:
        """A link can name a label that is not on offer, and the user must be able to take it off."""
        return offered | {name: title_of(name) for name in chosen}

    def adjust(chosen: tuple[str, ...]) -> None:
        by = tuple(name for name in visit.settings.by if name not in chosen)  # it cannot be both
        visit.change(adjust=chosen, by=by, cut=selection.with_first_cuts(visit, chosen))

    help = "Each value gets a loss ratio against the first, with the other covariates held the same."
    widgets.pick(
        "Adjust for",
        settings.adjust,
        adjust,
        with_chosen(options, settings.adjust),
        help=help,
        placeholder="Nothing",
    )
    for name in settings.adjust:
        if name not in settings.by:
            selection.classes(visit, name)
    if numeric := with_chosen(numeric, settings.trend):
        help = "The loss is multiplied by the same ratio for each unit of a number, such as length or year."
        widgets.pick("Trend with", *widgets.setting("trend"), numeric, help=help, placeholder="Nothing")
    if (settings.adjust or settings.trend) and (visit.analysis.has_times or settings.acts_on != "all"):
        widgets.choose("These act on", *widgets.setting("acts_on"), _ACTS_ON)
    varying = {"": "Nothing", **options, COHORTS: options.get(COHORTS, "The cohorts")}
    if settings.vary and settings.vary not in varying:
        varying[settings.vary] = title_of(settings.vary)
    widgets.choose(
        "Allow for variation between",
        settings.vary or "",
        lambda name: visit.change(vary=name or None),
        varying,
        help="Taggers, cruises, years and tanks differ. An interval that ignores this is too narrow.",
    )
    if settings.vary in dict(settings.cut) and settings.vary not in (*settings.by, *settings.adjust):
        selection.classes(visit, settings.vary or "")


def _is_numeric(values: list[str]) -> bool:
    some = values[:: len(values) // 50 + 1]
    return sum(number_of(value) is not None for value in some) >= max(2, len(some) / 2)


def fish(visit: Visit) -> None:
    """The value of each label that the curve is for."""
    try:
        design = visit.analysis.fit().model.design
    except Refusal:
        return
    valid = {}
    for label, value in visit.settings.at:
        with suppress(Refusal):  # the label, or the value, has left the fit
            design.covariate_values({label: value})
            valid[label] = value
    if len(valid) < len(visit.settings.at):
        visit.change(at=tuple(valid.items()))
    chosen = design.chosen(valid)

    def store(covariate: Covariate, value: str | float | None) -> None:
        after = {other.label: text for other, text in chosen.items() if other is not covariate}
        if value is not None:
            after[covariate.label] = value if isinstance(value, str) else plain(value)
        visit.change(at=tuple(after.items()))

    for covariate in design.covariates:
        label, save = control_name(f"{title_of(covariate.label)} of the curve"), partial(store, covariate)
        if isinstance(covariate, Factor):
            widgets.choose(
                label, chosen.get(covariate, covariate.levels[0]), save, {x: x for x in covariate.levels}
            )
        else:
            number = number_of(chosen.get(covariate) or amount(covariate.centre, covariate))
            widgets.number(
                label, number, save, -1e15, 1e15, covariate.step, format="%g", help="Empty it for the mean."
            )


def suggestions(visit: Visit) -> None:
    """Columns of an upload, such as the tagger, that the checklist could test."""
    upload = visit.upload
    if upload is None or visit.attempt or visit.settings.vary:
        return
    if names := suggested_labels(upload.reader.proposal(upload.answers).tables):
        st.info(
            escape(
                f"Your file also has {quoted(names)}. If tags are lost more with some values than with "
                "others, the intervals are too narrow. Keep a column, and the checklist tests it."
            )
        )
        with st.container(horizontal=True):
            for name in names:
                keep = partial(edit_answers.add, visit, upload, {"label": [name]})
                widgets.button(control_name(f"Keep {quoted([name])}"), keep)
