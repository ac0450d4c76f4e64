"""An estimate with its confidence limits."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from ..checks import fraction


@dataclass(frozen=True)
class Interval:
    """An estimate with its confidence limits. A value that the data do not reach is nan."""

    estimate: float
    lower: float
    upper: float

    def spanning(self, others: Iterable["Interval"]) -> Self:
        """The same estimate, with limits that hold the others' too."""
        every: list[Interval] = [self, *others]
        lowers, uppers = np.array([(each.lower, each.upper) for each in every]).T
        return replace(self, lower=float(lowers.min()), upper=float(uppers.max()))


@dataclass(frozen=True)
class Ratio(Interval):
    """One quantity over another. A limit that the data leave open is 0 or infinite."""

    level: float = 0.95

    @property
    def slight(self) -> bool:
        """Whether the limits lie within 0.8 to 1.25, the usual margin for calling two things
        equivalent."""
        return self.lower >= 0.8 and self.upper <= 1.25

    def inverted(self) -> "Ratio":
        with np.errstate(divide="ignore"):
            estimate, lower, upper = np.divide(1, [self.estimate, self.upper, self.lower]).tolist()
        return Ratio(estimate, lower, upper, self.level)


def normal_quantile(level: float) -> float:
    """The multiple of a standard error that gives a two-sided interval."""
    return float(special.ndtri((1 + fraction("level", level)) / 2))
