"""The yardstick of benchmarks.sliders: a slider and one layered Altair chart."""

import altair as alt
import numpy as np
import pandas as pd
import streamlit as st

st.title("A bare page")
width = 20 + st.slider("Fewest returns", 0, 100)
days = np.arange(9) * width
base = alt.Chart(pd.DataFrame({"days": days, "kept": np.exp(-days / 900)})).encode(x="days", y="kept")
st.altair_chart(base.mark_line() + base.mark_circle())
