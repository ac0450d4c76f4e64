"""Maximum likelihood fits of the named families, and their ranking."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...checks import FloatArray, InputError, fraction
from ...models.families import Exponential, Family, Makeham
from ...models.lifetime import Lifetime
from ...numerics.logs import quiet
from ...numerics.optimise import gradient, maximise
from ...samples.identify import require_rate, require_shape
from ...samples.likelihood import Likelihood, exact_loglik
from ...samples.sample import Sample, require_sample
from ..estimate import Draws, Estimate
from ..limits import Interval, normal_quantile
from .coordinates import COORDINATES

FITTED_FAMILIES = tuple(COORDINATES)


@dataclass(frozen=True)
class _Stack(Lifetime):
    """Several lifetimes on (0, ∞), evaluated along a leading axis."""

    members: tuple[Lifetime, ...]

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return np.stack([member._log_hazard(t) for member in self.members])

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return np.stack([member._log_cumulative_hazard(t) for member in self.members])

    def _elasticity(self, t: FloatArray) -> FloatArray:
        return np.stack([member._elasticity(t) for member in self.members])


@dataclass(frozen=True, eq=False)
class Fit(Estimate):
    """A fitted family. Its intervals and draws come from the observed information."""

    model: Family
    loglik: float
    _build: Callable[[FloatArray], Family] = field(repr=False)
    _position: FloatArray = field(repr=False)
    _covariance: FloatArray = field(repr=False)

    @property
    def aic(self) -> float:
        """Akaike's criterion: lower is better, and a gap under 2 means little."""
        return 2 * self._position.size - 2 * self.loglik

    @quiet
    def _interval(self, quantity: Callable[[Family], float], level: float, log: bool) -> Interval:
        estimate = quantity(self.model)

        def scaled(position: FloatArray) -> FloatArray:
            value = np.array(quantity(self._build(position)))
            return np.log(value) if log else value

        slope = gradient(scaled, self._position)
        margin = normal_quantile(level) * np.sqrt(slope @ self._covariance @ slope)
        if log:
            return Interval(
                estimate, float(estimate / np.exp(margin)), float(estimate * np.exp(margin))
            )
        return Interval(estimate, float(estimate - margin), float(estimate + margin))

    def interval(self, parameter: str, *, level: float = 0.95) -> Interval:
        """A Wald interval, on the log scale for a parameter that must be positive."""
        if parameter not in self.model.parameters:
            raise InputError(f"parameter must be one of {', '.join(self.model.parameters)}.")
        name = f"{type(self.model).__name__}.{parameter}"
        if name == "Makeham.gamma":
            # It is often fitted at 0, where it has no logarithm and no slope.
            values = [model.gamma for model in self._sampled if isinstance(model, Makeham)]
            lower, upper = np.quantile(values, [(1 - level) / 2, (1 + level) / 2])
            estimate = self.model.parameters[parameter]
            return Interval(estimate, min(float(lower), estimate), max(float(upper), estimate))
        if name == "Makeham.k":
            growth = self._interval(lambda model: np.log(model.parameters["k"]), level, log=True)
            with np.errstate(over="ignore"):
                limits = np.exp([growth.lower, growth.upper]).tolist()
            return Interval(self.model.parameters["k"], *limits)
        return self._interval(lambda model: model.parameters[parameter], level, parameter != "mu")

    @cached_property
    def _sampled(self) -> list[Lifetime]:
        return list(self.draw(2000, np.random.default_rng(0)))

    @property
    def intervals(self) -> dict[str, Interval]:
        """Each parameter with its 95% interval."""
        return {name: self.interval(name) for name in self.model.parameters}

    def life(self, p: float, *, level: float = 0.95) -> Interval:
        """The time by which a share p has failed, with a Wald interval on the log scale."""
        p = fraction("p", p)
        return self._interval(lambda model: float(model.quantile(p)), level, log=True)

    @property
    def b10(self) -> Interval:
        return self.life(0.1)

    @property
    def median(self) -> Interval:
        return self.life(0.5)

    @quiet
    def draw(self, count: int, generator: np.random.Generator) -> Draws:
        root = np.linalg.cholesky(self._covariance)
        offsets = generator.standard_normal((count, self._position.size)) @ root.T

        def one(offset: FloatArray) -> Lifetime:
            # A draw whose parameters overflow is pulled in until they do not: it stays extreme.
            try:
                with np.errstate(all="ignore"):
                    return self._build(self._position + offset)
            except InputError:
                return one(0.8 * offset)

        return Draws(offsets, one, lambda rows: _Stack(tuple(map(one, rows))))


@quiet
def fit(sample: Sample, family: type[Family]) -> Fit:
    """The maximum likelihood fit of one of FITTED_FAMILIES, with censoring, entry and counts.

    >>> from ...models.families import Weibull
    >>> result = fit(Sample([2, 3, 5, 8, 13, 21], [1, 1, 0, 1, 1, 0]), Weibull)
    >>> print(f"{result.model.shape:.5f} {result.model.scale:.4f}")
    1.13123 12.8497
    """
    if not isinstance(family, type) or family not in COORDINATES:
        names = ", ".join(known.__name__ for known in FITTED_FAMILIES)
        raise InputError(f"family must be one of the classes {names}, not {family!r}.")
    require_sample(sample).require_failures(1, f"The {family.__name__} fit")
    coordinates, name, likelihood = COORDINATES[family], family.__name__, Likelihood.of(sample)
    if coordinates.log_time:
        sample.require_log_time(f"The {name} fit")
    if likelihood.last_time == 0:
        raise InputError(f"The {name} fit needs a time above 0, and every time here is 0.")
    times, counts = likelihood.found
    (require_rate if family is Exponential else require_shape)(sample, f"The {name} fit")
    if family is not Exponential and sample.exact and times[0] == likelihood.last_time:
        raise InputError(
            f"{name} cannot be estimated: nothing fails before the last time, so the likelihood "
            "has no maximum. The exponential fit still gives a failure rate."
        )
    typical = times.max() if coordinates.anchored_late else times @ counts / sample.failures
    typical = np.float64(typical or likelihood.last_time)
    shift = np.log(typical) * likelihood.failures[1].sum() / sample.failures

    def build(position: FloatArray) -> Family:
        return family(*coordinates.parameters(typical, *position))

    def mean_loglik(position: FloatArray) -> float:
        try:
            value = float(likelihood(build(position))) / sample.failures + shift
        except InputError:
            return -np.inf
        return value if np.isfinite(value) else -np.inf

    def with_level(shape: tuple[float, ...]) -> FloatArray:
        """The start at which this shape predicts about as many failures as there were."""
        position = np.array([0.0, *shape])
        try:
            ratio = sample.failures / np.float64(likelihood.expected_failures(build(position)))
            position[0] = np.log(ratio)
        except InputError:
            pass
        return position

    starts = sorted(map(with_level, coordinates.starts), key=mean_loglik, reverse=True)
    # Makeham's likelihood has several hills, and also a spike at the last failure to avoid.
    peaks = [maximise(mean_loglik, start) for start in starts[: 3 if family is Makeham else 1]]
    clear = [
        peak for peak in peaks if peak and np.linalg.eigvalsh(peak[1])[0] * sample.failures > 1e-4
    ]
    best = max(clear, key=lambda peak: mean_loglik(peak[0]), default=None)
    height = mean_loglik(best[0] if best else starts[0])
    if height == -np.inf:
        reason = "its parameters overflow in this unit of time. Try another unit."
    elif (
        coordinates.exponential_at_zero
        and height < fit(sample, Exponential).loglik / sample.failures + shift + 1e-9
    ):
        reason = "it fits best in its limit, the exponential. Use the exponential fit."
    elif best is None:
        reason = "its likelihood has no clear maximum for these data. Choose another family."
        reason += "" if coordinates.scale_free else " It has no scale, so the unit of time matters."
    else:
        model, covariance = build(best[0]), np.linalg.inv(best[1] * sample.failures).astype(float)
        loglik = float(likelihood(model)) if sample.exact else exact_loglik(sample, model)
        return Fit(model, loglik, build, best[0], covariance)
    raise InputError(f"{name} cannot be estimated: {reason}")


@dataclass(frozen=True, eq=False)
class Ranking:
    fits: list[Fit]
    """From the lowest AIC to the highest."""
    failed: dict[str, str]
    """The families that could not be fitted, each with the reason."""


@quiet
def rank_fits(sample: Sample, families: Iterable[type[Family]] = FITTED_FAMILIES) -> Ranking:
    """Fit each family and rank by AIC. One that fails is named, and does not stop the others."""
    require_sample(sample)
    fits, failed = [], {}
    for family in families:
        try:
            fits.append(fit(sample, family))
        except InputError as error:
            failed[getattr(family, "__name__", str(family))] = str(error)
    return Ranking(sorted(fits, key=lambda result: result.aic), failed)
