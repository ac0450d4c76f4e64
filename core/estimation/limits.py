"""An estimate with its confidence limits."""

from dataclasses import dataclass

from scipy import special

from ..checks import fraction


@dataclass(frozen=True)
class Interval:
    """An estimate with its confidence limits. A value that the data do not reach is nan."""

    estimate: float
    lower: float
    upper: float


def normal_quantile(level: float) -> float:
    """The multiple of a standard error that gives a two-sided interval."""
    return float(special.ndtri((1 + fraction("level", level)) / 2))
