"""Rows of a visitor's own file, as a table that scrolls."""

import pandas as pd
import streamlit as st

_MOST_ROWS = 1000


def listed(frame: pd.DataFrame, noun: str) -> None:
    height = min(35 * len(frame) + 38, 285)
    st.dataframe(
        frame.head(_MOST_ROWS), hide_index=True, column_config={"Row": {"width": "small"}}, height=height
    )
    if len(frame) > _MOST_ROWS:
        st.caption(f"The first {_MOST_ROWS:,} of {len(frame):,} {noun}. Every row, on Start, has them all.")
