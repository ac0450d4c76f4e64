"""What all views share. Only `screen` uses Streamlit."""

import os

# On matrices this small, further BLAS threads only spin, which doubles a view's processor time.
# NumPy reads this as it loads, so every page imports from here first.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Load `core` before any module inside it, or visitors to a cold server could deadlock.
# Only a plain `import pages.ui` waits for this to finish, so every page starts with one.
# The installed command passes here as `aginglab.pages.ui`, before it has put `core` on the path.
if __name__ == "pages.ui":
    import core  # noqa: F401
