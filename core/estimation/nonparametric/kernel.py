"""The kernel hazard estimate of Müller and Wang (1994), with the conventions of R's muhaz.

The aim is to reproduce published figures, so muhaz's quirks are kept on purpose, and marked.
The Epanechnikov boundary kernel is a quadratic, so a sum over any window comes from three
running sums, and the cost hardly depends on the size of the sample.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np
from scipy import special

from ...checks import CannotTell, FloatArray, InputError, positive, whole
from ...models.lifetime import Lifetime
from ...numerics.logs import quiet
from ...results import Tabular
from ...samples.sample import Sample, require_sample
from ..estimate import Estimate

_SELECTION_POINTS = 51
_CANDIDATES = 25
_AT_RISK_AT_END = 10


@dataclass(frozen=True, eq=False, repr=False)
class KernelHazard(Lifetime, Tabular, Estimate):
    """Straight lines through the estimates on a grid. Beyond the grid it is nan."""

    times: FloatArray
    values: FloatArray
    bandwidths: FloatArray
    sample: Sample = field(repr=False)
    has_draws: ClassVar = False
    interval_method: ClassVar = "none"

    @property
    def model(self) -> Lifetime:
        return self

    @property
    def support(self) -> tuple[float, float]:
        return 0.0, float(self.times[-1])

    @property
    def truncated(self) -> bool:
        return True

    @property
    def observed_range(self) -> tuple[float, float]:
        return self.support

    @property
    def breaks(self) -> Sequence[float]:
        return tuple(self.times)

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return np.log(np.interp(t, self.times, self.values))

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        areas = np.diff(self.times) * (self.values[1:] + self.values[:-1]) / 2
        cell = np.searchsorted(self.times, t) - 1
        height = (self.values[cell] + np.interp(t, self.times, self.values)) / 2
        return np.asarray(
            np.log(np.append(0, np.cumsum(areas))[cell] + (t - self.times[cell]) * height)
        )


def _kernel_terms(q: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The coefficients of 1, u and u² in the boundary kernel on [-1, q]."""
    scale = 12 / (1 + q) ** 4
    constant, square = scale * (3 * q**2 - 2 * q + 1) / 2, scale * (1 - 2 * q)
    return constant, constant + square, square


def _kernel(q: FloatArray, u: FloatArray) -> FloatArray:
    # Factored, so that it is exactly 0 at u = -1: the quadrature's stopping rule depends on that.
    constant, _, square = _kernel_terms(q)
    return (1 + u) * (constant + u * square)


def _boundary(x: FloatArray, b: FloatArray | float, end: float) -> tuple[FloatArray, np.ndarray]:
    """The kernel's reach q at x, and whether it is the mirrored one of the right end."""
    interior = (b <= x) & (x <= end - b)
    left = ~interior & (x >= 0) & (x < b)
    return np.where(interior, 1.0, np.where(left, x, end - x) / b), ~interior & ~left


class _Smoother:
    def __init__(self, sample: Sample, end: float) -> None:
        table = sample.table
        failed = table.failures > 0
        failures, at_risk = table.failures[failed], table.at_risk[failed]
        # Tied failures leave the risk set one by one: 1/r + 1/(r - 1) + ...
        jumps, tied = 1 / at_risk, failures > 1
        jumps[tied] = special.psi(at_risk[tied] + 1) - special.psi((at_risk - failures)[tied] + 1)
        self.time = table.time[failed]
        self.end = end
        self.last = sample.last_time
        self.size = sample.size
        self.sums = [np.append(0, np.cumsum(jumps * (self.time / end) ** p)) for p in range(3)]
        # Quirk: the variance's survival function counts failures alone, not censorings.
        self.unfailed = 1 - np.append(0, np.cumsum(failures)) / (sample.size + 1)
        self.pilot = end / (8 * sample.failures**0.2)

    def hazard(self, x: FloatArray, b: FloatArray | float) -> FloatArray:
        q, right = _boundary(x, b, self.end)
        first = np.searchsorted(self.time, x - b, side="right")
        stop = np.where(x + b >= self.last, self.time.size, np.searchsorted(self.time, x + b))
        within = np.searchsorted(self.time, self.end, side="right")
        stop = np.maximum(np.where(right, np.minimum(stop, within), stop), first)
        mass, moment, second = (running[stop] - running[first] for running in self.sums)
        centre, width = x / self.end, b / self.end
        constant, linear, square = _kernel_terms(q)
        total = (
            constant * mass
            + np.where(right, -linear, linear) * (centre * mass - moment) / width
            + square * (centre**2 * mass - 2 * centre * moment + second) / width**2
        )
        return np.where(b > 0, np.maximum(total / b, 0), 0)

    def squared_error(self, z: FloatArray, b: FloatArray) -> FloatArray:
        """The estimated mean squared error at each pair of a point and a bandwidth."""
        q, right = _boundary(z, b, self.end)
        low, high = np.where(right, -q, -1.0), np.where(right, 1.0, q)
        # Quirk: the kernel is mirrored near the right end even where the left case applies.
        sign = np.where(self.end - b < z, -1.0, 1.0)

        def integrands(y: FloatArray) -> FloatArray:
            x, kernel = z - b * y, _kernel(q, sign * y)
            smoothed = self.hazard(x, self.pilot) * kernel
            unfailed = self.unfailed[np.searchsorted(self.time, x, side="right")]
            return np.stack([smoothed, smoothed * kernel / unfailed])

        # Quirk: a trapezoid rule of at most 32 panels, which also stops on two zeros in a row.
        integrals = (high - low) * (integrands(low) + integrands(high)) / 2
        settled = np.zeros(integrals.shape[1:], dtype=bool)
        for panels in (1, 2, 4, 8, 16):
            step = (high - low) / panels
            y, total = low + step / 2, np.zeros_like(integrals)
            for _ in range(panels):
                total += integrands(y)
                y = y + step
            refined = (integrals + step * total) / 2
            close = (np.abs(refined - integrals) <= 0.001 * np.abs(integrals)).all(axis=0)
            integrals = np.where(settled, integrals, refined)
            settled |= close
        bias = integrals[0] - self.hazard(z, self.pilot)
        return np.asarray(bias**2 + integrals[1] / (self.size * b))

    def choose_bandwidths(self, times: FloatArray, local: bool) -> FloatArray:
        z = np.linspace(0, self.end, _SELECTION_POINTS)
        candidates = np.linspace(0.2 * self.pilot, 20 * self.pilot, _CANDIDATES)
        errors = self.squared_error(z[:, None], candidates)
        if not local:
            errors = errors.sum(axis=0, keepdims=True)
        usable = (errors > 0) & np.isfinite(errors)
        best = np.argmin(np.where(usable, errors, np.inf), axis=1)
        chosen = candidates[np.where(usable.any(axis=1), best, -1)]
        if not local:
            return np.full_like(times, chosen[0])
        x, width = times[:, None], 5 * self.pilot
        q, right = _boundary(x, width, self.end)
        window = (x - width < z) & ((z < x + width) | (x + width >= self.end))
        weights = window * _kernel(q, np.where(right, -1, 1) * (x - z) / width)
        return np.asarray(weights @ chosen / weights.sum(axis=1))


def default_kernel_end(sample: Sample) -> float:
    """Where ten units remain at risk, or the last time if that leaves no failure in range."""
    table = sample.table
    if table.at_risk[-1] <= _AT_RISK_AT_END <= table.at_risk[0]:
        end = float(np.interp(_AT_RISK_AT_END, table.at_risk[::-1], table.time[::-1]))
        if end > table.time[np.argmax(table.failures > 0)]:
            return end
    return sample.last_time


@quiet
def kernel_hazard(
    sample: Sample, bandwidth: str | float = "local", *, points: int = 101, end: float | None = None
) -> KernelHazard:
    """The Müller-Wang estimate, as R's muhaz computes it, on `points` times from 0 to `end`.

    `bandwidth` is "local", "global" or a number in the unit of time. `end` is capped at the last
    time; by default it is where ten units remain at risk. Negative estimates are set to 0, which
    sends the geometric and harmonic means to 0: `spline_hazard` has no such gaps.

    Parameters
    ----------
    sample : Sample
        The lives observed.
    bandwidth : str or float
        "local", "global" or a width.
    points : int
        The size of the grid.
    end : float, optional
        The end of the grid.

    Returns
    -------
    Estimate
        Also a lifetime, whose support is its range. It has no confidence limits.

    Examples
    --------
    >>> kernel_hazard(Sample(range(1, 31))).support
    (0.0, 21.0)
    """
    require_sample(sample).require_exact("The kernel estimate")
    sample.require_failures(1, "The kernel estimate")
    if sample.delayed:
        raise CannotTell(
            "The kernel estimate cannot handle delayed entry. Use the spline estimate."
        )
    if sample.last_time == 0:
        raise CannotTell("The kernel estimate needs a time above 0, and every time here is 0.")
    if isinstance(bandwidth, str) and bandwidth not in ("local", "global"):
        raise InputError(f'bandwidth must be "local", "global" or a number, not {bandwidth!r}.')
    end = default_kernel_end(sample) if end is None else min(positive("end", end), sample.last_time)
    times = np.linspace(0, end, whole("points", points, least=2, most=100_000))
    smoother = _Smoother(sample, end)
    if isinstance(bandwidth, str):
        bandwidths = smoother.choose_bandwidths(times, local=bandwidth == "local")
    else:
        bandwidths = np.full_like(times, positive("bandwidth", bandwidth))
    return KernelHazard(times, smoother.hazard(times, bandwidths), bandwidths, sample)
