"""The power law process of Crow (1975), in which the rate of repair is a Weibull's hazard."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special, stats

from ...checks import CannotTell, FloatArray, InputError, as_times
from ...models.families import Weibull
from ...numerics.logs import quiet
from ...samples.repairs import Repairs, require_repairs
from ...samples.sample import Sample
from ..estimate import Draws, Estimate
from ..limits import Interval, interval_of
from .between_systems import as_factor, freedom_of, multiple_for, variance_of

_SHAPES = (0.005, 200.0)
_MISFIT = 0.34  # as tabled in MIL-HDBK-189
_MISFIT_WITH_PAUSES = 0.743  # That table does not hold then, so this is the point for a known law.


def exposures(repairs: Repairs, shape: float, moment: int = 0) -> FloatArray:
    """Each system's end ** shape - start ** shape, or a derivative of that in the shape.

    Ages are in units of the longest, so that no power overflows.
    """

    def total(t: FloatArray) -> FloatArray:
        ages = t / repairs.end.max()
        return np.asarray(ages**shape * np.log(np.where(ages > 0, ages, 1)) ** moment)

    return repairs.over_watch(total)


@dataclass(frozen=True, eq=False, repr=False)
class PowerLaw(Estimate):
    """A power law fitted to repairs. A system expects (t / scale) ** shape of them by age t.

    As a lifetime it is the time to the first failure, if each repair leaves a system as it was.

    Attributes
    ----------
    model : Weibull
        Its hazard is the rate of repair, and its cumulative hazard the mean number of repairs.
    loglik : float
        The log-likelihood at its maximum.
    repairs : Repairs
        The histories.
    """

    model: Weibull
    loglik: float
    repairs: Repairs
    _variances: FloatArray
    """Of the logarithms of the shape, and of the repairs expected in the watch."""
    _correlation: float

    def __repr__(self) -> str:
        return f"<PowerLaw: shape {self.model.shape:.4g}, scale {self.model.scale:.4g}>"

    @property
    def interval_method(self) -> str:
        if self.repairs.size == 1:
            return "Crow's, which assume a Poisson process and the power law"
        return "from the spread between systems, assuming the power law"

    @property
    def sample(self) -> Sample:
        """The stretches between the repairs."""
        return self.repairs.pieces

    @property
    def parameters(self) -> dict[str, float]:
        """The estimates by name."""
        return self.model.parameters

    @property
    def misfits(self) -> bool:
        """Whether the ages at repair clearly do not follow the law, as under a bathtub.

        This is Crow's Cramér-von Mises test at 1%, on each system's repairs given their number.
        """
        visits = self.repairs.visits()
        shape, longest = self.model.shape, visits.end.max()
        so_far = visits.up_to_repairs(lambda t: (t / longest) ** shape)
        shares = (so_far / exposures(visits, shape)[visits.system])[~visits.closing]
        most = _MISFIT_WITH_PAUSES if visits.has_pauses else _MISFIT
        return shares.size > 2 and bool(stats.cramervonmises(shares, "uniform").statistic > most)

    def _shapes(self, deviates: ArrayLike) -> FloatArray:
        """For one system this is Crow's exact chi-square."""
        count = self.repairs.time.size
        lost = self.repairs.size == 1 and self.repairs.closing.any()
        kept = (count - lost) / count
        return np.clip(
            self.model.shape * kept * as_factor(deviates, self._variances[0] / kept), *_SHAPES
        )

    def interval(self, parameter: str, *, level: float = 0.95) -> Interval:
        """The shape or the scale, with its limits."""
        if parameter == "scale":
            return self.life(-np.expm1(-1), level)
        if parameter != "shape":
            raise InputError("parameter must be one of shape, scale.")
        z = multiple_for(level, _freedom(self.repairs))
        lower, upper = self._shapes([-z, z])
        return Interval(
            self.model.shape,
            min(lower, self.model.shape),
            max(upper, self.model.shape),
            level=level,
        )

    def between_failures(self, t: ArrayLike | None = None, level: float = 0.95) -> Interval:
        """The instantaneous mean time between failures (MTBF) at t, or at the last age watched."""
        ages = as_times(self.repairs.end.max() if t is None else t)
        rate = self._over_draws(lambda model: model.hazard(ages), level)
        with np.errstate(divide="ignore"):
            estimate, lower, upper = np.divide(1, [rate.estimate, rate.upper, rate.lower])
        return interval_of(estimate, lower, upper, level)

    @quiet
    def draw(self, count: int, generator: np.random.Generator) -> Draws:
        freedom, repairs = _freedom(self.repairs), self.repairs
        first, second = _deviates(count, freedom, generator)
        shapes = self._shapes(first)
        second = self._correlation * first + np.sqrt(1 - self._correlation**2) * second
        expected = repairs.time.size * as_factor(second, self._variances[1]).clip(1e-30)
        grid = np.geomspace(shapes.min(), shapes.max(), 40)
        watch = np.interp(shapes, grid, [np.log(exposures(repairs, each).sum()) for each in grid])
        scales = repairs.end.max() * np.exp(((watch - np.log(expected)) / shapes).clip(-200, 200))
        return Draws(
            np.column_stack([shapes, scales]),
            lambda row: Weibull(*row),
            lambda rows: Weibull.many(*rows.T),
        )


def _telling(repairs: Repairs) -> int:
    """A system with no repair says nothing of the shape."""
    return max(int(np.count_nonzero(repairs.counts)), min(repairs.size, 2))


def _freedom(repairs: Repairs) -> float:
    return float(freedom_of(_telling(repairs), 2))


def _deviates(count: int, freedom: float, generator: np.random.Generator) -> FloatArray:
    """Two rows of Student's t, each spread evenly over its quantiles to steady the limits."""
    shares = [(generator.permutation(count) + 0.5) / count for _ in range(2)]
    return np.asarray(special.stdtrit(freedom, shares))


@quiet
def fit_power_law(repairs: Repairs) -> PowerLaw:
    """The power law process (Crow-AMSAA), by maximum likelihood, with one law for all systems.

    A shape above 1 means that repairs come faster, and below 1 that reliability grows. Limits and
    bands treat the system as the thing sampled, so they hold when systems differ in rate.

    Parameters
    ----------
    repairs : Repairs
        The histories.

    Returns
    -------
    PowerLaw
        An estimate whose hazard is the rate of repair, with `.interval(name)` and
        `.between_failures()`.

    Examples
    --------
    >>> from ...reading.preloaded import load_dataset
    >>> fit_power_law(load_dataset("valve_seats").repairs["all"])
    <PowerLaw: shape 1.4, scale 553.6>
    """
    repairs = require_repairs(repairs, 2, "The power law")
    if repairs.time.min() == 0:
        name = repairs.names[repairs.system[np.argmin(repairs.time)]]
        raise CannotTell(
            f'The power law cannot take a repair at age 0, as "{name}" has. Leave it out, or give '
            "its true age."
        )
    count, longest = repairs.time.size, repairs.end.max()
    logs = np.log(repairs.time / longest)

    def slope(log_shape: float) -> float:
        shape = np.exp(log_shape)
        mean_log = exposures(repairs, shape, 1).sum() / exposures(repairs, shape).sum()
        return float(1 / shape + logs.mean() - mean_log)

    low, high = np.log(_SHAPES)
    if not slope(low) > 0 > slope(high):
        raise CannotTell(
            "No power law fits these repairs, which crowd at one end of the watch. The mean "
            "cumulative function needs no law."
        )
    shape = float(np.exp(optimize.brentq(slope, low, high, xtol=1e-13)))
    watch = exposures(repairs, shape).sum()
    loglik = count * (np.log(count / watch * shape / longest) - 1) + (shape - 1) * logs.sum()
    model = Weibull(shape, float(longest * (watch / count) ** (1 / shape)))
    return PowerLaw(model, float(loglik), repairs, *_uncertainty(repairs, shape, logs))


def _uncertainty(repairs: Repairs, shape: float, logs: FloatArray) -> tuple[FloatArray, float]:
    """The sandwich, for two parameters whose information has no cross term."""
    count = repairs.time.size
    watch, first, second = (exposures(repairs, shape, moment) for moment in range(3))
    share, mean_log = watch / watch.sum(), first.sum() / watch.sum()
    surplus = repairs.counts - count * share
    own_logs = np.bincount(repairs.system, logs, repairs.size)
    of_shape = repairs.counts + shape * (
        own_logs - count * first / watch.sum() - surplus * mean_log
    )
    information = count * np.array([1 + shape**2 * (second.sum() / watch.sum() - mean_log**2), 1])
    # A system that holds much of the watch pulls the fit toward itself, and hides its residual.
    leverage = np.sqrt((1 - 1 / repairs.size) / np.maximum(1 - share, 1e-3))
    scores = np.array([of_shape, surplus]) * leverage / information[:, None]
    robust = scores @ scores.T
    variances = variance_of(np.diag(robust), 1 / information, _telling(repairs)).clip(1e-12)
    return variances, float(np.clip(robust[0, 1] / np.sqrt(variances.prod()), -0.99, 0.99))
