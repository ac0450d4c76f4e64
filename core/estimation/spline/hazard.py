"""The default estimate of the hazard: a penalised spline for its logarithm, against log time."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np
from scipy import interpolate, special

from ...caching import cached_property
from ...checks import CannotTell, FloatArray, positive
from ...models.lifetime import Lifetime
from ...numerics.logs import quiet
from ...samples.cells import Record
from ...samples.identify import require_shape
from ...samples.sample import Sample, require_sample
from ..estimate import Draws, Estimate
from .posterior import LEAST_FIRST_SLOPE, Posterior, spline_posterior

LEAST_FAILURES = 3
_LEVELS_OFF = 0.05
_SHARPNESS = 8
# Times are coarse if their distinct values are fewer than this, and than this share of them all.
_FINELY_RECORDED, _UNTIED = 100, 0.9
# Past the data the hazard falls no faster than this power of time. At -1 some units would never
# fail, on the strength of a slope that the last few failures set.
_STEEPEST_TAIL = -0.75


@dataclass(frozen=True, eq=False)
class _Spline(Lifetime):
    """exp(spline(ln t)), level below `floor`. Coefficients with a leading axis give many."""

    basis: interpolate.PPoly = field(repr=False)
    coefficients: FloatArray = field(repr=False)
    informed: tuple[float, float]
    start: float
    floor: float
    steepest_tail: float

    @property
    def support(self) -> tuple[float, float]:
        return self.start, np.inf

    @property
    def observed_range(self) -> tuple[float, float]:
        return self.informed

    @property
    def breaks(self) -> Sequence[float]:
        return tuple(np.exp(self.basis.x[1:-1]))

    def _position(self, t: FloatArray) -> FloatArray:
        if self.floor == 0:
            return np.log(t)
        return np.asarray(
            np.logaddexp(_SHARPNESS * np.log(t), _SHARPNESS * np.log(self.floor)) / _SHARPNESS
        )

    def _at(self, t: FloatArray, derivative: int = 0) -> FloatArray:
        position = self._position(t)
        breaks, pieces = self.basis.x, self._pieces
        if derivative:
            pieces = pieces[:3] * np.array([3, 2, 1]).reshape(3, *[1] * (pieces.ndim - 1))
        place = np.searchsorted(breaks[1:-1], position)
        offset = position - breaks[place]
        values = pieces[0][..., place]
        for power in pieces[1:]:
            values *= offset
            values += power[..., place]
        return np.asarray(values)

    @cached_property
    def _pieces(self) -> FloatArray:
        """The cubic on each piece, by power, then draw, then piece."""
        pieces = np.ascontiguousarray(np.moveaxis(self.basis.c @ self.coefficients.T, 1, -1))
        pieces[:2, ..., [0, -1]] = 0  # straight outside the knots, but for rounding
        pieces[2, ..., -1] = np.maximum(pieces[2, ..., -1], self.steepest_tail)
        return pieces

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return self._at(t)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        """Outside the knots the hazard is a power of time, which needs no quadrature."""
        first, last = np.exp(self.basis.x[[1, -2]])
        if self.floor > 0 or self.start > 0:
            first = 0.0
        logs = super()._log_cumulative_hazard(t.clip(first, last))
        if (early := t < first).any():
            logs[..., early] += (1 + self._pieces[2, ..., :1]) * np.log(t[early] / first)
        if (late := t > last).any():
            length = np.log(t[late] / last).clip(max=1e300)
            exponent = (1 + self._pieces[2, ..., -1:]) * length
            growth = np.maximum(exponent, 0) + np.log(length * special.exprel(-np.abs(exponent)))
            tail = self._at(np.array([last])) + np.log(last) + growth
            logs[..., late] = np.logaddexp(logs[..., late], tail)
        return logs

    def _elasticity(self, t: FloatArray) -> FloatArray:
        return self._at(t, 1) / (1 + (self.floor / t) ** _SHARPNESS)


@dataclass(frozen=True, eq=False, repr=False)
class SplineHazard(_Spline, Estimate):
    """The estimate. `.observed_range` runs from the first failure to the last few units at risk."""

    posterior: Posterior = field(repr=False)
    sample: Sample = field(repr=False)
    interval_method: ClassVar = "draws from the spline's posterior, over all degrees of smoothness"

    def __repr__(self) -> str:
        first, last = self.informed
        return f"<SplineHazard from {first:.4g} to {last:.4g}, df {self.degrees_of_freedom:.1f}>"

    @property
    def degrees_of_freedom(self) -> float:
        """The effective number of parameters: 1 is an exponential, 2 a Weibull."""
        return self.posterior.freedom

    @property
    def model(self) -> Lifetime:
        return self

    @quiet
    def draw(self, count: int, generator: np.random.Generator) -> Draws:
        """Draws keep their power law all the way to 0, so bands show what the data leave open.

        One with an elasticity of -1 or less there is not integrable, which no lifetime is. It is
        set aside and counted.
        """
        kept, tried, lifetimes = np.empty((0, self.coefficients.size)), 0, 0
        while len(kept) < count:
            proposed = self.posterior.draw(count, generator)
            integrable = (self.posterior.first_slope(proposed) > LEAST_FIRST_SLOPE) | (
                self.start > 0
            )
            kept = np.concatenate([kept, proposed[integrable & self.posterior.credible(proposed)]])
            tried, lifetimes = tried + count, lifetimes + int(integrable.sum())
            if len(kept) < count and tried >= 100 * count:
                raise CannotTell(
                    "Almost no plausible hazard for these data is integrable at time 0, so there "
                    "is no band. Check the earliest failure times, or fit a family."
                )
        build = self.without_floor
        return Draws(kept[:count], build, build, set_aside=1 - lifetimes / tried)

    def without_floor(self, coefficients: FloatArray) -> Lifetime:
        return _Spline(self.basis, coefficients, self.informed, self.start, 0.0, self.steepest_tail)

    def continued(self, least_elasticity: float) -> "SplineHazard":
        return replace(self, steepest_tail=least_elasticity)


def spline_hazard(sample: Sample, *, smoothness: float = 1.0) -> SplineHazard:
    """A smooth, positive estimate of the hazard, with censoring, intervals, entry and counts.

    The data choose the penalty, and `smoothness` multiplies their choice: 100 is much stiffer,
    0.01 much looser. Tied failures are taken as rounded.

    Outside the data the hazard continues as a power of time, never falling so
    fast that the mean life is infinite. Well before the first failure (at a twentieth of it, or
    less) it levels off, so that it is finite and positive at 0. Estimate and band take the hazard
    to have no jump unless the data show one.

    If every unit entered late and the early hazard falls too steeply to be traced back to 0, the
    support starts at the first entry, and the estimate is conditional on reaching that age.

    Parameters
    ----------
    sample : Sample
        The lives observed.
    smoothness : float
        A factor on the penalty that the data choose.

    Returns
    -------
    Estimate
        Also a lifetime, with `.observed_range` and `.degrees_of_freedom`.

    Examples
    --------
    >>> from ...models.families import Weibull
    >>> estimate = spline_hazard(Sample(Weibull(2, 1).quantile(np.linspace(0.005, 0.995, 100))))
    >>> estimate.hazard([0.5, 1.0]).round(1)
    array([1., 2.])
    """
    return fit_spline(require_sample(sample), positive("smoothness", smoothness))


@quiet
def fit_spline(
    sample: Sample,
    smoothness: float = 1.0,
    *,
    coarse: bool = False,
    risks: FloatArray | None = None,
) -> SplineHazard:
    """`coarse` is quicker on many intervals, and enough for a hazard that is not itself shown.

    With `risks`, each row's hazard is that multiple of the one estimated.
    """
    sample.require_failures(LEAST_FAILURES, "The spline estimate")
    sample.require_log_time("The spline estimate")
    require_shape(sample, "The spline estimate")
    if sample.exact and np.count_nonzero(sample.table.failures) < 2:
        raise CannotTell(
            "The spline estimate needs failures at two or more different times, and these all "
            "came at once. Record the times more finely, or use the exponential fit."
        )
    # Coarse ties are spread by a rule, and a random walk would take its seams for jumps.
    # So it would those between bins of intervals.
    distinct = np.count_nonzero(sample.seen.failures)
    record = Record.of(sample) if risks is None else Record.at_risks(sample, risks)
    record = record.coarse() if coarse else record
    rounded = sample.exact and distinct < min(_UNTIED * sample.failures, _FINELY_RECORDED)
    walks = not (record.binned or rounded)
    posterior = spline_posterior(record, smoothness, walks=walks, coarse=coarse and record.binned)
    coefficients = posterior.centre
    slope, informed = float(posterior.first_slope(coefficients)), sample.informed_range
    start = 0.0 if slope > -0.9 and not posterior.jumps else sample.first_entry
    # Where the hazard is singular, the floor is lower, so that it cuts off as little of its mass.
    floor = informed[0] * _LEVELS_OFF ** (1 / float(np.clip(1 + slope, 0.1, 1)))
    return SplineHazard(
        posterior.basis, coefficients, informed, start, floor, _STEEPEST_TAIL, posterior, sample
    )
