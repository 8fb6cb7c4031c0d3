"""Pinning fits, and the pinned ones side by side."""

from contextlib import suppress
from functools import partial

import streamlit as st

from core.common import Refusal
from core.views.fit.pins import MOST_PINS, pin, side_by_side

from .. import widgets
from ..render.blocks import draw
from ..state.visit import Visit


def pin_button(visit: Visit) -> None:
    def store() -> None:
        with suppress(Refusal):  # the page says why there is no fit
            if (new_pin := pin(visit.analysis)) not in visit.pins:
                visit.pins.append(new_pin)

    help = (
        f"Keeps this fit, to compare with others after you change the data or the model. Up to {MOST_PINS}."
    )
    widgets.button(
        "Pin this fit", store, icon=":material/keep:", help=help, disabled=len(visit.pins) >= MOST_PINS
    )
    if visit.pins:
        st.caption(f"Pinned: {len(visit.pins)}. They are side by side further down.")


def pinned(visit: Visit) -> None:
    if not visit.pins:
        return
    with st.container(border=True):
        draw(side_by_side(visit.pins), "pins")
        with st.container(horizontal=True):
            for place in range(len(visit.pins)):
                widgets.button(f"Unpin fit {place + 1}", partial(visit.pins.pop, place))
