"""Pinning fits, and the pinned ones side by side.

A data set's setting `pin` says which of its fits are pinned, so links, saved analyses and reports have them.
`Visit.pins` has their results, for every data set, and keeps them while other data are in view.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from core.settings import Settings
from core.views.fit.models import side_by_side, with_each_term
from core.views.fit.pins import MOST_PINS, Pin, as_pinned, data_name, option_of, pin

from .. import widgets
from ..render.blocks import draw
from ..render.progress import Bar
from ..state.visit import Visit


def buttons(visit: Visit) -> None:
    this, others = as_pinned(visit.settings), with_each_term(visit.analysis)
    room = MOST_PINS - len({*_of_other_data(visit), *map(option_of, visit.settings.pin)})
    help = "Keeps it in a table of models, further down, while you change the model or the data."
    pin_this = partial(_add, visit, [this])
    widgets.button("Pin this fit", pin_this, icon=":material/keep:", help=help, disabled=room < 1)
    if others:
        help = "Pins this fit, and the same with each kept column added in turn."
        pin_all = partial(_add, visit, [this, *others][:room])
        widgets.button("Try each column", pin_all, icon=":material/table_rows:", help=help, disabled=room < 2)
    if count := MOST_PINS - room:
        st.caption(f"Pinned: {count}. See Models, further down." + " Unpin some to add more." * (room < 2))


def _of_other_data(visit: Visit) -> list[int]:
    return [place for place, pinned in enumerate(visit.pins) if pinned.source[:1] != [visit.key]]


def _add(visit: Visit, fits: Sequence[Settings]) -> None:
    visit.change(pin=tuple(dict.fromkeys([*visit.settings.pin, *fits])))


def _unpin(visit: Visit, pins: Sequence[Pin]) -> None:
    visit.pins[:] = [pinned for pinned in visit.pins if pinned not in pins]
    for pinned in pins:
        if pinned.source and (of_data := visit.settings_of.get(pinned.source[0])):
            of_data.unpin(pinned.option)
    visit.change()


def _bring_up_to_date(visit: Visit) -> None:
    """Fit what the settings pin and has no result yet, or has one from an earlier reading of the file."""
    source = [visit.key, visit.dataset.name, visit.dataset.returns.digest]
    wanted = {option_of(settings): settings for settings in visit.settings.pin[:MOST_PINS]}

    def is_outdated(pinned: Pin) -> bool:
        if pinned.source[:1] == source[:1]:
            return pinned.source != source or pinned.option not in wanted
        return pinned.source[1:2] == source[1:2] and pinned.option in wanted  # of the file before its mending

    visit.pins[:] = [pinned for pinned in visit.pins if not is_outdated(pinned)]
    done = {pinned.option for pinned in visit.pins if pinned.source == source}
    bar = Bar()
    for place, (option, settings) in enumerate(wanted.items()):
        if option not in done:
            bar(place / len(wanted), "Fitting the pinned models")
            visit.pins.append(replace(pin(visit.analysis.anew(settings)), source=source))
    bar.clear()


def pinned(visit: Visit) -> None:
    _bring_up_to_date(visit)
    if not visit.pins:
        return
    with st.container(border=True):
        draw(side_by_side(visit.pins, data_name(visit.analysis)), "pins")
        with st.container(horizontal=True):
            for number, one in enumerate(visit.pins, 1):
                widgets.button(f"Unpin fit {number}", partial(_unpin, visit, [one]))
            if visit.pins[1:]:
                widgets.button("Unpin all", partial(_unpin, visit, list(visit.pins)))
