"""The yardstick for redrawing: a slider, and as many plain charts as the URL asks for."""

import altair as alt
import numpy as np
import pandas as pd
import streamlit as st

st.set_page_config(layout="wide")
st.title("Bare page")
shape = st.slider("shape", 0.2, 8.0, 1.5, 0.05)
t = np.linspace(0.01, 2, 90)
for index in range(int(st.query_params.get("charts", "1"))):
    frame = pd.DataFrame({"t": t, "y": np.exp(-(t**shape) * (index + 1))})
    st.altair_chart(alt.Chart(frame).mark_line().encode(x="t", y="y"), key=str(index))
