"""Stochastic orders between two lifetimes (Swain, Bhattacharjee and Misra, Definition 1.1)."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..checks import CannotTell, FloatArray
from ..models.grids import checking_grid
from ..models.lifetime import Lifetime, LifetimeLike, as_lifetime
from ..numerics.logs import Curve, quiet
from ..numerics.roots import boundary, turns_near
from ..numerics.trends import clear_signs, sign_changes, turning_points
from .functions import mean_residual_life
from .profile import log_hazard_trace

_IMPLIES = {"HR": ("ST", "MRL"), "RHR": ("ST",), "LR": ("HR", "RHR")}


@dataclass(frozen=True)
class Order:
    """How two lifetimes stand in one stochastic order.

    Attributes
    ----------
    relation : str
        "<=", ">=", "=", "crossing" or "undefined".
    crossings : tuple of float
    checked : tuple of float
        The first and the last age that were checked.
    """

    relation: str
    """One of "<=" (x is the smaller), ">=", "=", "crossing", or "undefined" (see the note)."""
    crossings: tuple[float, ...]
    """The times at which the lead changes. For LR, where the ratio of densities turns."""
    checked: tuple[float, float]
    note: str = ""


class Orders(dict[str, Order]):
    def __repr__(self) -> str:
        return f"<Orders: {', '.join(f'{name} {each.relation}' for name, each in self.items())}>"

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame([vars(order) for order in self.values()], index=list(self))


def _log_reversed_hazard(model: Lifetime, t: FloatArray) -> FloatArray:
    # Before any failure is possible it counts as infinite, so that a later start is the larger.
    values = model.log_density(t) - model.log_failure_probability(t)
    return np.where(t <= model.support[0], np.inf, values)


# For each order, a function that is higher for the larger lifetime.
_MEASURES: dict[str, Callable[[Lifetime, FloatArray], FloatArray]] = {
    "ST": lambda model, t: -model.log_cumulative_hazard(t),
    "HR": lambda model, t: -model.log_hazard(t),
    "RHR": _log_reversed_hazard,
    "MRL": lambda model, t: np.log(mean_residual_life(model, t)),
    "AI": lambda model, t: np.where(
        t > model.support[0], model.log_cumulative_hazard(t) - model.log_hazard(t), np.nan
    ),
}


@quiet
def compare_models(x: LifetimeLike, y: LifetimeLike) -> Orders:
    """The orders ST, HR, RHR, MRL, AI and LR. "<=" means that x is the smaller.

    x is the smaller if it has the lower survival (ST), the higher hazard (HR), the lower reversed
    hazard (RHR), the shorter mean residual life (MRL) or the higher aging intensity (AI) at all
    times, or if y's density over x's increases (LR). Estimates are compared, as curves, over the
    times that both of their samples inform.

    Parameters
    ----------
    x, y : Lifetime or Estimate
        The two distributions.

    Returns
    -------
    mapping
        An `Order` for each of the six names.

    Examples
    --------
    >>> from ..models.families import Weibull
    >>> order = compare_models(Weibull(1, 1), Weibull(2, 1))["HR"]
    >>> order.relation, round(order.crossings[0], 6)
    ('crossing', 0.5)
    """
    x, y = as_lifetime(x, "x"), as_lifetime(y, "y")
    times, noise = _grid_and_noise(x, y)
    orders = Orders({name: _order_by(name, x, y, times, noise) for name in _MEASURES})
    orders["LR"] = _likelihood_ratio(x, y, times, noise)
    if x.observed_range is None and y.observed_range is None:
        for stronger, weaker in _IMPLIES.items():
            orders[stronger] = _reconcile(orders[stronger], [orders[name] for name in weaker])
    return orders


@quiet
def survival_order(x: LifetimeLike, y: LifetimeLike) -> Order:
    """The usual stochastic order alone, which is the ST of `compare_models`.

    Parameters
    ----------
    x, y : Lifetime or Estimate
        The two distributions.

    Returns
    -------
    Order
    """
    x, y = as_lifetime(x, "x"), as_lifetime(y, "y")
    return _order_by("ST", x, y, *_grid_and_noise(x, y))


def _grid_and_noise(x: Lifetime, y: Lifetime) -> tuple[FloatArray, FloatArray]:
    times = _common_grid(x, y)
    return times, log_hazard_trace(x, times).noise + log_hazard_trace(y, times).noise


def _common_grid(x: Lifetime, y: Lifetime) -> FloatArray:
    times = np.union1d(checking_grid(x), checking_grid(y))
    edges = np.array([*x.support, *y.support])
    edges = edges[(edges > 0) & (edges < np.inf)]
    beside = [edges * factor for factor in (0.5, 1 - 1e-7, 1 + 1e-7)]
    times = np.unique(np.concatenate([times, np.geomspace(times[0], times[-1], 200), *beside]))
    times = times[~np.isclose(times[:, None], edges, rtol=1e-9, atol=0).any(axis=1)]
    for model in (x, y):
        first, last = model.observed_range or (0, np.inf)
        times = times[(times >= first) & (times <= last)]
    if times.size < 3:
        raise CannotTell("The two estimates cover no common stretch of time to compare them on.")
    return np.asarray(times)


def _relation(higher: bool, lower: bool) -> str:
    return "crossing" if higher and lower else "<=" if higher else ">=" if lower else "="


def _sign_change(function: Curve, sign: int, low: float, high: float) -> float:
    return boundary(lambda t: sign * function(t) > 0, low, high)


def _order_by(name: str, x: Lifetime, y: Lifetime, times: FloatArray, noise: FloatArray) -> Order:
    checked = (float(times[0]), float(times[-1]))
    if name == "MRL" and (x.truncated or y.truncated):
        return Order("undefined", (), checked, "One side's tail is unknown.")

    def lead(t: FloatArray) -> FloatArray:
        return _MEASURES[name](y, t) - _MEASURES[name](x, t)

    values = lead(times)
    if np.isnan(values).all():
        why = (
            "Both mean lives are infinite."
            if name == "MRL"
            else "At no time are both sides finite."
        )
        return Order("undefined", (), checked, why)
    signs = clear_signs(values, noise + (1e-8 if name == "MRL" else 1e-9))
    crossings = [
        _sign_change(lead, signs[i], times[i], times[j]) for i, j in sign_changes(signs)[:50]
    ]
    return Order(_relation(1 in signs, -1 in signs), tuple(crossings), checked)


def _likelihood_ratio(x: Lifetime, y: Lifetime, times: FloatArray, noise: FloatArray) -> Order:
    checked = (float(times[0]), float(times[-1]))

    def log_ratio(t: FloatArray) -> FloatArray:
        return y.log_density(t) - x.log_density(t)

    def slope(t: FloatArray) -> FloatArray:
        return y.elasticity(t) - x.elasticity(t) - t * (y.hazard(t) - x.hazard(t))

    ratio = log_ratio(times)
    defined = ~np.isnan(ratio)
    times, ratio = times[defined], ratio[defined]
    direction, turns = turning_points(ratio, noise[defined] + 1e-12 * np.abs(ratio))
    crossings = turns_near(slope, times, turns, direction)
    return Order(
        _relation(direction > 0 or bool(turns), direction < 0 or bool(turns)),
        crossings,
        checked,
    )


def _reconcile(order: Order, implied: list[Order]) -> Order:
    """An order cannot hold if one that it implies fails: its own crossing lies further out."""
    relations = {order.relation, *(other.relation for other in implied)}
    if order.relation != "crossing" and ("crossing" in relations or {"<=", ">="} <= relations):
        return replace(order, relation="crossing", note="It crosses outside the range checked.")
    return order
