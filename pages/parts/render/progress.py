"""A progress bar that shows only once the work has proved long."""

import time
from collections.abc import Callable

import streamlit as st

_PATIENCE = 0.7  # seconds


class Bar:
    """`meanwhile` can be set to something to draw, once, when the bar next shows."""

    def __init__(self) -> None:
        self._place, self._start = st.empty(), time.monotonic()
        self.meanwhile: Callable[[], None] | None = None

    def __call__(self, share: float, step: str) -> None:
        if time.monotonic() - self._start > _PATIENCE:
            self._place.progress(min(share, 1.0), f"{step}…")
            draw, self.meanwhile = self.meanwhile, None
            if draw:
                draw()

    def clear(self) -> None:
        self._place.empty()
