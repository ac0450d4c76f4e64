"""The result of a test."""

from dataclasses import dataclass

from scipy import special


@dataclass(frozen=True)
class Significance:
    statistic: float
    pvalue: float

    @staticmethod
    def normal(statistic: float) -> "Significance":
        """Two-sided, for a statistic that is standard normal under the null."""
        return Significance(statistic, float(2 * special.ndtr(-abs(statistic))))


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


def significant(pvalue: float, level: float = 0.95) -> bool:
    """Strictly under 1 - level, whatever the rounding: an exact p-value can fall right on it."""
    return pvalue < (1 - level) * (1 - 1e-9)
