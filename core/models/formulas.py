"""A typed formula as a hazard or as a weight."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..checks import BoolArray, FloatArray, InputError
from ..numerics.continuation import Continued, continue_both_ways, continue_to_zero
from ..numerics.features import dense_times, feature_breaks
from ..numerics.logs import quiet
from ..numerics.roots import boundary
from .expressions import Expression, parse
from .lifetime import Lifetime
from .weights import Weight

_SCAN = np.geomspace(1.001e-30, 1e30, 12_000)
_MOST_EXTREMES = 100
# The dense scan's range, in typical times, and the cumulative hazard at which it can stop.
_EARLIEST, _LATEST, _NONE_LEFT = 1e-7, 1e9, 100


@dataclass(frozen=True)
class Formula(Lifetime):
    text: str
    latex: str = field(repr=False)
    _hazard: Continued = field(repr=False, compare=False)
    _scale: float = field(repr=False)
    _breaks: tuple[float, ...] = field(default=(), repr=False)

    @property
    def breaks(self) -> tuple[float, ...]:
        return self._breaks

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        logs = self._hazard.log(t)
        invalid = np.isnan(logs) & (t > 0)
        if invalid.any():
            raise _refusal("negative or undefined", f"at t = {t[invalid].min():.4g}")
        return logs

    @cached_property
    def _total(self) -> float:
        return self._integrate_total_hazard(self._scale)

    def _log_total_hazard(self) -> float:
        return self._total


def _refusal(fault: str, where: str) -> InputError:
    return InputError(
        f"The hazard is {fault} {where}. A hazard must be defined and 0 or more at every time: "
        "change the formula, or cut it off with max(0, ...)."
    )


def _scale_of(expression: Expression) -> float:
    """Roughly where failures happen."""
    mass = np.nan_to_num(expression(_SCAN) * _SCAN, posinf=0).clip(0)
    return float(_SCAN[np.argmax(mass >= min(0.1, mass.max()))]) if mass.any() else 1.0


def _range_to_scan(hazard: Continued, scale: float) -> tuple[float, float]:
    """From long before the failures begin until no unit is left."""
    later = _SCAN[scale < _SCAN]
    cumulative = np.nancumsum(np.exp(hazard.log(later)) * later * np.log(_SCAN[1] / _SCAN[0]))
    last = later[cumulative > _NONE_LEFT].min(initial=scale * _LATEST)
    return scale * _EARLIEST, float(last)


def _zoom(expression: Expression, places: np.ndarray, sign: int) -> FloatArray:
    """The times of the highest (1) or lowest (-1) values around places of the scan."""
    low, high = _SCAN[places - 1], _SCAN[places + 1]
    for _ in range(11):
        points = np.linspace(low, high, 21)
        best = np.nan_to_num(sign * expression(points), nan=np.inf).argmax(axis=0).clip(1, 19)
        low, high = (np.take_along_axis(points, (best + side)[None], 0)[0] for side in (-1, 1))
    return np.asarray((low + high) / 2)


def _check_everywhere(expression: Expression, hazard: Continued) -> None:
    """Scan sixty decades, and look closely at each dip and spike that could hide a fault."""

    def valid(t: FloatArray) -> BoolArray:
        return ~np.isnan(hazard.log(t))

    values = np.exp(hazard.log(_SCAN))
    inner, before, after = values[1:-1], values[:-2], values[2:]
    dips = np.flatnonzero(
        (inner < before) & (inner <= after) & (inner < 0.9 * np.fmax(before, after))
    )
    spikes = np.flatnonzero(
        (inner > before) & (inner >= after) & (inner > 1.001 * np.fmin(before, after))
    )
    dips, spikes = dips[:_MOST_EXTREMES] + 1, spikes[:_MOST_EXTREMES] + 1
    lows, highs = _zoom(expression, dips, -1), _zoom(expression, spikes, 1)
    # A dip that only touches 0 may round to just below it.
    lows = lows[~(expression(lows) >= -1e-9 * values[dips - 1])]
    faults = np.concatenate([_SCAN[np.isnan(values)], lows])
    # A pole keeps growing as it is approached; a peak levels off, and an overflow stays infinite.
    beside = np.fmax(expression(highs * (1 - 1e-7)), expression(highs * (1 + 1e-7)))
    poles = highs[
        (np.abs(expression(highs)) > 2 * beside) & (highs > hazard.below) & (highs < hazard.above)
    ]
    if poles.size and poles.min() <= faults.min(initial=np.inf):
        raise _refusal("infinite", f"at t = {poles.min():.4g}")
    if faults.size == 0:
        return
    first = faults.min()
    fault = "negative" if expression(np.array([first]))[0] < 0 else "undefined"
    if first > _SCAN[0]:
        raise _refusal(fault, f"from t = {boundary(valid, _SCAN[first > _SCAN][-1], first):.4g}")
    sound = np.flatnonzero(~np.isnan(values))
    until = (
        f" to t = {boundary(valid, _SCAN[sound[0]], _SCAN[sound[0] - 1]):.4g}"
        if sound.size
        else " on"
    )
    raise _refusal(fault, f"from t = 0{until}")


@quiet
def from_formula(text: str) -> Formula:
    """The lifetime whose hazard is a typed formula in t. `.latex` shows how it was read.

    A dense scan finds any spike or dip that is at least a ten-thousandth of its age wide.

    Parameters
    ----------
    text : str
        The formula.

    Returns
    -------
    Lifetime

    Examples
    --------
    >>> from_formula("0.2 + 3t^2").cumulative_hazard([1, 2])
    array([1.2, 8.4])
    """
    expression = parse(text)
    scale = _scale_of(expression)
    hazard = continue_both_ways(expression, scale)
    _check_everywhere(expression, hazard)
    times = dense_times(*_range_to_scan(hazard, scale))
    logs = hazard.log(times)
    if (faulty := np.isnan(logs)).any():
        raise _refusal("negative or undefined", f"at t = {times[faulty][0]:.6g}")
    if (logs == -np.inf).all() and (hazard.log(_SCAN) == -np.inf).all():
        raise InputError(
            "The hazard is 0 at every time, so nothing ever fails. Change the formula."
        )
    if (hazard.log(_SCAN) == np.inf).all():
        raise _refusal("infinite", "from t = 0 on")
    model = Formula(text, expression.latex, hazard, scale, feature_breaks(times, logs))
    if model.log_cumulative_hazard(min(scale, _SCAN[0])) == np.inf:
        raise InputError(
            "The hazard is not integrable at t = 0, so every unit would fail at once. Near 0 it "
            "must be finite, or grow more slowly than 1/t."
        )
    return model


@quiet
def weight_from_formula(text: str, *, reference: float = 1.0) -> Weight:
    """A typed weight. `reference` is a typical time at which it will be used.

    Parameters
    ----------
    text : str
        The formula.
    reference : float
        A typical time.

    Returns
    -------
    Weight
    """
    expression = parse(text)
    log = continue_to_zero(expression, reference).log
    times = dense_times(reference * _EARLIEST, reference * 1e4)
    return Weight(" ".join(text.split()), log, feature_breaks(times, log(times)), expression.latex)
