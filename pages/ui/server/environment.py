"""A server's own settings."""

import os
from contextlib import suppress


def setting(name: str, default: float) -> float:
    """A number of 0 or more from the environment."""
    with suppress(KeyError, ValueError):
        if (value := float(os.environ[name])) >= 0:
            return value
    return default
