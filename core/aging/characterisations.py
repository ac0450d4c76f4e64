"""The hazards whose weighted mean is proportional to them (Bhattacharjee, Sunoj and Anwar)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..checks import CannotTell, FloatArray, InputError, positive
from ..models.families import Weibull
from ..models.lifetime import Lifetime
from ..models.weights import Weight, WeightLike, as_weight
from ..numerics.logs import quiet
from ..numerics.quadrature import log_integral
from .means import log_weight_integral


def proportional_power(mean: str, ratio: float) -> float:
    """The power p for which h = k (∫w) ** p has the named mean equal to `ratio` times h.

    Parameters
    ----------
    mean : str
        "arithmetic", "geometric" or "harmonic".
    ratio : float
        Of the mean to the hazard.

    Returns
    -------
    float
    """
    ratio = positive("ratio", ratio)
    powers = {
        "arithmetic": 1 / ratio - 1,
        "geometric": -float(np.log(ratio)),
        "harmonic": 1 - ratio,
    }
    if mean not in powers:
        raise InputError(f"mean must be one of {', '.join(powers)}, not {mean!r}.")
    return powers[mean]


@dataclass(frozen=True)
class _PowerOfWeight(Lifetime):
    weight: Weight
    power: float
    k: float
    span: tuple[float, float]

    @property
    def support(self) -> tuple[float, float]:
        return self.span

    @property
    def breaks(self) -> Sequence[float]:
        return self.weight.breaks

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        start = self.span[0]
        total = np.full_like(t, -np.inf)
        total[t > start] = log_integral(
            self.weight.log, t[t > start], start=start, breaks=self.breaks
        )
        return np.asarray(np.log(self.k) + (self.power * total if self.power else np.zeros_like(t)))

    def _log_total_hazard(self) -> float:
        start, end = self.span
        return self._integrate_total_hazard(
            (start + end) / 2 if end < np.inf else start + 1 / self.k
        )


@quiet
def proportional_mean_model(
    weight: WeightLike,
    mean: str,
    ratio: float,
    *,
    k: float = 1.0,
    support: tuple[float, float] = (0.0, np.inf),
) -> Lifetime:
    """The lifetime whose weighted `mean` is `ratio` times its hazard (Proposition 3.2).

    Its hazard is k (∫w) ** p. A ratio below 1 gives a rising hazard, and 1 the exponential.

    Parameters
    ----------
    weight : callable
        A positive function of age, such as `power_weight(1)`.
    mean : str
        "arithmetic", "geometric" or "harmonic".
    ratio : float
        Of the mean to the hazard.
    k : float
        The hazard's factor.
    support : tuple of float
        The first and the last age.

    Returns
    -------
    Lifetime

    Examples
    --------
    >>> proportional_mean_model(None, "arithmetic", 0.5).hazard([1, 3])
    array([1., 3.])
    """
    start, end = support
    probe = np.array([start + min(1.0, (end - start) / 2)])
    checked = as_weight(weight, probe[0])
    model = _PowerOfWeight(checked, proportional_power(mean, ratio), positive("k", k), (start, end))
    log_weight_integral(model, checked, probe)
    if model.log_cumulative_hazard(probe)[0] == np.inf:
        raise CannotTell(
            f"With the weight {checked.name}, a ratio of {ratio:g} needs a hazard that is not "
            "integrable at the start, so no lifetime has it. Choose a ratio nearer 1."
        )
    return model


def proportional_quantile_model(mean: str, ratio: float) -> Weibull:
    """The law whose quantile `mean` is `ratio` times its hazard quantile function.

    It is a Weibull, of any scale (Proposition 6.2, whose constant A must be 1).

    Parameters
    ----------
    mean : str
        "arithmetic", "geometric" or "harmonic".
    ratio : float
        Of the mean to the hazard.

    Returns
    -------
    Weibull
    """
    shape = 1 + proportional_power(mean, ratio)
    if shape <= 0:
        raise CannotTell(f"No lifetime has a {mean} mean {ratio:g} times its hazard. Choose less.")
    return Weibull(shape, 1)
