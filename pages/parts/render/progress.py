"""A progress bar that shows only once the work has proved long."""

import time

import streamlit as st

_PATIENCE = 0.7  # seconds


class Bar:
    def __init__(self) -> None:
        self._place, self._start = st.empty(), time.monotonic()

    def __call__(self, share: float, step: str) -> None:
        if time.monotonic() - self._start > _PATIENCE:
            self._place.progress(min(share, 1.0), f"{step}…")

    def clear(self) -> None:
        self._place.empty()
