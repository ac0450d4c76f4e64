"""The curves of many members of a family, each on its own times, far into both tails."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...checks import BoolArray, FloatArray
from ...models.declared_family import DeclaredFamily
from ...models.family import Family
from ...models.formula_arrays import LARGEST_ERROR, NONE_LEFT, Curves, curves_from_hazard
from ...models.lifetime import FAR_LEVEL

_SCAN = 640 * np.sinh(np.linspace(-6.5, 6.5, 51)) / np.sinh(6.5) + 0.0123
"""Logarithms of age, closest near 1, and moved off the round ages at which corners lie."""
_TRIAL_POINTS, _POINTS = 40, 150
_LEAST_PASSES, _MOST_PASSES = 3, 7
"""Each pass places its times by what the one before it found."""
_LOWEST_LEVEL = -60.0
_REACH = 69.0  # in the logarithm of time, on either side of the median
_LEVEL_OF_MEDIAN, _LEVEL_OF_THE_BULK = -0.37, (-6.0, 1.5)
_NEAR_AN_END = 2.3
"""A value of ln H that a map must reach before the age at which all lives end."""


@dataclass(frozen=True)
class Sampled:
    """Each array has a row for each member. A value that cannot be trusted is nan."""

    log_ages: FloatArray
    """Counted from the start of the member's lives."""
    log_times: FloatArray
    log_hazard: FloatArray
    log_cumulative: FloatArray
    hazard_noise: FloatArray
    cumulative_noise: FloatArray
    is_lifetime: BoolArray
    covered: BoolArray
    """Whether the trusted values span the bulk of the member's lives."""
    some_never_fail: BoolArray


def sample_members(members: Family, count: int) -> Sampled:
    start, curves = np.zeros((count, 1)), _curves_of(members)
    if isinstance(members, DeclaredFamily):
        start = start + np.nan_to_num(members.earliest_ages()).clip(0)
    log_ages, is_lifetime = np.tile(_SCAN, (count, 1)), np.ones(count, dtype=bool)
    nearest = np.log(1e-7 * start)
    for passes in range(1, _MOST_PASSES + 1):
        log_ages = np.maximum(log_ages, nearest - 0.002 * np.arange(log_ages.shape[1])[::-1])
        levels = curves(np.exp(log_ages), start, rough=True).log_cumulative
        # Where all lives end at one age, it takes more passes to get near that.
        ends_abruptly = ((levels[:, 1:] == np.inf) & (levels[:, :-1] < _NEAR_AN_END)).any()
        if passes == _MOST_PASSES or (passes >= _LEAST_PASSES and not ends_abruptly):
            break
        log_ages = _placed(log_ages, levels, _TRIAL_POINTS)
    log_ages = _placed(log_ages, levels, _POINTS)
    found, times = curves(np.exp(log_ages), start, rough=False), start + np.exp(log_ages)
    if isinstance(members, DeclaredFamily):
        # A formula may go wrong only after the last of those times, or before the first.
        ends = log_ages[:, :1] - [20, 5], log_ages[:, -1:] + [0.01, 0.1, 0.5, 2, 5, 20]
        wider = np.hstack([ends[0], log_ages[:, ::6], ends[1]]).clip(-700, 700)
        is_lifetime = members.is_lifetime(start + np.exp(wider))
    return _trusted(found, log_ages, np.log(times), is_lifetime)


def _curves_of(members: Family) -> Callable[..., Curves]:
    if isinstance(members, DeclaredFamily):
        return members.curves
    return partial(_plain_curves, members)


def _plain_curves(members: Family, t: FloatArray, start: FloatArray, *, rough: bool) -> Curves:
    if members.needs_integrals:
        return curves_from_hazard(members._log_hazard, t, rough=rough)
    exact = np.zeros(t.shape)
    return Curves(members._log_hazard(t) + exact, members._log_cumulative_hazard(t), exact, exact)


def _placed(log_ages: FloatArray, levels: FloatArray, points: int) -> FloatArray:
    """Return new ages, spread evenly over both ln H and the logarithm of age."""
    rows, last = np.arange(len(levels))[:, None], levels.shape[1] - 1
    known = np.isfinite(levels)
    seen = np.logical_or.accumulate(known, axis=1)
    levels = np.maximum.accumulate(np.where(known, levels, np.where(seen, np.inf, -np.inf)), axis=1)
    top = np.where(known, levels, -np.inf).max(axis=1, keepdims=True)
    half = np.argmax(levels >= np.minimum(_LEVEL_OF_MEDIAN, top - 0.7), axis=1, keepdims=True)
    first = ((levels < _LOWEST_LEVEL + top.clip(max=0)).sum(axis=1, keepdims=True) - 1).clip(
        0, last - 1
    )
    final = np.argmax(
        np.hstack([levels[:, :-1] > FAR_LEVEL, np.full(rows.shape, True)]), axis=1, keepdims=True
    )
    low = np.maximum(log_ages[rows, first], log_ages[rows, (half - 1).clip(0)] - _REACH)
    high = np.minimum(log_ages[rows, np.maximum(final, first + 1)], log_ages[rows, half] + _REACH)
    ages = log_ages.clip(low, high)
    spread = np.arcsinh(levels.clip(_LOWEST_LEVEL, FAR_LEVEL) / 2) + 3 * (ages - low) / (high - low)
    spread = np.nan_to_num(spread)
    shares = np.linspace(0, 1, points)
    placed = np.array(
        [np.interp(s[0] + shares * (s[-1] - s[0]), s, a) for s, a in zip(spread, ages, strict=True)]
    )
    # Ages that coincide would give no slope.
    return np.asarray(placed + 1e-10 * np.arange(points))


def _trusted(
    found: Curves, log_ages: FloatArray, log_times: FloatArray, is_lifetime: BoolArray
) -> Sampled:
    log_hazard, levels, hazard_error, cumulative_error = found
    top = np.where(np.isfinite(levels), levels, -np.inf).max(axis=1, keepdims=True)
    sound = np.isfinite(levels) & (log_hazard < np.inf) & (levels < FAR_LEVEL + 1)
    sound &= levels > _LOWEST_LEVEL - 20 + top.clip(max=0)
    sound &= (hazard_error < LARGEST_ERROR) & (cumulative_error < LARGEST_ERROR)
    over = np.logical_or.accumulate(levels > NONE_LEFT, axis=1)
    is_lifetime = is_lifetime & ~(np.isnan(log_hazard) & ~over)[:, 1:-1].any(axis=1)
    is_lifetime &= np.isfinite(top[:, 0])
    kept = np.where(sound, levels, np.nan)
    first, last = np.fmin.reduce(kept, axis=1), np.fmax.reduce(kept, axis=1)
    never_fail = (levels[:, -1] - levels[:, -4] < 1e-9) & np.isfinite(levels[:, -1])
    starts_early = (first < _LEVEL_OF_THE_BULK[0] + top[:, 0].clip(max=0)) | sound[:, 0]
    covered = starts_early & ((last > _LEVEL_OF_THE_BULK[1]) | never_fail)
    size = np.nan_to_num(np.abs(log_hazard), posinf=0) + np.exp(levels).clip(max=1e3)
    return Sampled(
        log_ages,
        log_times,
        np.where(sound, log_hazard, np.nan),
        kept,
        1e-10 * (1 + size) + 10 * hazard_error,
        1e-8 + 10 * cumulative_error,
        is_lifetime,
        covered & (sound.sum(axis=1) > 30),
        never_fail,
    )
