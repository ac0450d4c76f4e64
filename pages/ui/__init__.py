"""What all views share. Only `screen` uses Streamlit."""

import os

# On matrices this small, further BLAS threads only spin, which doubles a view's processor time.
# NumPy reads this as it loads, so every page imports from here first.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Before any module inside it, or visitors to a cold server could deadlock as they load it.
import core  # noqa: F401
