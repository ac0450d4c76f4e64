"""Weight functions (Bhattacharjee, Sunoj and Anwar, section 2)."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..checks import CannotTell, FloatArray, InputError, as_times, finite, non_negative, positive
from ..numerics.continuation import continue_to_zero
from ..numerics.logs import Curve, log_one_minus_exp, quiet, shaped_like
from .lifetime import LifetimeLike, as_lifetime

WeightLike = Callable[[FloatArray], ArrayLike] | None


@dataclass(frozen=True)
class Weight:
    """A named weight, held as its logarithm. Call it like any function of time.

    Attributes
    ----------
    name, latex : str
    breaks : sequence of float
        The ages at which it is known not to be smooth.
    """

    name: str
    _log: Curve = field(repr=False)
    breaks: tuple[float, ...] = field(default=(), repr=False)
    """Times around which it is not smooth."""
    latex: str = field(default="", repr=False)
    """How a typed one was read."""

    @quiet
    def __call__(self, t: ArrayLike) -> FloatArray:
        times = as_times(t)
        return shaped_like(np.exp(self.log(times.ravel())), times)

    @quiet
    def log(self, t: FloatArray) -> FloatArray:
        logs = self._log(t)
        invalid = np.isnan(logs) & (t > 0)
        if invalid.any():
            first = np.broadcast_to(t, logs.shape)[invalid].min()
            where = "just after t = 0" if first < 1e-100 else f"at t = {first:.4g}"
            raise CannotTell(
                f"The weight {self.name} is negative or undefined {where}. "
                "Choose a weight that is 0 or more wherever the unit can fail."
            )
        return logs


def as_weight(weight: WeightLike, reference: float) -> Weight:
    """Any vectorised function as a Weight. `reference` is a typical time at which it is used."""
    if weight is None:
        return power_weight(0)
    if isinstance(weight, Weight):
        return weight

    def values(t: FloatArray) -> FloatArray:
        try:
            return np.broadcast_to(np.asarray(weight(t), dtype=float), t.shape)
        except InputError:
            raise
        except (TypeError, ValueError, ArithmeticError) as error:
            raise InputError(
                "The weight must be a function that takes an array of times and gives one "
                f"number for each, such as lambda t: np.exp(-t) ({error})."
            ) from None

    return Weight(getattr(weight, "name", "w(t)"), continue_to_zero(values, reference).log)


def power_weight(c: float) -> Weight:
    """A power of age as a weight.

    t ** c: constant for c = 0, length-biased for c = 1, size-biased otherwise.

    Parameters
    ----------
    c : float
        The power.

    Returns
    -------
    Weight
    """
    c = finite("The weight's power c", c)
    if c == 0:
        return Weight("1", np.zeros_like)
    return Weight("t" if c == 1 else f"t^{c:g}", lambda t: c * np.log(t))


def _exponential_name(n: float) -> str:
    return {1.0: "exp(t)", -1.0: "exp(-t)"}.get(n, f"exp({n:.3g} t)")


def exponential_weight(n: float) -> Weight:
    """The weight exp(n t) (Example 4.5).

    Parameters
    ----------
    n : float
        The rate of growth; below 0, of decay.

    Returns
    -------
    Weight
    """
    n = finite("The weight's rate n", n)
    return Weight(_exponential_name(n), lambda t: n * t)


def saturating_weight(n: float) -> Weight:
    """A weight that rises from 0 to 1.

    1 - exp(n t), for n < 0 (Counterexample 5.4).

    Parameters
    ----------
    n : float
        Below 0.

    Returns
    -------
    Weight
    """
    n = finite("The weight's rate n", n)
    name = f"1 - {_exponential_name(n)}"
    if n >= 0:
        sign = "negative" if n > 0 else "zero"
        raise InputError(f"The weight {name} is {sign} at every time. Choose n below 0.")
    return Weight(name, lambda t: log_one_minus_exp(np.log(t) + np.log(-n)))


def tilt_weight(model: LifetimeLike, alpha: float, lam: float = 1.0) -> Weight:
    """A weight that tilts a lifetime's odds of survival.

    lam / (1 - (1 - alpha) S(t) ** lam), with S the survival of `model`.

    With lam = 1 it is the tilt of Marshall and Olkin (1997). Otherwise it is the modified
    proportional hazards weight of Balakrishnan, Barmalzan and Haidari (2018).

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    alpha : float
        The tilt, above 0.
    lam : float
        The power of the survival.

    Returns
    -------
    Weight
    """
    model = as_lifetime(model)
    alpha, lam = positive("The tilt alpha", alpha), positive("The weight's lam", lam)

    def log(t: FloatArray) -> FloatArray:
        cumulative = lam * model.cumulative_hazard(t)
        return np.log(lam / (alpha * np.exp(-cumulative) - np.expm1(-cumulative)))

    power = "S(t)" if lam == 1 else f"S(t)^{lam:g}"
    return Weight(f"{lam:g} / (1 - (1 - {alpha:g}) {power})", log)


def kies_weight(a: float, b: float) -> Weight:
    """The weight that keeps a Kies law's form.

    (t - a) / (b - t), between a and b (Counterexample 2.7).

    Parameters
    ----------
    a : float
        The start of its range.
    b : float
        The end.

    Returns
    -------
    Weight
    """
    a, b = non_negative("The Kies weight's a", a), positive("The Kies weight's b", b)
    if b <= a:
        raise InputError(f"The Kies weight's b must be greater than a ({a:g}), not {b:g}.")
    return Weight(f"(t - {a:.4g}) / ({b:.4g} - t)", lambda t: np.log((t - a) / (b - t)))


def log_product(log_weight: FloatArray, log_value: FloatArray) -> FloatArray:
    """ln(w * value), where a weight of 0 silences even an infinite value."""
    total = log_weight + log_value
    silent = log_weight == -np.inf
    return np.where(silent, -np.inf, total) if silent.any() else total
