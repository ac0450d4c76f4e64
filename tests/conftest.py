import gc
import os
from functools import cache

import pytest
from hypothesis import HealthCheck, settings

# The matrices here are small, and parallel test workers would fight over BLAS threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# No test may hang on the machine's speed. Those of the deadline set their own.
os.environ.setdefault("AGINGLAB_VIEW_SECONDS", "120")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """The app collects garbage whenever it releases an upload. This spares it the libraries."""
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def _one_search_for_components():
    """Each AppTest would otherwise read every installed package's metadata again."""
    from streamlit.components.v2 import manifest_scanner

    manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)
