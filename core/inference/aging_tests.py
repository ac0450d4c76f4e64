"""Tests for aging. A rejection is evidence of a trend, not proof of membership in a class."""

from dataclasses import dataclass

import numpy as np
from scipy import special, stats

from ..checks import FloatArray, InputError, random_generator
from ..numerics.logs import quiet
from ..samples.sample import Sample, require_sample
from .weibull_score import weibull_score_test

ALTERNATIVES = ("IFR", "DFR", "IFRR", "DFRR", "bathtub", "hump")


@dataclass(frozen=True)
class Significance:
    statistic: float
    pvalue: float


@quiet
def aging_test(sample: Sample, alternative: str, *, seed: int = 0) -> Significance:
    """A one-sided test, with censoring, delayed entry and counts.

    "IFR" and "DFR" test the exponential against a rising or a falling hazard, by total time on
    test (Barlow and Proschan, 1969). "IFRR" and "DFRR" test the Weibull, which is the boundary of
    both classes, by a score test that is calibrated by simulation up to 600 units. In each pair
    the statistic is the same, about standard normal, and positive for the first.

    "bathtub" and "hump" test a monotone hazard against one that turns: the earlier and the later
    failures must each show their trend. The statistic is the weaker of the two.

    >>> from ..reading.datasets import load_dataset
    >>> aging_test(load_dataset("glass_fiber").pooled(), "IFR").pvalue < 1e-6
    True
    """
    if alternative not in ALTERNATIVES:
        raise InputError(
            f"alternative must be one of {', '.join(ALTERNATIVES)}, not {alternative!r}."
        )
    require_sample(sample)
    generator, method = random_generator(seed), f"The {alternative} test"
    if alternative in ("IFRR", "DFRR"):
        return _relative_tests(sample, generator, method)[alternative == "DFRR"]
    if alternative in ("IFR", "DFR"):
        sample.require_failures(2, method)
        statistic, rising, falling = _Clock(sample).trend(0, sample.failures)
        return Significance(statistic, rising if alternative == "IFR" else falling)
    sample.require_failures(8, method)
    return _turning_test(sample, 1 if alternative == "bathtub" else -1)


@quiet
def relative_aging_tests(sample: Sample, *, seed: int = 0) -> tuple[Significance, Significance]:
    """The IFRR and the DFRR test, from one simulation."""
    return _relative_tests(sample, random_generator(seed), "The test of relative aging")


def _relative_tests(
    sample: Sample, generator: np.random.Generator, method: str
) -> tuple[Significance, Significance]:
    sample.require_failures(5, method)
    sample.require_log_time(method)
    if np.count_nonzero(sample.table.failures) < 3:
        raise InputError(f"{method} needs failures at three or more different times.")
    statistic, rising, falling = weibull_score_test(sample, generator)
    return Significance(statistic, rising), Significance(statistic, falling)


class _Clock:
    """Total time on test at each failure. Under a constant hazard its steps are exponential.

    Tied failures share the step before them equally, so that rounding does not look like aging.
    """

    def __init__(self, sample: Sample) -> None:
        table = sample.table
        failed = table.failures > 0
        self.ranks = np.append(0, np.cumsum(table.failures[failed]))
        self.readings = np.append(0, table.exposure(table.time[failed]))
        if self.readings[-1] <= 0:
            raise InputError("A test for aging needs a failure after time 0.")

    def trend(self, first: int, last: int) -> tuple[float, float, float]:
        """Between two failures, by rank: the statistic, and the p-values for a rise and a fall."""
        ranks = np.unique(np.clip(self.ranks, first, last))
        readings: FloatArray = np.interp(ranks, self.ranks, self.readings)
        if readings[-1] == readings[0]:
            return 0.0, 1.0, 1.0
        # The sum of the inner readings, scaled to end at 1, is a sum of uniforms under the null.
        total = float(np.trapezoid((readings - readings[0]) / (readings[-1] - readings[0]), ranks))
        total, count = total - 0.5, last - first - 1
        statistic = (total - count / 2) / np.sqrt(count / 12)
        if count > 60:
            return float(statistic), float(special.ndtr(-statistic)), float(special.ndtr(statistic))
        null = stats.irwinhall(count)
        return float(statistic), float(null.cdf(count - total)), float(null.cdf(total))


def _turning_test(sample: Sample, late_direction: int) -> Significance:
    """Try the turn at each quartile of the failures, with Bonferroni's bound."""
    clock, count, results = _Clock(sample), sample.failures, []
    for turn in (count // 4, count // 2, count - count // 4):
        early, late = clock.trend(0, turn), clock.trend(turn, count)
        pvalue = max(early[2], late[1]) if late_direction > 0 else max(early[1], late[2])
        results.append((pvalue, min(-late_direction * early[0], late_direction * late[0])))
    pvalue, statistic = min(results)
    return Significance(statistic, min(3 * pvalue, 1.0))
