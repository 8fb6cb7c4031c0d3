"""Describe your file: the one form that decides how an upload is read."""

from contextlib import nullcontext
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.common import quote, quoted
from core.reading.answers import MARKS
from core.reading.convert.layouts import LAYOUTS, grouped, layouts_for
from core.reading.decisions import CODES, Part
from core.reading.detect.proposal import Proposal
from core.reading.form import changes, choices, slots
from core.reading.form.choices import Pick
from core.reading.form.slots import Slot
from core.reading.questions import pair
from core.reading.roles import LABELS, Role
from core.sources.suggestions import worth_keeping

from .. import widgets
from ..escaping import control_name, escape
from ..state.uploaded_files import Upload
from ..state.visit import Visit
from . import edit_answers, file_format, pictures

_WIDTH, _WIDE = 196, 408  # of a control, and of one that takes two places
_FITS, _FITS_ABOVE = 19, 31  # characters in a control of one place, and in its label
_MOST_SUGGESTED = 6  # columns
_IN_PARTS = " For a date in parts, choose its year, month and day, or its year and day of the year."


def form(visit: Visit, upload: Upload) -> None:
    proposal = edit_answers.proposal_of(upload)
    with st.container(key="form", gap="xsmall"):
        if len(edit_answers.sheet_names(upload)) > 1:
            with _question("Which sheets?"):
                _sheets(visit, upload, proposal)
        if proposal:
            with _question("What is a row?"):
                _layout(visit, upload, proposal)
            _columns(visit, upload, proposal)
        with st.expander("More about the file", key=f"more-{visit.uploads}", on_change="rerun") as panel:
            if panel.open:
                if proposal:
                    with st.container(horizontal=True):
                        _controls(visit, upload, proposal, Part.MORE)
                file_format.more(visit, upload, proposal)


def label_picker(visit: Visit, upload: Upload, *, in_form: bool = False) -> None:
    """The columns to keep as labels. Outside the form it leaves out what looks like people's names."""
    proposal = upload.reader.proposal(upload.answers)
    options = changes.label_options(proposal, with_personal=in_form)
    if not options or (proposal.layout is grouped.LAYOUT and not in_form):
        return

    def store(chosen: tuple[str, ...]) -> None:
        edit_answers.revise(visit, upload, changes.with_labels, chosen)

    help = (
        "These are for filtering and comparing. Only the columns that you choose go into links, reports "
        "and saved files."
    )
    with _question("Any groups?") if in_form else st.container():
        widgets.pick(
            "Columns to keep",
            changes.labels_in_use(proposal),
            store,
            options,
            help=help,
            placeholder="Choose columns",
            width=_WIDE if in_form else "stretch",
        )
        worth = [name for name in worth_keeping(proposal.tables) if name in options][:_MOST_SUGGESTED]
        if worth and (in_form or visit.page == "overview"):
            keep = partial(store, (*changes.labels_in_use(proposal), *worth))
            widgets.button(control_name(f"Keep {quoted(worth)}"), keep, key="keep", icon=":material/add:")


def _question(text: str) -> DeltaGenerator:
    """A row of the form, with its question on the left. Its controls go in what this gives."""
    row = st.container(horizontal=True, gap="xsmall", key=f"question-{''.join(filter(str.isalpha, text))}")
    row.markdown(f"**{text}**", width=112)
    return row.container(horizontal=True, gap="small", width="stretch", vertical_alignment="bottom")


def _sheets(visit: Visit, upload: Upload, proposal: Proposal | None) -> None:
    sheets, marks = upload.reader.sheets(upload.answers), changes.marks(upload.answers, proposal)
    for sheet in sheets:
        store = partial(edit_answers.revise, visit, upload, changes.with_sheet, sheets, sheet.name)
        mark = marks.get(sheet.name, "unused" if proposal else None)
        label = control_name(f"{quote(sheet.name)} holds")
        widgets.choose(label, mark, store, MARKS, placeholder="Choose", width=_WIDTH, scope="sheet")


def _own_headers(visit: Visit, upload: Upload, proposal: Proposal) -> None:
    """Where one of several sheets lacks the header of a column in use, its own column for that."""
    stated = dict(upload.answers.over_saved().renamed)
    differing = [
        (part, name, own)
        for table in proposal.tables
        for part in table.sheet.parts
        for column, role in table.roles.items()
        if role != Role.IGNORE and column is not table.sheet.columns[-1]
        for name in table.pieces(column)
        if (own := table.sheet.headers[part.name].get(name, "")).casefold() != name.casefold()
        and (own or role not in LABELS or f"{part.name}: {name}" in stated)
    ]
    with _question("Where headers differ") if differing else nullcontext():
        for part, name, own in differing:
            store = partial(_store_pair, visit, upload, "renamed", f"{part.name}: {name}")
            options = {"": "No column"} | {column.name: column.name for column in part.columns}
            widgets.choose(control_name(f"{name}, in {part.name}"), own, store, options, width=_WIDTH)


def _layout(visit: Visit, upload: Upload, proposal: Proposal) -> None:
    def store(name: str) -> None:
        edit_answers.revise(visit, upload, changes.with_layout, name)

    layouts = LAYOUTS if len(edit_answers.sheet_names(upload)) > 1 else layouts_for(1)
    name = proposal.layout.name if proposal.layout else None
    with st.container(width=_WIDE, gap=None):
        options = {key: layout.row for key, layout in layouts.items()}
        widgets.choose("A row is", name, store, options, placeholder="Choose", label_visibility="collapsed")
        with st.popover("Pictures of all the layouts", type="tertiary", key=f"layouts-{name}"):
            pictures.gallery(layouts, store)
    if proposal.layout:
        st.html(pictures.picture(proposal.layout), width="content")


def _columns(visit: Visit, upload: Upload, proposal: Proposal) -> None:
    parts = {slots.part_of(proposal, slot) for slot in slots.slots(proposal)}
    parts |= {pick.part for pick in choices.picks(proposal, upload.answers)}
    if _needs_interval(proposal):
        parts.add(Part.WHEN)
    for part in Part:
        if part in parts and part != Part.MORE:
            with _question(part):
                _controls(visit, upload, proposal, part)
    _own_headers(visit, upload, proposal)
    for option, meanings in choices.codes(proposal, upload.answers).items():
        with _question(choices.CODE_TITLES[option]):
            for code, meaning in meanings.items():
                store = partial(_store_pair, visit, upload, option, code)
                label = control_name(f"Code {code}")
                widgets.choose(
                    label, meaning, store, CODES[option], placeholder="Choose", width=_WIDTH, scope=option
                )
    if proposal.layout:
        label_picker(visit, upload, in_form=True)


def _controls(visit: Visit, upload: Upload, proposal: Proposal, part: Part) -> None:
    for slot in slots.slots(proposal):
        if slots.part_of(proposal, slot) == part:
            _slot(visit, upload, proposal, slot)
    for pick in choices.picks(proposal, upload.answers):
        if pick.part == part:
            _pick(visit, upload, pick)
    if part == Part.WHEN:
        _typed_times(visit, upload, proposal)


def _slot(visit: Visit, upload: Upload, proposal: Proposal, slot: Slot) -> None:
    table = proposal.tables[slot.table]
    names, options = slots.shown(table, slot), {name: name for name in slots.offered(table)}

    def store(chosen: tuple[str, ...], way: Role | None = None) -> None:
        edit_answers.revise(visit, upload, changes.with_columns, slot, chosen, way)

    reason = escape(slots.reason(table, slot) + (_IN_PARTS if slot.is_date else ""))
    is_long = len(names) > 1 and sum(map(len, names)) + 5 * len(names) > _FITS
    style = {"help": reason, "width": _WIDE if is_long else _WIDTH, "scope": visit.uploads}
    nothing = slots.when_empty(proposal, slot)
    if slot.most == 1:
        name = names[0] if names else ""
        widgets.choose(
            slot.label, name, lambda new: store((new,) if new else ()), {"": nothing} | options, **style
        )
        return
    most = slot.most and max(slot.most, len(names))  # a mapping can name more
    widgets.pick(slot.label, names, store, options, placeholder=nothing, max_selections=most, **style)
    if slot.roles == slots.OUTCOME_SLOT.roles and names:
        way = changes.way_of(table)
        widgets.choose(
            "What it says",
            way,
            partial(store, tuple(names)),
            changes.WAYS,
            placeholder="Choose",
            width=_WIDTH,
        )


def _pick(visit: Visit, upload: Upload, pick: Pick) -> None:
    keys = {str(key): key for key in pick.options}  # None would be taken for no choice
    options = {str(key): words for key, words in pick.options.items()}
    value = next((text for text, key in keys.items() if key == pick.value), None)

    def store(text: str) -> None:
        edit_answers.change(visit, upload, **{pick.field: keys[text]})

    width = _WIDE if len(options.get(value or "", "")) > _FITS or len(pick.label) > _FITS_ABOVE else _WIDTH
    widgets.choose(pick.label, value, store, options, placeholder="Choose", width=width)


def _store_pair(visit: Visit, upload: Upload, option: str, code: str, meaning: str) -> None:
    edit_answers.add(visit, upload, {option: [pair(code, meaning)]})


def _needs_interval(proposal: Proposal) -> bool:
    table, is_dated = proposal.tables[0], bool(proposal.draft and proposal.draft.mapping.occasions)
    return bool(table.all(Role.HISTORY) or (table.all(Role.OCCASION) and not is_dated))


def _typed_times(visit: Visit, upload: Upload, proposal: Proposal) -> None:
    first, last, layout = proposal.tables[0], proposal.tables[-1], proposal.layout
    released = first.first(Role.RELEASE_DATE)
    needs_date = last.all(Role.RECAPTURE_DATE, Role.LOSS_A) and (not released or released.missing.any())
    if needs_date and layout and not layout.is_log and not last.all(Role.TIME):
        edit_answers.type_release_date(visit, upload)
    if _needs_interval(proposal):
        edit_answers.type_days(visit, upload, "Days between occasions", "interval")
    has_end = last.all(Role.TIME, Role.RECAPTURE_DATE) and not upload.answers.over_saved().trial_days
    if layout and Role.LOSS_A in layout.roles[0] and not has_end:
        edit_answers.type_days(visit, upload, "Or days that the trial lasted", "trial_days")
