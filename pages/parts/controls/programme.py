"""What the user says of their programme: the fates, the rewards, its end, and shedding from elsewhere."""

from datetime import date
from functools import partial

import numpy as np
import streamlit as st

from core.common import comma_joined, quoted
from core.corrections.exploitation.cautions import column_guesses, unused_columns
from core.corrections.label_kinds import is_of_release
from core.corrections.mortality.checks import seem_removed
from core.corrections.programme import has_releases, last_date
from core.reading.detect.evidence.draft_table import DraftTable
from core.reading.form import changes
from core.settings import LabelValues, Settings
from core.sources.fate_and_reward import MOST_VALUES, ColumnGuess
from core.table.calendar import RECOVERY_YEAR, RELEASE_YEAR, RELEASED, as_date, date_label
from core.views.text.wording import title_of

from .. import widgets
from ..escaping import control_name
from ..state.visit import Visit
from ..upload import edit_answers
from .selection import classes, label_values, with_first_cuts


def fill_in_guesses(visit: Visit, *, is_new: bool) -> None:
    """Each column's guess is made once, so that the user can undo it.

    Unless the settings are new, they came with a link or a saved analysis, and stand as they were made.
    """
    found: dict[str, ColumnGuess] = {
        purpose: guess
        for purpose, guess in column_guesses(visit.analysis).items()
        if guess.values and (purpose == "harvested" or guess.label in _reward_labels(visit))
    }
    columns = {purpose: guess.label for purpose, guess in found.items()}
    if visit.settings.correct == "mortality" and (visit.settings.harvested or "harvested" in found):
        columns["tags_removed"] = "whether tags are removed"
    for purpose in visit.not_yet_guessed(columns, is_new=is_new):
        if not getattr(visit.settings, purpose):
            visit.change(
                **{purpose: tuple(found[purpose]) if purpose in found else seem_removed(visit.analysis)}
            )


def facts(visit: Visit) -> None:
    """A control for the reward is folded away unless some column seems to give one."""
    _harvested(visit)
    if "full_reporting" in column_guesses(visit.analysis):
        _reward(visit)
    elif _with_few_values(visit, _reward_labels(visit)) or visit.settings.full_reporting:
        with st.expander("Reward tags"):
            _reward(visit)
    _study_end(visit)


def keep_button(visit: Visit) -> None:
    """Keeps the columns for the fate and the reward that the upload has and its table lacks."""
    names = [column.guess.label for column in unused_columns(visit.analysis) if not column.is_kept]
    if names and (upload := visit.upload):
        proposal = upload.reader.proposal(upload.answers)
        options = changes.label_options(proposal, with_personal=False)
        keys = [
            next((key for table in proposal.tables if (key := _key(table, name)) in options), None)
            for name in names
        ]
        if chosen := list(filter(None, keys)):
            keep = partial(
                edit_answers.revise,
                visit,
                upload,
                changes.with_labels,
                (*changes.labels_in_use(proposal), *chosen),
            )
            widgets.button(control_name(f"Use {quoted(chosen)}"), keep, key="use-columns", type="primary")


def _key(table: DraftTable, name: str) -> str | None:
    column = table.sheet.column(name)
    return table.key(column) if column else None


def per(visit: Visit, *, only_places: bool = False) -> None:
    """With `only_places`, just the labels that are known at release and are no date."""
    analysis, values = visit.analysis, label_values(visit)
    options = {
        name: title_of(name)
        for name, distinct in values.items()
        if len(distinct) > 1 and date_label(name) != RECOVERY_YEAR and name not in visit.settings.by
        if not is_of_release(analysis, name)
        or (has_releases(analysis) and (name != RELEASE_YEAR or _is_dated(visit)))
    }
    if only_places:
        options = {
            name: title
            for name, title in options.items()
            if is_of_release(analysis, name) and not date_label(name)
        }
    options |= {name: title_of(name) for name in visit.settings.per}
    if options:

        def store(chosen: tuple[str, ...]) -> None:
            visit.change(per=chosen, cut=with_first_cuts(visit, chosen))

        help = "A rate for each value, from one shedding fit. To list another, add it to the columns to keep."
        widgets.pick("Report by", visit.settings.per, store, options, placeholder="Nothing", help=help)
    for name in visit.settings.per:
        if name in dict(visit.settings.cut) and name not in (*visit.settings.by, *visit.settings.labels):
            classes(visit, name)


def _harvested(visit: Visit) -> None:
    guess = column_guesses(visit.analysis).get("harvested")
    names = [*([guess.label] if guess else []), *visit.dataset.returns.return_labels]
    help = "The returns that were kept. The others count as caught and let go."
    _values_of_one_label(visit, "Harvested", "harvested", names, placeholder="Every return", help=help)


def _reward(visit: Visit) -> None:
    guess = column_guesses(visit.analysis).get("full_reporting")
    names = sorted(_reward_labels(visit), key=lambda name: not guess or name != guess.label)
    help = "Tags whose reward is so high that all are reported. They give the reporting rate of the others."
    _values_of_one_label(visit, "High-reward tags", "full_reporting", names, placeholder="None", help=help)


def _with_few_values(visit: Visit, names: list[str]) -> list[str]:
    values = label_values(visit)
    return [name for name in names if 1 < len(values[name]) <= MOST_VALUES and not date_label(name)]


def _reward_labels(visit: Visit) -> list[str]:
    return visit.dataset.returns.release_labels if has_releases(visit.analysis) else []


def _values_of_one_label(visit: Visit, title: str, setting: str, names: list[str], **style: str) -> None:
    """One list of the values of these labels. A value of another label replaces those chosen before."""
    now: LabelValues | None = getattr(visit.settings, setting)
    pairs = [(name, value) for name in _with_few_values(visit, names) for value in label_values(visit)[name]]
    chosen = [(now[0], value) for value in now[1]] if now else []
    by_key = {repr(pair): pair for pair in [*pairs, *chosen]}

    def store(keys: tuple[str, ...]) -> None:
        label = by_key[keys[-1]][0] if keys else None
        own = tuple(value for name, value in map(by_key.__getitem__, keys) if name == label)
        visit.change(**{setting: (label, own) if keys else None})

    if by_key:
        options = {key: f"{title_of(name)}: {value}" for key, (name, value) in by_key.items()}
        widgets.pick(title, [repr(pair) for pair in chosen], store, options, **style)


def _is_dated(visit: Visit) -> bool:
    calendar = visit.dataset.calendar
    return bool(calendar and np.isfinite(calendar.summed.releases.numbers[RELEASED]).any())


def _study_end(visit: Visit) -> None:
    if not (calendar := visit.dataset.calendar) or not (_is_dated(visit) or visit.settings.study_end):
        return
    last = as_date(last_date(calendar))

    def store(day: date | None) -> None:
        visit.change(study_end=None if day == last else day)

    shown = visit.settings.study_end or last
    help = "The last day on which a return could reach the file. It starts as the file's last date."
    st.date_input(
        "The study's end",
        None,
        min(shown, date(1800, 1, 1)),
        max(shown, last, date(2200, 1, 1)),
        format="YYYY-MM-DD",
        help=help,
        **widgets.bound("study's end", shown, store),
    )


def shedding(visit: Visit) -> None:
    """Typed, or copied from a pinned fit so that a link holds it too."""
    settings = visit.settings
    pinned = {
        comma_joined(f"Fit {number}: {pin.data}", whose): ((k, rate), (k_se, rate_se))
        for number, pin in enumerate(visit.pins, 1)
        for whose, k, rate, k_se, rate_se in pin.shedding
    }
    if pinned:
        now = next(
            (name for name, pair in pinned.items() if pair == (settings.shedding, settings.shedding_se)), None
        )

        def copy(name: str | None) -> None:
            values, errors = pinned.get(name or "", (None, Settings.shedding_se))
            visit.change(shedding=values, shedding_se=errors)

        help = "Its immediate loss and constant rate, with their errors."
        options = {name: name for name in pinned}
        widgets.choose("Shedding of a pinned fit", now, copy, options, placeholder="Choose", help=help)
    is_pinned = (settings.shedding, settings.shedding_se) in pinned.values()
    help = "From another study. To use one of your own, pin its fit on Model fit, and choose it here."
    _part_of_pair(visit, "Immediate loss, Type I (%)", "shedding", 0, help, is_pinned=is_pinned)
    _part_of_pair(visit, "Shedding rate, Type II (per year)", "shedding", 1, is_pinned=is_pinned)
    if settings.shedding:
        _part_of_pair(visit, "Immediate loss's standard error (%)", "shedding_se", 0)
        _part_of_pair(visit, "Shedding rate's standard error", "shedding_se", 1)
        if not visit.dataset.returns.has_single_tags_only:
            own = partial(visit.change, shedding=None, shedding_se=Settings.shedding_se)
            widgets.button("Use the fit of these data", own)


def _part_of_pair(
    visit: Visit, title: str, setting: str, place: int, help: str | None = None, *, is_pinned: bool = False
) -> None:
    """The share, in per cent, or the rate. Emptying the last box that has a value unsets the pair."""
    pair, size = getattr(visit.settings, setting), (100, 1)[place]

    def store(number: float | None) -> None:
        new = list(getattr(visit.settings, setting) or (0.0, 0.0))
        if is_pinned:  # its errors are not those of the new value
            visit.change(shedding_se=Settings.shedding_se)
        new[place] = round((number or 0.0) / size, 8)
        visit.change(
            **{setting: tuple(new) if any(new) or number is not None else getattr(Settings, setting)}
        )

    shown = None if pair is None else round(pair[place] * size, 6)
    widgets.number(title, shown, store, 0.0, (99.0, 100.0)[place], (1.0, 0.01)[place], format="%g", help=help)
