"""Studies of accuracy and speed. Run each as `python -m benchmarks.<name>`."""

import os

# As in the app. One process for each core is faster than threads inside these small products.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
