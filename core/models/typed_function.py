"""A function that follows from a typed formula, with all the digits that can be had.

Each time is served in the quickest way that is accurate there: by ordinary floating point, by
logarithmic numbers, or by extended numbers. Where even those give out, the function's trend is
continued.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..checks import BoolArray, FloatArray
from ..numerics.extended import Extended, log_of, value_of
from ..numerics.logarithmic import LogNumber
from ..numerics.logs import quiet

_STEP = 0.35
"""In the logarithm of time, between the times at which accuracy is measured."""
_TIMES = np.exp(np.arange(-690, 690, _STEP) + 0.0123)
_AT_ONCE = 8192  # times, so that the many intermediate arrays stay in the processor's cache
_ACCURATE = 1e-12
_STEEP = 10.0  # in the logarithm of the function, over one step
_NOISY = 1e-11
"""The aging classes take any larger change in the logarithm of a hazard to be real."""


@dataclass(frozen=True)
class _Trend:
    """Beyond `time`, ln of the function is log + power * u + bend * (exp(rate * u) - 1).

    Here u = ln(t / time). This holds a power law with one correction, and also exp(t).
    """

    time: float
    log: float
    power: float
    bend: float = 0.0
    rate: float = 0.0

    @staticmethod
    def through(times: FloatArray, logs: FloatArray) -> "_Trend":
        """Fit four points that are evenly spaced in log time. The first is the outermost."""
        step = np.log(times[1] / times[0])
        rises = np.diff(logs)
        first, second = np.diff(rises)
        bend = rate = 0.0
        if first * second > 0 and min(abs(first), abs(second - first)) > 100 * _NOISY:
            rate = np.log(second / first) / step
            bend = first / np.expm1(rate * step) ** 2
        power = (rises[0] - bend * np.expm1(rate * step)) / step
        # Whether an integral diverges can hang on a whole power, so noise must not move it off one.
        if abs(power - round(power)) < 1e-6:
            power = round(power)
        return _Trend(*map(float, (times[0], logs[0], power, bend, rate)))

    def __call__(self, t: FloatArray) -> FloatArray:
        u = np.log(np.maximum(t, 1e-308)) - np.log(self.time)
        logs: FloatArray = self.log + self.power * u + self.bend * np.expm1(self.rate * u)
        return np.where(t > 0, logs, np.nan)


@dataclass(frozen=True)
class TypedFunction:
    formula: Callable[[Any], Any]
    """It takes an ordinary or an extended array of times."""
    ordinary: tuple[float, float] = (np.inf, 0.0)
    """The times between which ordinary floating point is accurate."""
    early: _Trend | None = None
    late: _Trend | None = None

    @property
    def computed_range(self) -> tuple[float, float]:
        """The times outside which the trend is continued."""
        return self.early.time if self.early else 0.0, self.late.time if self.late else np.inf

    @quiet
    def log(self, t: FloatArray) -> FloatArray:
        """Return ln of the function. It is nan where the function is negative or undefined."""
        first, last = self.computed_range
        logs = np.empty(t.shape)
        computed = (t >= first) & (t <= last)
        logs[computed] = self._evaluate(t[computed], log_of)
        for trend, beyond in ((self.early, t < first), (self.late, t > last)):
            if trend and beyond.any():
                logs[beyond] = trend(t[beyond])
        return logs

    @quiet
    def value(self, t: FloatArray) -> FloatArray:
        """Return the function with its sign."""
        first, last = self.computed_range
        values = self._evaluate(t, value_of)
        continued = (t < first) | (t > last)
        values[continued] = np.exp(self.log(t[continued]))
        return values

    def _evaluate(self, t: FloatArray, convert: Callable[[Any], FloatArray]) -> FloatArray:
        results = np.empty(t.shape)
        ordinary = (t >= self.ordinary[0]) & (t <= self.ordinary[1])
        if ordinary.any():
            results[ordinary] = convert(self.formula(t[ordinary]))
        others = np.flatnonzero(~ordinary)
        for start in range(0, others.size, _AT_ONCE):
            places = others[start : start + _AT_ONCE]
            quick, accurate = self._logarithmic(t.flat[places])
            results.flat[places] = convert(quick)
            if (places := places[~accurate]).size:
                results.flat[places] = convert(self.formula(Extended.of(t.flat[places])))
        return results

    def _logarithmic(self, t: FloatArray) -> tuple[LogNumber, BoolArray]:
        """Return the function as logarithmic numbers, and where those are accurate."""
        number = LogNumber.of(self.formula(LogNumber.of(t)))
        accurate = np.isfinite(number.log) & (number.error < _NOISY / 2)
        return number, np.broadcast_to(accurate, t.shape)

    @quiet
    def with_ordinary_range(self, typical: float, tolerance: float = _ACCURATE) -> "TypedFunction":
        """Find the times around a typical one at which floating point is within a tolerance."""
        exact, ordinary = self.log(_TIMES), log_of(self.formula(_TIMES))
        agree = (exact == ordinary) | (np.abs(exact - ordinary) < tolerance * (1 + np.abs(exact)))
        agree &= np.isfinite(exact) == np.isfinite(ordinary)
        agree |= np.isnan(exact) & np.isnan(ordinary)
        middle = int(np.searchsorted(_TIMES, typical))
        first = np.flatnonzero(~agree[:middle]).max(initial=-1) + 2
        last = middle + np.flatnonzero(~agree[middle:]).min(initial=_TIMES.size - middle) - 2
        return replace(self, ordinary=(float(_TIMES[first]), float(_TIMES[last])))

    def inside(self, support: tuple[float, float]) -> "TypedFunction":
        """Use extended numbers near the ends of a support, where differences cancel."""
        first, last = self.ordinary
        return replace(self, ordinary=(max(first, 1.1 * support[0]), min(last, 0.9 * support[1])))

    @quiet
    def with_trends(self, typical: float) -> "TypedFunction":
        """Find where the function can no longer be computed, on either side of a typical time."""
        early = self._trend_at_end(_TIMES[typical > _TIMES][::-1])
        late = self._trend_at_end(_TIMES[typical < _TIMES])
        return replace(self, early=early, late=late)

    def _trend_at_end(self, times: FloatArray, *, finer: bool = True) -> _Trend | None:
        """Follow the times outward. Return None if the formula serves for all of them.

        A formula that is really negative, zero or undefined from some time on gets there without
        noise or overflow. It is left as it is, so that it can be judged.
        """
        finite = np.isfinite(self.log(times))
        ordinary = (times >= self.ordinary[0]) & (times <= self.ordinary[1])
        lost = ~finite
        doubtful = finite & ~ordinary & ~self._logarithmic(times)[1]
        lost[doubtful] = self._is_noisy(times[doubtful])
        # Noise that soon passes is slight, and far better than a trend for all later times.
        clean_after = sliding_window_view(np.append(~lost, [False] * 12), 8)[4:-1].all(axis=1)
        lost &= ~(finite & clean_after & finer)
        if not lost.any():
            return None
        first = int(np.argmax(lost))
        if not finite[first] and (
            first == 0 or ordinary[first - 1] or not self._overflows(times[first])
        ):
            return None
        if finer and (closer := self._before_a_steep_rise(times[: first + 1])) is not None:
            return self._trend_at_end(closer, finer=False) or self._trend_before(times, first)
        return self._trend_before(times, first)

    def _before_a_steep_rise(self, times: FloatArray) -> FloatArray | None:
        """Return closer times, if the function shoots up just after the bulk of the failures."""
        logs = self.log(times)
        steep = np.flatnonzero(~(np.abs(np.diff(logs)) < _STEEP))
        if steep.size == 0 or not abs(logs[steep[0]] - logs[0]) < _STEEP:
            return None
        return np.geomspace(times[steep[0]], times[min(steep[0] + 2, times.size - 1)], 200)

    def _trend_before(self, times: FloatArray, first: int) -> _Trend | None:
        # One time can be free of noise by luck, so the trend starts further in.
        last = max(first - 2, 0)
        points = times[last] * (times[0] / times[1]) ** (np.arange(4) / 2)
        logs = self.log(points)
        return _Trend.through(points, logs) if np.isfinite(logs).all() else None

    def _overflows(self, time: float) -> bool:
        """Return whether the formula is undefined at a time because a part over- or underflows."""
        try:
            with np.errstate(all="ignore", over="raise", under="raise"):
                self.formula(np.array([time]))
        except FloatingPointError:
            return bool(np.isnan(self.log(np.array([time]))).all())
        return False

    def _is_noisy(self, t: FloatArray) -> BoolArray:
        """Return whether rounding shows in the function at each time."""
        logs = self.log(t * (1 + 1e-11 * np.arange(5)[:, None]))
        noise = np.abs(np.diff(logs, 2, axis=0)).max(axis=0, initial=0)
        # A steep function also shows the rounding of the time itself, which does no harm.
        allowed = _NOISY + 1e-13 * np.abs(logs[0]) + 1e-3 * np.abs(logs[-1] - logs[0])
        return np.asarray(~(noise < allowed))
