"""Whether times lie on a grid so coarse that the way they were rounded changes the answer."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Protocol, Self, TypeVar

import numpy as np

from ..checks import CannotTell, FloatArray, InputError
from ..estimation.parametric.fitting import fit
from ..models.families import Weibull
from ..samples.sample import RECORDINGS, Sample

# Rounding matters if it moves the Weibull shape or B10 by both of these: in standard errors, and
# on the log scale.
_ERRORS, _SIZE = 0.8, 0.03
_MOST_STEPS = 2000
_LEAST_FAILURES = 5


def grid_step(times: FloatArray) -> float | None:
    """The largest step that all the gaps between these distinct, sorted times are multiples of."""
    if times.size < 2:
        return None
    gaps = np.diff(times)
    for parts in range(1, 11):
        step = gaps.min() / parts
        # Twelfths of a year are written with few digits, so the fit is loose.
        multiples = np.round(gaps / step)
        step = gaps.sum() / multiples.sum()
        if (np.abs(gaps / step - multiples) < 0.02).all():
            return float(f"{step:.10g}")
    return None


class Agreeing(Protocol):
    def agreed_with(self, others: Iterable[Self]) -> Self: ...


Result = TypeVar("Result", bound=Agreeing)


def agreed(results: Iterable[Result]) -> Result:
    """What holds in all of several results, such as one for each way of rounding the times.

    Parameters
    ----------
    results : iterable
        Of one kind: intervals, tests, evidence on aging, comparisons, rankings of groups,
        replacements or burn-ins.

    Returns
    -------
    object
        The first, with limits that span them all and only the findings that they share.

    Examples
    --------
    >>> from ..estimation.limits import Interval
    >>> agreed([Interval(2, 1, 3), Interval(3, 2, 5)])
    Interval(estimate=2, lower=1, upper=5)
    """
    if not (every := list(results)) or not hasattr(every[0], "agreed_with"):
        raise InputError("agreed takes one or more intervals, tests or verdicts of one kind.")
    first, *others = every
    return first.agreed_with(others) if others else first


def as_recorded(sample: Sample) -> list[Sample]:
    """The sample; or, if most failures tie on a grid, the intervals that they may stand for.

    A count of whole cycles names the cycle in which the unit failed, and starts at 0 or at 1. A
    measured time may have been rounded to the nearest step.
    """
    times = sample.seen.time[sample.seen.failures > 0]
    if not sample.exact or times.size < 3 or 2 * times.size > sample.failures:
        return [sample]
    if (step := grid_step(times)) is None:
        return [sample]
    return [sample.rounded(step, way) for way in ways_of_rounding(times[0])]


def ways_of_rounding(first_failure: float | None = None) -> tuple[str, ...]:
    """Return the ways of rounding under which a result must hold, when none has been stated.

    The reader finds a doubt only where the way matters, and then all three count. For a bare
    sample, the time of its first failure tells whether the count of steps starts at 0.
    """
    if first_failure is None:
        return tuple(RECORDINGS)
    return "end" if first_failure else "start", "nearest"


def rounding_matters(sample: Sample, step: float) -> bool:
    if (
        not sample.exact
        or sample.failures < _LEAST_FAILURES
        or sample.last_time > _MOST_STEPS * step * 100
    ):
        return False
    table = sample.table
    if table.failures.max() < 2 or np.count_nonzero(table.failures) > _MOST_STEPS:
        return False
    if table.time[0] == 0 and table.failures[0] > 1:
        return True
    if not sample.delayed:
        counts = np.append(table.failures, table.leaving - table.failures)
        sample = Sample(
            np.tile(table.time, 2), np.arange(counts.size) < table.time.size, count=counts
        )
    found = []
    with suppress(CannotTell):
        for recorded in ("end", "start"):
            fitted = fit(sample.rounded(step, recorded), Weibull)
            both = fitted.interval("shape", method="wald"), fitted.life(0.1, method="wald")
            found.append(np.log([[each.estimate, each.upper / each.estimate] for each in both]))
    if len(found) < 2:
        return True
    # As written, the times lie about halfway between the two.
    shift, error = np.abs(found[0][:, 0] - found[1][:, 0]) / 2, found[1][:, 1] / 1.96
    return bool(((shift > _ERRORS * error) & (shift > _SIZE)).any())
