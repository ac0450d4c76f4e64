"""Counts of failures, each over a time of exposure. When they came is not known."""

from typing import NamedTuple

from ..checks import FloatArray


class Exposures(NamedTuple):
    """A row for each machine, site or period."""

    failures: FloatArray
    time: FloatArray
