"""Aging Lab. Start it with `streamlit run app.py`."""

from pages.ui.shell import run

run()
