"""Bounds on the weighted means, and their star-shaped form (Bhattacharjee, Sunoj and Anwar).

Theorem 3.7 is given as it follows from Chebyshev's integral inequality. The print has another
bound in (i), reverses (iii) and the condition in (iv), and assumes more than (ii) and (v) need.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..checks import CannotTell, FloatArray, as_times, positive
from ..models.grids import checking_grid
from ..models.lifetime import Lifetime, LifetimeLike, working_at_start
from ..models.weighted import Weighted
from ..models.weights import Weight, WeightLike, as_weight, power_weight
from ..numerics.logs import quiet
from ..results import Tabular
from .means import log_means, log_weight_integral
from .profile import Trace, log_hazard_trace


@dataclass(frozen=True, eq=False, repr=False)
class Inequality(Tabular):
    left_name: str
    right_name: str
    left: FloatArray
    right: FloatArray
    hypothesis: str
    relation: str | None
    """What the result promises for these inputs: ">=", "<=" or "="; None if it does not apply."""


@dataclass(frozen=True, eq=False)
class MeanBounds:
    hazard_direction: int | None
    """1 if it rises up to the last time, -1 if it falls, 0 if it is constant, None if it turns."""
    weight_direction: int | None
    inequalities: dict[str, Inequality] = field(repr=False)


@dataclass(frozen=True)
class _UnitHazard(Lifetime):
    """The constant 1 over a given support, for taking means of the weight itself."""

    span: tuple[float, float]

    @property
    def support(self) -> tuple[float, float]:
        return self.span

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return np.zeros_like(t)


def _inside(model: Lifetime, t: ArrayLike) -> FloatArray:
    times = as_times(t).ravel()
    start, end = model.support
    if times.size == 0 or times.min() <= start or times.max() > end:
        raise CannotTell(
            f"The times t must lie inside the support, after {start:g} and by {end:g}."
        )
    return times


def _grid_up_to(model: Lifetime, times: FloatArray) -> FloatArray:
    start = model.support[0]
    early = start + (times.max() - start) * np.geomspace(1e-7 if start else 1e-20, 1, 200)[:-1]
    grid = np.unique(np.concatenate([early, checking_grid(model), times]))
    return np.asarray(grid[grid <= times.max()])


def _promises(
    hazard_direction: int | None, weight_direction: int | None, log_w: FloatArray
) -> tuple[str | None, ...]:
    """The relation of a weighted mean to the plain one, its opposite, and that for h_k's mean."""
    together: int | None = None
    if 0 in (hazard_direction, weight_direction):
        together = 0
    elif hazard_direction and weight_direction:
        together = hazard_direction * weight_direction
    if together is None:
        return None, None, None
    relations = {1: ">=", -1: "<=", 0: "="}
    agreeing, opposing = relations[together], relations[-together]
    grows = together in (0, 1) and bool((log_w >= -1e-12).all())
    shrinks = together in (0, -1) and bool((log_w <= 1e-12).all())
    repeated = "=" if grows and shrinks else ">=" if grows else "<=" if shrinks else None
    return agreeing, opposing, repeated


@quiet
def mean_bounds(model: LifetimeLike, t: ArrayLike, weight: WeightLike, k: float = 1) -> MeanBounds:
    """The inequalities between the weighted means.

    Both sides of Proposition 3.5, Remark 3.6 and Theorem 3.7, where h_k = w ** k * h.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    t : array_like
        Ages.
    weight : callable
        A positive function of age, such as `power_weight(1)`.
    k : float
        The power of the weight.

    Returns
    -------
    object
        Its `.inequalities` each have `.left`, `.relation` and `.right`.

    Examples
    --------
    >>> from ..models.families import Weibull
    >>> mean_bounds(Weibull(2, 1), [1, 2], lambda t: t).inequalities["3.5(i)"].relation
    '>='
    """
    model = working_at_start(model)
    times, k = _inside(model, t), positive("k", k)
    w, flat = as_weight(weight, times.max()), power_weight(0)
    start = model.support[0]
    grid = _grid_up_to(model, times)
    log_w = w.log(grid)
    hazard_direction = log_hazard_trace(model, grid).direction
    weight_direction = Trace(grid, log_w, 1e-10 * (1 + np.abs(log_w))).direction
    agreeing, opposing, repeated = _promises(hazard_direction, weight_direction, log_w)

    power = Weight(f"({w.name})^{k:g}", lambda u: k * w.log(u), w.breaks)
    power_alone = Weighted(_UnitHazard((start, np.inf)), power)
    plain, weighted = log_means(model, flat, times), log_means(model, w, times)
    of_h_k, of_power = log_means(Weighted(model, power), w, times), log_means(power_alone, w, times)
    ratio = of_h_k - weighted
    rising = agreeing != "<="
    top, bottom = (weighted[0], plain[2]) if rising else (plain[0], weighted[2])
    six = np.concatenate([plain, weighted])
    below_top = np.delete(six, 3 if rising else 0, axis=0).max(axis=0)
    above_bottom = np.delete(six, 2 if rising else 5, axis=0).min(axis=0)
    monotone = "w and h are monotone"
    sized = "w and h move together with w ≥ 1, or oppositely with w ≤ 1"
    rows = {
        "3.5(i)": ("Aʷ", "A", weighted[0], plain[0], monotone, agreeing),
        "3.5(ii)": ("Gʷ", "G", weighted[1], plain[1], monotone, agreeing),
        "3.5(iii)": ("Hʷ", "H", weighted[2], plain[2], monotone, agreeing),
        "3.6 upper": (
            "Aʷ" if rising else "A",
            "the highest other mean",
            top,
            below_top,
            monotone,
            ">=" if agreeing else None,
        ),
        "3.6 lower": (
            "H" if rising else "Hʷ",
            "the lowest other mean",
            bottom,
            above_bottom,
            monotone,
            "<=" if agreeing else None,
        ),
        "3.7(i)": ("Aʷ(hₖ) / Aʷ(h)", "∫wᵏ⁺¹ / ∫w", ratio[0], of_power[0], monotone, agreeing),
        "3.7(ii)": (
            "Gʷ(hₖ) / Gʷ(h)",
            "exp(k · mean of ln w)",
            ratio[1],
            log_means(power_alone, flat, times)[1],
            "none",
            ">=",
        ),
        "3.7(iii)": ("Hʷ(hₖ) / Hʷ(h)", "∫w / ∫w¹⁻ᵏ", ratio[2], of_power[2], monotone, opposing),
        "3.7(iv) A": ("Aʷ(hₖ)", "A", of_h_k[0], plain[0], sized, repeated),
        "3.7(iv) H": ("Hʷ(hₖ)", "H", of_h_k[2], plain[2], sized, repeated),
        "3.7(v)": ("Gʷ(hₖ)", "G", of_h_k[1], plain[1], sized, repeated),
    }
    inequalities = {
        key: Inequality(left_name, right_name, np.exp(left), np.exp(right), hypothesis, relation)
        for key, (left_name, right_name, left, right, hypothesis, relation) in rows.items()
    }
    return MeanBounds(hazard_direction, weight_direction, inequalities)


@dataclass(frozen=True, eq=False, repr=False)
class StarForm(Tabular):
    """Integrals up to each time.

    Drawn against the first, the others are star-shaped (every chord from the origin lies above the
    curve) exactly for Iw-AFR and Iw-GFR: Theorems 5.2 and 5.3.
    """

    weight: FloatArray
    hazard: FloatArray
    log_hazard: FloatArray


@quiet
def star_form(model: LifetimeLike, t: ArrayLike, weight: WeightLike = None) -> StarForm:
    """The running integrals behind the weighted means.

    ∫w, ∫wh and ∫w ln h.

    Parameters
    ----------
    model : Lifetime or Estimate
        The distribution, or an estimate of it.
    t : array_like
        Ages.
    weight : callable, optional
        A positive function of age. The default is constant.

    Returns
    -------
    StarForm
        The three integrals, as flat arrays.
    """
    model = working_at_start(model)
    times = _inside(model, t)
    w = as_weight(weight, times.max())
    total, means = np.exp(log_weight_integral(model, w, times)), log_means(model, w, times)
    return StarForm(total, total * np.exp(means[0]), total * means[1])
