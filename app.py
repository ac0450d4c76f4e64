"""Aging Lab. Start it with `streamlit run app.py`."""

from pages.ui.screen.shell import run

run()
