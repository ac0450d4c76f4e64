"""Tests for aging. A rejection is evidence of a trend, not proof of membership in a class."""

import numpy as np

from ...caching import cached_property
from ...checks import CannotTell, InputError, random_generator
from ...estimation.batches import batch_scatter, with_batches_aligned
from ...estimation.significance import Significance, Trend
from ...numerics.logs import quiet
from ...samples.identify import require_shape
from ...samples.sample import Sample, require_sample
from ..rounding import agreed, as_recorded
from .interval_tests import IntervalTests
from .time_on_test import TotalTimeOnTest
from .weibull_score import weibull_score_test

ALTERNATIVES = ("IFR", "DFR", "IFRR", "DFRR", "bathtub", "hump")
_HALVINGS = 7  # A turn is sought as near to either end as 1 / 2**7 of the failures,
_LEAST_BESIDE_TURN = 6  # while that leaves this many.
_BINNED_HALVINGS = 4


def aging_test(sample: Sample, alternative: str, *, seed: int = 0) -> Significance:
    """A one-sided test, with censoring, intervals, delayed entry and counts.

    "IFR" and "DFR" test the exponential against a rising or a falling hazard, by total time on
    test (Barlow and Proschan, 1969). "IFRR" and "DFRR" test the Weibull, which is the boundary of
    both classes, by a score test that is calibrated by simulation up to 600 units. In each pair
    the statistic is the same, about standard normal, and positive for the first.

    "bathtub" and "hump" test a monotone hazard against one that turns: the earlier and the later
    failures must each show their trend. The statistic is the weaker of the two.

    With intervals, each is a likelihood ratio test in the same direction. So it is when most
    failures tie on a grid, as whole cycles do; then the p-value holds however they were rounded.

    Pooling unlike batches can mimic every alternative but "IFR". So if the sample has batches that
    may differ, the p-value also holds within them.

    Parameters
    ----------
    sample : Sample
        The lives observed.
    alternative : str
        "IFR", "DFR", "IFRR", "DFRR", "bathtub" or "hump".
    seed : int
        Of the random draws.

    Returns
    -------
    Significance

    Examples
    --------
    >>> from ...reading.preloaded import load_dataset
    >>> aging_test(load_dataset("glass_fiber").pooled(), "IFR").pvalue < 1e-6
    True
    """
    if alternative not in ALTERNATIVES:
        raise InputError(
            f"alternative must be one of {', '.join(ALTERNATIVES)}, not {alternative!r}."
        )
    readings = as_recorded(require_sample(sample))
    if alternative != "IFR" and sample.batch_rows and batch_scatter(sample).may_differ:
        readings += [with_batches_aligned(each) for each in readings]
    return agreed(AgingTests(each, seed).run(alternative) for each in readings)


class AgingTests:
    """The six tests on one sample. Each opposed pair shares its work."""

    def __init__(self, sample: Sample, seed: int) -> None:
        self.sample, self.generator = sample, random_generator(seed)

    @quiet
    def run(self, alternative: str) -> Significance:
        if alternative in ("IFR", "DFR"):
            self._require("The test for a trend", failures=2, looks=2)
            return self._trend.toward(rising=alternative == "IFR")
        if alternative in ("IFRR", "DFRR"):
            self._require("The test of relative aging", failures=5, looks=3)
            return self._bend.toward(rising=alternative == "IFRR")
        self._require("The test for a turn", failures=8, looks=3)
        return self._turn(ends_rising=alternative == "bathtub")

    def _require(self, method: str, failures: int, looks: int) -> None:
        self.sample.require_failures(failures, method)
        if not self.sample.exact:
            self.sample.require_log_time(method)
            require_shape(self.sample, method, looks)

    @cached_property
    def _intervals(self) -> IntervalTests:
        return IntervalTests(self.sample)

    @cached_property
    def _trend(self) -> Trend:
        if self.sample.exact:
            return TotalTimeOnTest(self.sample).overall()
        return Trend.normal(self._intervals.trend())

    @cached_property
    def _bend(self) -> Trend:
        if not self.sample.exact:
            return Trend.normal(self._intervals.bend())
        method = "The test of relative aging"
        self.sample.require_log_time(method)
        if np.count_nonzero(self.sample.table.failures) < 3:
            raise CannotTell(f"{method} needs failures at three or more different times.")
        return Trend(*weibull_score_test(self.sample, self.generator))

    @cached_property
    def _either_side(self) -> list[tuple[Trend, Trend]]:
        """The trends before and after each place at which a turn is sought."""
        count = self.sample.failures
        # Nearer the ends, too few bins of intervals would lie beyond the turn to show a trend.
        halvings = (
            _BINNED_HALVINGS if not self.sample.exact and self._intervals.binned else _HALVINGS
        )
        beside = [count >> halving for halving in range(1, halvings + 1)]
        beside = beside[:2] + [each for each in beside[2:] if each >= _LEAST_BESIDE_TURN]
        ranks = sorted({*beside, *(count - each for each in beside[1:])})
        if self.sample.exact:
            clock = TotalTimeOnTest(self.sample)
            return [(clock.trend(0, rank), clock.to_the_end(rank)) for rank in ranks]
        table = self.sample.seen
        ages = np.unique(table.time[np.searchsorted(np.cumsum(table.failures), ranks)])
        trends = map(self._intervals.turn, ages)
        return [(Trend.normal(before), Trend.normal(after)) for before, after in trends]

    def _turn(self, ends_rising: bool) -> Significance:
        """The best of the places, with Bonferroni's bound."""
        sign = 1 if ends_rising else -1
        pvalue, statistic = min(
            (
                max(early.toward(not ends_rising).pvalue, late.toward(ends_rising).pvalue),
                min(-sign * early.statistic, sign * late.statistic),
            )
            for early, late in self._either_side
        )
        return Significance(statistic, pvalue).among(len(self._either_side))
