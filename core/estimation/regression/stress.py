"""Accelerated life tests: a regression of log life on one or more transformed stresses."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import InitVar, dataclass, field
from typing import Any

import numpy as np

from ...checks import CannotTell, FloatArray, InputError, finite, whole
from ...models.families import Weibull
from ...models.family import Family
from ...numerics.logs import quiet
from ...samples.sample import Sample, pooled, require_sample
from ..limits import Interval
from ..parametric.result import Fit
from .aft import AftFit
from .design import Design
from .terms import Term

Stresses = float | Sequence[float]
"""One stress, or a value for each of several."""
_KELVIN_PER_ELECTRONVOLT = 11605  # as in Meeker and Escobar (1998), so that slopes match theirs
_ABSOLUTE_ZERO = -273.15


def _celsius(value: float) -> float:
    if value <= _ABSOLUTE_ZERO:
        raise CannotTell(f"{value:g} °C is at or below absolute zero. Give temperatures in °C.")
    return _kelvin(value - _ABSOLUTE_ZERO)


def _kelvin(value: float) -> float:
    if value <= 0:
        raise CannotTell(f"{value:g} K is at or below absolute zero. Give temperatures in kelvin.")
    return _KELVIN_PER_ELECTRONVOLT / value


def _power(value: float) -> float:
    if value <= 0:
        raise CannotTell(f"The inverse power law needs stresses above 0, not {value:g}.")
    return float(np.log(value))


def _humidity(value: float) -> float:
    if not 0 < value <= 100:
        raise CannotTell(f"A relative humidity lies above 0 and up to 100, not at {value:g}.")
    return _power(value)


RELATIONS: Mapping[str, Callable[[float], float]] = {
    "arrhenius": _celsius,
    "arrhenius_kelvin": _kelvin,
    "inverse_power": _power,
    "humidity": _humidity,
    "exponential": float,
}


def _transformed(relation: str | tuple[str, ...], stress: Any) -> FloatArray:
    relations = [relation] if isinstance(relation, str) else relation
    values = stress if isinstance(stress, tuple | list) or np.shape(stress) else [stress]
    if len(values) != len(relations):
        raise InputError(
            f"Give one stress for each relation ({', '.join(relations)}), not {stress!r}."
        )
    pairs = zip(relations, values, strict=True)
    return np.array([RELATIONS[each](finite("A stress", value)) for each, value in pairs])


@dataclass(frozen=True, eq=False)
class StressFit:
    """An accelerated life model: ln T = intercept + slopes . x + sigma * Z.

    For Arrhenius x is 11605 / kelvin, and the slope is the activation energy in eV. For a power it
    is ln stress. A Weibull's shape is 1 / sigma.

    Attributes
    ----------
    relation : str, or a tuple with one for each stress
    intercept, slope, sigma, loglik : float
        `slope` is the first stress's, and `slopes` holds them all.
    """

    relation: str | tuple[str, ...]
    intercept: float
    slope: float
    sigma: float
    loglik: float
    groups: dict[Any, Sample] = field(repr=False)
    _fit: AftFit = field(repr=False)
    # The released constructor takes these two.
    _centre: InitVar[float] = 0.0
    _spread: InitVar[float] = 1.0

    @property
    def regression(self) -> AftFit:
        """The model behind it."""
        return self._fit

    @property
    def family(self) -> type[Family]:
        """The distribution of life at each stress."""
        return self._fit.family

    @property
    def slopes(self) -> tuple[float, ...]:
        """One for each stress."""
        return tuple(self._fit.coefficients[name] for name in self._fit.factors)

    def at(self, stress: Stresses, *others: float) -> Fit:
        """The lifetime at any stress, as an estimate like a fit's."""
        x = _transformed(self.relation, (stress, *others) if others else stress)
        return self._fit.at(**dict(zip(self._fit.factors, x, strict=True)))

    @quiet
    def acceleration(self, stress: Stresses, use: Stresses, *, level: float = 0.95) -> Interval:
        """How many times as long a life is at the stress `use` as at `stress`."""
        gap = _transformed(self.relation, use) - _transformed(self.relation, stress)
        logs = self._fit._change_in_log_life(gap, level)
        estimate, lower, upper = np.exp(logs.to_tuple()).tolist()
        return Interval(estimate, lower, upper, level=level)

    @quiet
    def slope_interval(self, which: int = 0, *, level: float = 0.95) -> Interval:
        """A slope with its confidence interval: by default, the first stress's."""
        units = np.eye(len(self.slopes))
        return self._fit._change_in_log_life(units[whole("which", which, 0, len(units) - 1)], level)


@quiet
def fit_stress(
    groups: Mapping[Any, Sample], relation: str | Sequence[str], family: type[Family] = Weibull
) -> StressFit:
    """The maximum likelihood fit to samples at several levels of one or more stresses.

    Levels with no failure count too.

    Parameters
    ----------
    groups : mapping
        A `Sample` for each level of stress; with several stresses, for each tuple of levels.
    relation : str, or one for each stress
        "arrhenius" for °C, "arrhenius_kelvin", "inverse_power", "exponential" for a log life that
        is linear in the stress itself, or "humidity" for Peck's power of the relative humidity.
    family : type
        Weibull, Lognormal, Loglogistic or Exponential.

    Returns
    -------
    StressFit

    Examples
    --------
    >>> groups = {1: Sample([4, 8, 16]), 2: Sample([1, 2, 4])}
    >>> print(round(fit_stress(groups, "inverse_power").slope, 6))
    -2.0
    """
    relation = tuple(relation) if isinstance(relation, tuple | list) else str(relation)
    for each in [relation] if isinstance(relation, str) else relation or [""]:
        if each not in tuple(RELATIONS):
            raise InputError(f"relation must be one of {', '.join(RELATIONS)}, not {each!r}.")
    if not isinstance(groups, Mapping):
        raise InputError("groups must map each stress to its Sample, as in {85: hot, 40: warm}.")
    x = np.array([_transformed(relation, stress) for stress in groups])
    samples = [
        require_sample(sample, "Each group").with_factors(None) for sample in groups.values()
    ]
    _require_failing_levels(x[[sample.failures > 0 for sample in samples]])
    everyone = pooled(samples)
    everyone.require_log_time("The stress fit")
    used = everyone.count > 0
    rows = np.repeat(x, [sample.time.size for sample in samples], axis=0)[used]
    terms = tuple(Term(f"stress {at}", column) for at, column in enumerate(rows.T, 1))
    found = AftFit.of(Design(everyone.take(used), terms), family)
    if np.isinf(list(found.coefficients.values())).any():
        raise CannotTell(
            "The data put no bound on the effect of stress, since the units at one end all failed "
            "before their first inspection. Inspect earlier, or add a level. fit_aft gives a "
            "one-sided limit."
        )
    intercept, slope, *_ = found.coefficients.values()
    return StressFit(relation, intercept, slope, found.sigma, found.loglik, dict(groups), found)


def _require_failing_levels(x: FloatArray) -> None:
    if len(x) < 2:
        raise CannotTell(
            "A relation between life and stress needs failures at two or more levels, and these "
            f"data have them at {len(x)}. Test longer, or add a higher level."
        )
    if np.linalg.matrix_rank((x - x[0]) / (np.ptp(x, axis=0) + 1e-300), tol=1e-9) < x.shape[1]:
        raise CannotTell(
            "The levels with failures do not vary each stress apart from the others, so their "
            "effects cannot be told apart. Add a level that changes one stress alone."
        )
