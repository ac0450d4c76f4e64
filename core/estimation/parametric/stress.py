"""Accelerated life tests: one shape at every level, and a log life that is linear in the stress."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass, field, replace

import numpy as np

from ...checks import FloatArray, InputError, finite
from ...models.coordinates import Parameters
from ...models.families import Weibull
from ...models.family import Family
from ...numerics.logs import quiet
from ...samples.identify import require_rate
from ...samples.likelihood import Likelihood, exact_loglik
from ...samples.sample import Sample, pooled, require_sample
from ..limits import Interval
from .fitting import find_peak
from .problem import LikelihoodProblem
from .result import Fit

RELATIONS = ("arrhenius", "inverse_power")
_KELVIN_PER_ELECTRONVOLT = 11605  # as in Meeker and Escobar (1998), so that slopes match theirs
_ABSOLUTE_ZERO = -273.15


def _transformed(relation: str, stress: object) -> float:
    value = finite("A stress", stress)
    if relation == "arrhenius":
        if value <= _ABSOLUTE_ZERO:
            raise InputError(f"{value:g} °C is at or below absolute zero. Give temperatures in °C.")
        return _KELVIN_PER_ELECTRONVOLT / (value - _ABSOLUTE_ZERO)
    if value <= 0:
        raise InputError(f"The inverse power law needs stresses above 0, not {value:g}.")
    return float(np.log(value))


@dataclass(frozen=True, eq=False)
class _StressProblem(LikelihoodProblem):
    """A third coordinate says how fast the level falls with the centred, scaled stress."""

    levels: tuple[tuple[float, Likelihood, Likelihood], ...]
    """Each one's scaled stress, its likelihood, and that on a few times."""
    at: float = 0.0

    def parameters(self, position: FloatArray) -> Parameters:
        level, log_shape, fall = position
        return self.coordinates.parameters(self.typical, level - fall * self.at, log_shape)

    @property
    def typical(self) -> np.float64:
        times, counts = self.likelihood.found
        return np.float64(np.exp(np.log(times) @ counts / counts.sum()))

    def _moved(self, positions: FloatArray, to: float) -> FloatArray:
        return positions - np.multiply.outer(positions[..., 2], [to - self.at, 0, 0])

    def logliks(self, positions: FloatArray) -> FloatArray:
        values = sum(own(self.many(self._moved(positions, x))) for x, own, _ in self.levels)
        return np.where(np.isfinite(values) & self.buildable(positions), values, -np.inf)

    def rough_logliks(self, positions: FloatArray) -> FloatArray:
        return np.asarray(
            sum(own(self.many(self._moved(positions, x))) for x, _, own in self.levels)
        )

    def _position(self, level: float, shape: Parameters) -> FloatArray:
        return np.array([level, *shape, 0.0])

    def log_prior(self, positions: FloatArray) -> FloatArray:
        """Flat in the intercept, the slope and ln sigma."""
        return -2 * positions[:, 1]


@dataclass(frozen=True, eq=False)
class StressFit:
    """An accelerated life model for one stress.

    ln T = intercept + slope * x + sigma * Z, where x is 11605 / kelvin or ln stress.

    For Arrhenius the slope is the activation energy in eV. A Weibull's shape is 1 / sigma.

    Attributes
    ----------
    relation : str
    intercept, slope, sigma, loglik : float
    """

    relation: str
    intercept: float
    slope: float
    sigma: float
    loglik: float
    groups: dict[float, Sample] = field(repr=False)
    _fit: Fit = field(repr=False)
    _centre: float = field(repr=False)
    _spread: float = field(repr=False)

    @property
    def family(self) -> type[Family]:
        """The distribution of life at each stress."""
        return self._fit.surface.family

    @quiet
    def at(self, stress: float) -> Fit:
        """The lifetime at any stress, as an estimate like a fit's."""
        problem = self._fit.surface
        assert isinstance(problem, _StressProblem)
        moved = replace(
            problem, at=(_transformed(self.relation, stress) - self._centre) / self._spread
        )
        return self._fit.on(moved)

    @quiet
    def acceleration(self, stress: float, use: float, *, level: float = 0.95) -> Interval:
        """How many times as long a life is at the stress `use` as at `stress`."""
        gap = _transformed(self.relation, use) - _transformed(self.relation, stress)
        slope = self.slope_interval(level=level)
        estimate, *limits = np.exp(gap * np.array(astuple(slope))).tolist()
        return Interval(estimate, min(limits), max(limits), level=level)

    @quiet
    def slope_interval(self, *, level: float = 0.95) -> Interval:
        """The slope with its confidence interval."""
        return self._fit.of_coordinates(lambda x: x[:, 2] / np.exp(x[:, 1]) / self._spread, level)


@quiet
def fit_stress(
    groups: Mapping[float, Sample], relation: str, family: type[Family] = Weibull
) -> StressFit:
    """The maximum likelihood fit to samples at several levels of one stress.

    `relation` is "arrhenius", with stresses in °C, or "inverse_power". Levels with no failure
    count too. The stress is centred first, since the raw intercept and slope lie along a ridge on
    which optimisers stop short.

    Parameters
    ----------
    groups : mapping
        A `Sample` for each level of stress.
    relation : str
        "arrhenius" or "inverse_power".
    family : type
        Weibull, Lognormal or Loglogistic.

    Returns
    -------
    StressFit

    Examples
    --------
    >>> groups = {1: Sample([4, 8, 16]), 2: Sample([1, 2, 4])}
    >>> print(round(fit_stress(groups, "inverse_power").slope, 6))
    -2.0
    """
    if relation not in RELATIONS:
        raise InputError(f'relation must be "arrhenius" or "inverse_power", not {relation!r}.')
    if not getattr(getattr(family, "coordinates", None), "log_location_scale", False):
        raise InputError(
            f"family must be the class Weibull, Lognormal or Loglogistic, not {family!r}."
        )
    if not isinstance(groups, Mapping):
        raise InputError("groups must map each stress to its Sample, as in {85: hot, 40: warm}.")
    x = np.array([_transformed(relation, stress) for stress in groups])
    samples = [require_sample(sample, "Each group") for sample in groups.values()]
    failures = np.array([sample.failures for sample in samples])
    if np.count_nonzero(failures) < 2:
        raise InputError(
            "A relation between life and stress needs failures at two or more levels, and these "
            f"data have them at {np.count_nonzero(failures)}. Test longer, or add a higher level."
        )
    everyone = pooled(samples)
    everyone.require_log_time("The stress fit")
    require_rate(everyone, "The stress fit")
    centre = float(np.average(x, weights=failures))
    spread = float(np.sqrt(np.average((x - centre) ** 2, weights=failures)))
    likelihoods = [Likelihood.of(sample) for sample in samples]
    levels = tuple(
        ((at - centre) / spread, own, own.coarse()) for at, own in zip(x, likelihoods, strict=True)
    )
    problem = _StressProblem(everyone, Likelihood.of(everyone), family, {}, levels)
    position, covariance = find_peak(problem)
    level, log_shape, fall = position
    sigma, slope = float(np.exp(-log_shape)), float(fall / np.exp(log_shape) / spread)
    models = [replace(problem, at=at).build(position) for at, _, _ in levels]
    loglik = sum(exact_loglik(*each) for each in zip(samples, models, strict=True))
    intercept = float(np.log(problem.typical) - level * sigma - slope * centre)
    fitted = Fit(problem.build(position), loglik, problem, position, covariance)
    return StressFit(
        relation, intercept, slope, sigma, loglik, dict(groups), fitted, centre, spread
    )
