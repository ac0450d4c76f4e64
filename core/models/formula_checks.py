"""Whether a typed function is of the kind that its left side names."""

from dataclasses import dataclass

import numpy as np

from ..checks import BoolArray, CannotTell, FloatArray, InputError, IntArray
from ..numerics.roots import boundary
from .typed_function import TypedFunction

SCAN = np.geomspace(1.001e-30, 1e30, 12_000)
ROUNDED_CONSTANTS = 1e-6
"""How far a probability may be from the 0 or 1 that it should be."""
_MOST_EXTREMES = 100


@dataclass(frozen=True)
class Kind:
    """What a formula gives, with the words for its faults."""

    symbol: str
    name: str
    when_negative: str
    """What the function does where its hazard or its density is negative."""
    when_infinite: str
    rule: str

    def refusal(self, fault: str, where: str) -> InputError:
        return CannotTell(f"The {self.name} {fault} {where}. {self.rule}")


_CUT_OFF = "change the formula, or cut it off with max(0, ...)."
_TOO_STEEP = "has an infinite slope"
HAZARD = Kind(
    "h",
    "hazard",
    "is negative",
    "is infinite",
    f"A hazard must be defined and 0 or more at every time: {_CUT_OFF}",
)
CUMULATIVE_HAZARD = Kind(
    "H",
    "cumulative hazard",
    "falls",
    _TOO_STEEP,
    "A cumulative hazard starts at 0, never falls and has no jump. Change the formula or its left "
    "side.",
)
SURVIVAL = Kind(
    "S",
    "survival function",
    "rises",
    _TOO_STEEP,
    "A survival function starts at 1, never rises, has no jump and stays at 0 or above. Change the "
    "formula or its left side. To end it at 0, use max(0, ...). If it holds only up to age 1, "
    "write min(t, 1) for t.",
)
DISTRIBUTION = Kind(
    "F",
    "distribution function",
    "falls",
    _TOO_STEEP,
    "A distribution function starts at 0, never falls, has no jump and stays at 1 or below. Change "
    "the formula or its left side. To end it at 1, use min(1, ...). If it holds only up to age 1, "
    "write min(t, 1) for t.",
)
DENSITY = Kind(
    "f",
    "density",
    "is negative",
    "is infinite",
    f"A density must be defined and 0 or more at every time, with an area of 1: {_CUT_OFF}",
)
QUANTILE = Kind(
    "Q",
    "quantile function",
    "falls",
    "is flat",
    "A quantile function is 0 or more, and rises all the way from u = 0 to u = 1. Change the "
    "formula or its left side.",
)
_KINDS = {
    **dict.fromkeys(["", "h", "h0", "h1", "h2", "haz", "hazard", "Hazard", "rate"], HAZARD),
    **dict.fromkeys(["λ", "lambda", "r", "z", "μ", "mu"], HAZARD),  # as in the textbooks
    **dict.fromkeys(["H", "Λ"], CUMULATIVE_HAZARD),
    **dict.fromkeys(["S", "R"], SURVIVAL),
    "F": DISTRIBUTION,
    "f": DENSITY,
    **dict.fromkeys(["Q", "Q(u)", "Q(p)", "Q(q)"], QUANTILE),
}


def kind_named(left_side: str) -> Kind:
    if left_side not in _KINDS:
        raise InputError(
            f"The left side {left_side[:30]!r} is not known. Use h(t) for a hazard, H(t) for a "
            "cumulative hazard, S(t) or R(t) for a survival function, F(t) for a distribution "
            "function, f(t) for a density, or Q(u) for a quantile function. Capital and small "
            "letters differ."
        )
    return _KINDS[left_side]


def check_everywhere(kind: Kind, rate: TypedFunction, times: FloatArray) -> None:
    """Refuse a hazard or a density that is negative, undefined or infinite at or between times."""

    def valid(t: FloatArray) -> BoolArray:
        return ~np.isnan(rate.log(t))

    values = np.exp(rate.log(times))
    inner, before, after = values[1:-1], values[:-2], values[2:]
    dips = np.flatnonzero(
        (inner < before) & (inner <= after) & (inner < 0.9 * np.fmax(before, after))
    )
    spikes = np.flatnonzero(
        (inner > before) & (inner >= after) & (inner > 1.001 * np.fmin(before, after))
    )
    dips, spikes = dips[:_MOST_EXTREMES] + 1, spikes[:_MOST_EXTREMES] + 1
    lows, highs = _zoom(rate, times, dips, -1), _zoom(rate, times, spikes, 1)
    # A dip that only touches 0 may round to just below it.
    lows = lows[~(rate.value(lows) >= -1e-9 * values[dips - 1])]
    faults = np.concatenate([times[np.isnan(values)], lows])
    # A pole keeps growing as it is approached; a peak levels off, and an overflow stays infinite.
    beside = np.fmax(rate.value(highs * (1 - 1e-7)), rate.value(highs * (1 + 1e-7)))
    poles = highs[np.abs(rate.value(highs)) > 2 * beside]
    if poles.size and poles.min() <= faults.min(initial=np.inf):
        raise kind.refusal(kind.when_infinite, f"at t = {poles.min():.4g}")
    if faults.size == 0:
        return
    first = faults.min()
    fault = "is undefined" if np.isnan(rate.value(np.array([first]))[0]) else kind.when_negative
    if first > times[0]:
        since = boundary(valid, times[first > times][-1], first)
        raise kind.refusal(fault, f"from t = {since:.4g}")
    since, sound = 0 if first == SCAN[0] else first, np.flatnonzero(~np.isnan(values))
    if sound.size == 0:
        raise kind.refusal(fault, f"from t = {since:.4g} on")
    until = boundary(valid, times[sound[0]], times[sound[0] - 1])
    raise kind.refusal(fault, f"from t = {since:.4g} to t = {until:.4g}")


def _zoom(rate: TypedFunction, times: FloatArray, places: IntArray, sign: int) -> FloatArray:
    """Return the times of the highest (1) or lowest (-1) values around some of the times."""
    low, high = times[places - 1], times[places + 1]
    for _ in range(11):
        points = np.linspace(low, high, 21)
        best = np.nan_to_num(sign * rate.value(points), nan=np.inf).argmax(axis=0).clip(1, 19)
        low, high = (np.take_along_axis(points, (best + side)[None], 0)[0] for side in (-1, 1))
    return np.asarray((low + high) / 2)
