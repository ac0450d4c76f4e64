"""The cumulative quadrature behind every integral.

Integrands and results are logarithms, so nothing under- or overflows. Panels are geometric in
the distance from the start, which turns a power law there into a smooth exponential. The
last sliver is integrated as the power law that it follows, and is infinite where that diverges.

An integrand maps n times to an array of shape (..., n): many integrals share one set of nodes.
"""

from collections.abc import Sequence

import numpy as np

from ..checks import BoolArray, CannotTell, FloatArray
from .logs import Curve, quiet
from .panels import between, log_panels

TOLERANCE = 1e-8  # on the coefficients; for a smooth integrand the error is near its square
_NARROWEST = 3e-13
_MOST_SPLITS = 20_000  # enough for some ten thousand swings
_NEGLIGIBLE = 37  # in the logarithm: below the rounding of the total
_PIECES = 3
_LADDER = np.array([0.5, 1, 2, 3, 4.5, 6, 8, 10, 13, 16, 20, 25, 32, 45, 64, 100, 160, 300, 600])


@quiet
def log_integral(
    log_integrand: Curve, times: FloatArray, *, start: float = 0.0, breaks: Sequence[float] = ()
) -> FloatArray:
    """ln of the integral from `start` to each of `times`, which lie above it in any order.

    `breaks` are times at which the integrand is known not to be smooth.

    >>> np.exp(log_integral(lambda t: -0.5 * np.log(t), np.array([4.0, 1.0])))
    array([4., 2.])
    """
    if times.size == 0:
        return log_integrand(times)
    wanted = times - start
    nearest = wanted.min()
    # Next to a positive start, rounding of start + x leaves no digits for a smaller x.
    floor = min(max(1e-8 * start, 1e-300, nearest * 1e-270), nearest / 8)
    ladder = nearest * np.exp(-_LADDER)
    edges = _edges(wanted, [floor, 2 * floor, *ladder[ladder > 2 * floor]], breaks, start)
    ends, totals = _accumulate(log_integrand, edges, np.isin(edges[1:], wanted), start, True)
    return totals[..., np.searchsorted(ends, wanted)]


@quiet
def log_tail_integral(
    log_integrand: Curve,
    times: FloatArray,
    *,
    start: float = 0.0,
    end: float = np.inf,
    breaks: Sequence[float] = (),
) -> FloatArray:
    """ln of the integral from each of `times`, which lie between `start` and `end`, to `end`."""
    if times.size == 0:
        return log_integrand(times)
    wanted = times - start
    ladder = [end - start] if end < np.inf else _ladder_out(log_integrand, wanted.max(), start)
    edges = _edges(wanted, ladder, breaks, start)[::-1]
    ends, totals = _accumulate(
        log_integrand, edges, np.isin(edges[1:], wanted), start, end == np.inf
    )
    return totals[..., np.searchsorted(-ends, -wanted)]


def _ladder_out(log_integrand: Curve, furthest: float, start: float) -> list[float]:
    """Edges beyond `furthest`, until the integrand is negligible or can no longer be computed."""
    ladder = [furthest * 1.2]
    peak = log_integrand(np.array([start + furthest])) + np.log(furthest)
    for offset in np.unique(np.minimum(furthest * np.exp(_LADDER[:-1]), 1e305)):
        try:
            size = log_integrand(np.array([start + offset])) + np.log(offset)
        except CannotTell:
            break
        if np.isnan(size).any():
            break
        ladder.append(offset)
        peak = np.maximum(peak, size)
        if (size < peak - _NEGLIGIBLE).all():
            break
    return ladder


def _edges(
    wanted: FloatArray, ladder: Sequence[float], breaks: Sequence[float], start: float
) -> FloatArray:
    low, high = np.log(wanted.min()), np.log(wanted.max())
    filling = np.exp(np.linspace(low, high, min(int(high - low), 200) + 2)[1:-1])
    edges = np.concatenate([wanted, filling, ladder])
    known = np.asarray(breaks, dtype=float) - start
    return np.unique(np.concatenate([edges, known[(known > edges.min()) & (known < edges.max())]]))


def _accumulate(
    log_integrand: Curve, edges: FloatArray, reported: BoolArray, start: float, open_end: bool
) -> tuple[FloatArray, FloatArray]:
    """The panels' ends, and the running log integral there.

    They are refined until it is accurate at the `reported` ones of edges[1:].
    """
    near, far = edges[:-1], edges[1:]
    sliver = _sliver(log_integrand, edges[:2], start) if open_end else np.array([-np.inf])
    value, error = log_panels(log_integrand, near, far, start)
    budget = _MOST_SPLITS
    while True:
        following = np.flatnonzero(reported)[np.cumsum(reported) - reported]
        scale = np.maximum(np.maximum.accumulate(value, axis=-1)[..., following], sliver)
        rough = error > scale + np.log(TOLERANCE)
        width = np.abs(far - near) / (start + far)
        split = rough.reshape(-1, near.size).any(axis=0) & (width > _NARROWEST)
        # Early panels feed every later total, so they come first when the budget runs short.
        split &= np.cumsum(split) <= budget // 4
        if not split.any():
            break
        budget -= int(split.sum())
        cuts = between(near[split], far[split], np.linspace(0, 1, _PIECES + 1))
        source = np.repeat(np.arange(near.size), np.where(split, _PIECES, 1))
        fresh, last = split[source], np.append(np.diff(source) > 0, True)
        near, far, value, error = near[source], far[source], value[..., source], error[..., source]
        reported = reported[source] & last
        near[fresh], far[fresh] = cuts[:, :-1].ravel(), cuts[:, 1:].ravel()
        value[..., fresh], error[..., fresh] = log_panels(
            log_integrand, near[fresh], far[fresh], start
        )
    stuck = rough & (width <= _NARROWEST)
    if stuck.any():
        value = np.where(stuck & _has_pole(value, width), np.inf, value)
    return far, np.logaddexp(_running_sum(value), sliver)


def _running_sum(logs: FloatArray) -> FloatArray:
    """np.logaddexp.accumulate, by a plain cumulative sum where the range of sizes allows it."""
    top = logs.max(axis=-1, keepdims=True)
    sums = np.cumsum(np.exp(logs - top), axis=-1)
    result: FloatArray = np.log(sums) + top
    lost = ~(sums > 1e-280).reshape(-1, logs.shape[-1]).all(axis=0)
    if lost.any():
        upto = int(np.flatnonzero(lost)[-1]) + 1
        result[..., :upto] = np.logaddexp.accumulate(logs[..., :upto], axis=-1)
    return result


def _sliver(log_integrand: Curve, outermost: FloatArray, start: float) -> FloatArray:
    """The log integral beyond the outermost edge, where the integrand follows a power law."""
    times = np.maximum(start + outermost, np.nextafter(start, np.inf))
    log_offsets = np.log(times - start)
    logs = log_integrand(times) + log_offsets
    outer, inner = logs[..., :1], logs[..., 1:]
    span = abs(log_offsets[1] - log_offsets[0])
    decay = (inner - outer) / span if span > 0 else np.ones_like(outer)
    power_law = np.where(decay > 1e-6, outer - np.log(decay), np.inf)
    return np.where(np.isfinite(outer), power_law, outer)


def _has_pole(value: FloatArray, width: FloatArray) -> BoolArray:
    """Whether the three innermost decades around a singular point weigh as much as the next."""
    inner = np.logaddexp.reduce(np.where(width < 1e-10, value, -np.inf), axis=-1)
    outer = np.logaddexp.reduce(
        np.where((width >= 1e-10) & (width < 1e-7), value, -np.inf), axis=-1
    )
    return np.asarray(inner > outer + np.log(0.6))[..., None]
