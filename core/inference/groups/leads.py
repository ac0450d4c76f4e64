"""Which of two samples is ahead at which ages."""

from dataclasses import dataclass

import numpy as np

from ...checks import FloatArray, random_generator
from ...estimation.limits import normal_quantile
from ...estimation.nonparametric.kaplan_meier import kaplan_meier
from ...numerics.logs import quiet
from ...numerics.trends import runs
from ...samples.sample import Sample
from .risk_sets import RiskSets

_MOST_INSPECTIONS = 20


@dataclass(frozen=True)
class Lead:
    """A stretch in which one sample's survival is higher, at some time by more than chance."""

    leader: int
    """0 for the first sample, 1 for the second."""
    start: float
    end: float
    clear: bool
    """Whether it also passes a limit that allows for looking at all times at once."""


@quiet
def survival_leads(
    a: Sample,
    b: Sample,
    horizon: float,
    *,
    level: float = 0.95,
    seed: int = 0,
    widening: float = 1.0,
) -> list[Lead]:
    """Find the stretches. `widening` is the factor on every standard error, as for batches."""
    generator = random_generator(seed)
    if a.exact and b.exact:
        time, score, strength, limit = _at_failures(a, b, level, generator)
    else:
        time, score, strength, limit = _at_inspections(a, b, level)
    # A last lead runs on for as long as the leader has units left.
    last = b.last_time if (score[-1:] < 0).any() else a.last_time
    ends, leads = np.append(time[1:], min(last, horizon)), []
    for low, high in runs(np.sign(score)):
        peak = strength[low : high + 1].max() / widening
        if peak > normal_quantile(level):
            leads.append(
                Lead(int(score[low] < 0), float(time[low]), float(ends[high]), bool(peak > limit))
            )
    return leads


def _at_failures(
    a: Sample, b: Sample, level: float, generator: np.random.Generator
) -> tuple[FloatArray, FloatArray, FloatArray, float]:
    """The difference of cumulative hazards over its null standard error.

    Also its size where it can be trusted, and the limit for looking at all times.
    """
    sets = RiskSets.of(a, b)
    time, failures, of_first = sets.time, sets.failures, sets.of_first
    first, second = sets.first, sets.second
    variance = np.cumsum(failures / (first * second))
    score = np.cumsum((failures - of_first) / second - of_first / first) / np.sqrt(variance)
    # The normal approximation needs some failures behind it, and some units left.
    sound = (np.cumsum(failures) >= 5) & (np.minimum(first, second) >= 3)
    if not sound.any():
        return time, score, np.zeros_like(time), np.inf
    looks = variance[sound][np.unique(np.geomspace(1, sound.sum(), 300).astype(int)) - 1]
    steps = generator.standard_normal((2000, looks.size)) * np.sqrt(np.diff(looks, prepend=0))
    limit = np.quantile(np.abs(steps.cumsum(axis=1) / np.sqrt(looks)).max(axis=1), level)
    return time, score, np.abs(score) * sound, float(limit)


def _at_inspections(
    a: Sample, b: Sample, level: float
) -> tuple[FloatArray, FloatArray, FloatArray, float]:
    """The same from two Turnbull curves.

    A gap counts only as far as it holds however either curve crosses its stretches, and the limit
    is Bonferroni's.
    """
    curves = kaplan_meier(a.with_batches(None)), kaplan_meier(b.with_batches(None))
    time = np.union1d(curves[0].time, curves[1].time)
    time = time[(time > max(a.first_entry, b.first_entry)) & (time < min(a.last_time, b.last_time))]
    time = time[np.linspace(0, time.size - 1, min(time.size, _MOST_INSPECTIONS)).astype(int)]
    if a.delayed or b.delayed or time.size == 0:
        return np.empty(0), np.empty(0), np.empty(0), np.inf
    (least_a, most_a), (least_b, most_b) = (curve.bounds(time) for curve in curves)
    (low_a, high_a), (low_b, high_b) = (curve.interval(time) for curve in curves)
    ahead = (least_a - most_b) / np.hypot(least_a - low_a, high_b - most_b)
    behind = (least_b - most_a) / np.hypot(least_b - low_b, high_a - most_a)
    strength = normal_quantile(0.95) * np.nan_to_num(np.fmax(ahead, behind), posinf=0).clip(0)
    limit = normal_quantile(1 - (1 - level) / time.size)
    # Turnbull's curve reaches 1 and 0 too readily, and its errors at nearby times are far less
    # alike than Kaplan-Meier's. So only its inner part counts, and only a clear lead.
    inner = (np.minimum(least_a, least_b) > 0) & (np.maximum(most_a, most_b) < 1)
    score = curves[0].survival(time) - curves[1].survival(time)
    return time, score, strength * (inner & (strength > limit)), limit
