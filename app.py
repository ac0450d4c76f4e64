"""Aging Lab. Start it with `streamlit run app.py`."""

import pages.ui  # noqa: F401 (This waits until `core` has loaded.)
from pages.ui.screen.shell import run

run()
