"""Median rank regression: a straight line through the points of a probability plot."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy import stats

from ...checks import CannotTell, FloatArray, InputError
from ...models.family import Family
from ...samples.sample import Sample, require_sample
from ..estimate import Estimate

_MOST_FAILURES = 5_000_000


@dataclass(frozen=True, eq=False, repr=False)
class RankRegression(Estimate):
    """A family fitted by least squares on probability paper. It has no confidence limits.

    Attributes
    ----------
    model : Family
    sample : Sample
    r_squared : float
        The squared correlation of the points.
    """

    model: Family
    sample: Sample
    r_squared: float
    has_draws: ClassVar = False
    interval_method: ClassVar = "none"

    def __repr__(self) -> str:
        values = ", ".join(f"{name} {value:.4g}" for name, value in self.model.parameters.items())
        return f"<RankRegression: {type(self.model).__name__}({values}), r² {self.r_squared:.3f}>"


def _median_ranks(sample: Sample) -> tuple[FloatArray, FloatArray]:
    """Each failure's time, and Benard's share failed from Johnson's adjusted rank."""
    table = sample.table
    failures = table.failures.astype(int)
    earlier_ties = np.arange(failures.sum()) - np.repeat(np.cumsum(failures) - failures, failures)
    left = np.repeat(table.at_risk, failures) - earlier_ties
    ranks = (sample.size + 1) * -np.expm1(-np.cumsum(np.log1p(1 / left)))
    return np.repeat(table.time, failures), (ranks - 0.3) / (sample.size + 0.4)


def rank_regression(sample: Sample, family: type[Family], *, on: str = "x") -> RankRegression:
    """Median rank regression, with Benard's ranks and Johnson's adjustment for suspensions.

    It is here to match other tools. `fit` makes better use of censored units, and has limits.

    Parameters
    ----------
    sample : Sample
        With exact times, and no delayed entry.
    family : type
        `Weibull`, `Lognormal`, `Loglogistic`, `Normal` or `SmallestExtremeValue`.
    on : {"x", "y"}
        Whether the squares that it minimises are those in time (RRX) or in the share failed (RRY).

    Returns
    -------
    RankRegression

    Examples
    --------
    >>> from ...models.families import Weibull
    >>> times = [54, 187, 216, 240, 244, 335, 361, 373, 375, 386, 500]
    >>> sample = Sample(times, [1] * 10 + [0], count=[1] * 10 + [10])
    >>> print(f"{rank_regression(sample, Weibull, on='y').model.shape:.5f}")
    1.45752
    """
    method, coordinates = "Rank regression", getattr(family, "coordinates", None)
    if not isinstance(family, type) or coordinates is None or coordinates.standard is None:
        raise InputError(
            f"{method} needs a family that is straight on its own paper: Weibull, Lognormal, "
            "Loglogistic, Normal or SmallestExtremeValue. Use fit for any other."
        )
    if on not in ("x", "y"):
        raise InputError(f'on must be "x" or "y", not {on!r}.')
    if not require_sample(sample).exact or sample.delayed:
        raise CannotTell(
            f"{method} needs exact times and no delayed entry, or the failures have no ranks. "
            "Use maximum likelihood."
        )
    if not 1 < np.count_nonzero(sample.table.failures) <= sample.failures <= _MOST_FAILURES:
        raise CannotTell(
            f"{method} needs failures at two or more different times, and at most "
            f"{_MOST_FAILURES:,} of them. Use maximum likelihood."
        )
    if coordinates.of_log_time:
        sample.require_log_time(method)
    times, failed = _median_ranks(sample)
    anchor = times.mean()
    x = np.log(times / anchor) if coordinates.of_log_time else times / anchor - 1
    y = coordinates.standard(np.log(-np.log1p(-failed)))
    line = stats.linregress(x, y)
    slope = line.slope if on == "y" else line.slope / line.rvalue**2
    model = family(*coordinates.parameters(anchor, y.mean() - slope * x.mean(), np.log(slope)))
    return RankRegression(model, sample, float(line.rvalue**2))
