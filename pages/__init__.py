"""The app's pages, their views, and what those share."""

import os

# On matrices this small, further BLAS threads only spin, which doubles a view's processor time.
# NumPy reads this as it loads, and the app always gets here first.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
