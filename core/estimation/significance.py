"""The result of a test."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Self

from scipy import special

from ..checks import fraction, whole


@dataclass(frozen=True)
class Significance:
    """The result of a test.

    Attributes
    ----------
    statistic, pvalue : float
    """

    statistic: float
    pvalue: float

    def agreed_with(self, others: Iterable[Self]) -> Self:
        """The weakest of them, such as over other readings of the same records."""
        return max([self, *others], key=lambda test: test.pvalue)

    def rejects(self, level: float = 0.95) -> bool:
        """Whether the p-value is under 1 - level."""
        return significant(self.pvalue, fraction("level", level))

    def among(self, tests: int) -> Self:
        """With Bonferroni's bound, as one of so many tests."""
        return replace(self, pvalue=min(self.pvalue * whole("tests", tests), 1.0))

    @staticmethod
    def normal(statistic: float) -> "Significance":
        """Two-sided, for a statistic that is standard normal under the null."""
        return Significance(statistic, float(2 * special.ndtr(-abs(statistic))))


@dataclass(frozen=True)
class ChiSquare(Significance):
    """A test whose statistic is chi-square under the null, with its degrees of `.freedom`."""

    freedom: int

    @classmethod
    def of(cls, statistic: float, freedom: int) -> "ChiSquare":
        statistic = max(float(statistic), 0.0)
        return cls(statistic, float(special.chdtrc(freedom, statistic)), freedom)


@dataclass(frozen=True)
class Trend:
    """A statistic that is positive for a rise, with the p-values for a rise and for a fall."""

    statistic: float
    rise: float
    fall: float

    @classmethod
    def normal(cls, statistic: float) -> "Trend":
        return cls(statistic, float(special.ndtr(-statistic)), float(special.ndtr(statistic)))

    def toward(self, rising: bool) -> Significance:
        return Significance(self.statistic, self.rise if rising else self.fall)


def holm(tests: Mapping[str, Significance], tried: int = 0) -> dict[str, Significance]:
    """With Holm's (1979) correction, the clearest first. `tried` counts those not shown too."""
    adjusted, least = {}, 0.0
    for place, name in enumerate(
        sorted(tests, key=lambda n: (tests[n].pvalue, -tests[n].statistic))
    ):
        least = max(least, tests[name].among(max(tried, len(tests)) - place).pvalue)
        adjusted[name] = replace(tests[name], pvalue=least)
    return adjusted


def significant(pvalue: float, level: float = 0.95) -> bool:
    """Strictly under 1 - level, whatever the rounding: an exact p-value can fall right on it."""
    return pvalue < (1 - level) * (1 - 1e-9)
