"""Few weighted times that stand for many in any smooth sum, so that size costs a fit little."""

import numpy as np

from ..checks import FloatArray, IntArray
from .risk_table import ranked, tally
from .sample import Sample

_BINS = 1000
_EVEN_BINS = 2**14
_WORTH_BINNING = 200_000
_INTERVAL_BINS = 14  # along each side, by rank and again by width
_MOST_INTERVALS = 5000
COARSE_BINS = 20
_END_SHARES = np.geomspace(0.1, 0.001, 10)
WeightedTimes = tuple[FloatArray, FloatArray]
WeightedIntervals = tuple[FloatArray, FloatArray, FloatArray]


def condense(times: FloatArray, counts: FloatArray) -> WeightedTimes:
    """Few weighted times that give the same sum of any smooth function as many sorted ones.

    Each narrow bin becomes two points with its mean and variance of log time. Sums then agree to
    about ten digits.
    """
    if times.size <= 5 * _BINS:
        return times, counts
    zeros = int(times[0] == 0)
    logs, weights = np.log(times[zeros:]), counts[zeros:]
    by_width = np.searchsorted(logs, np.linspace(logs[0], logs[-1], _BINS, endpoint=False))
    # Toward either end the times thin out, so the bins hold ever fewer of them.
    tails = np.geomspace(1, logs.size / 2, _BINS // 4).astype(int)
    by_rank = np.linspace(0, logs.size, _BINS, endpoint=False).astype(int)
    starts = np.unique(np.concatenate([by_width, by_rank, tails, logs.size - tails]))
    left = logs[starts]
    logs -= np.repeat(left, np.diff(starts, append=logs.size))
    mass = np.add.reduceat(weights, starts)
    moments = weights * logs
    first = np.add.reduceat(moments, starts)
    moments *= logs
    points, halves = _pairs(left, mass, first, np.add.reduceat(moments, starts))
    return np.append(times[:zeros], points), np.append(counts[:zeros], halves)


def _pairs(
    left: FloatArray, mass: FloatArray, first: FloatArray, second: FloatArray
) -> WeightedTimes:
    """Two times for each bin, from the moments of log time about its left edge."""
    mean = first / mass
    deviation = np.sqrt(np.maximum(second / mass - mean**2, 0))
    points = np.exp(np.concatenate([left + mean - deviation, left + mean + deviation]))
    return points, np.tile(mass / 2, 2)


def binned(sample: Sample) -> tuple[FloatArray, ...] | None:
    """The risk table's first three columns, already condensed, without the cost of a sort.

    None unless even bins of log time are narrow enough: each must hold few of the failures.
    """
    if sample.time.size < _WORTH_BINNING or sample.entry.any() or not sample.time.all():
        return None
    offsets = np.log(sample.time)
    low, width = offsets.min(), np.ptp(offsets) / _EVEN_BINS or 1.0
    offsets -= low
    offsets /= width
    bins = offsets.astype(np.intp)
    offsets -= bins
    bins <<= 1
    bins |= sample.event
    moments = sample.count * offsets
    mass, first = np.bincount(bins, sample.count).astype(float), np.bincount(bins, moments)
    if not mass[1::2].max(initial=0) < 2e-3 * mass[1::2].sum():
        return None
    moments *= offsets
    used = np.flatnonzero(mass)
    second = np.bincount(bins, moments)[used] * width**2
    points, halves = _pairs(low + used // 2 * width, mass[used], first[used] * width, second)
    return tally(points, halves * np.tile(used % 2, 2), halves)


def distinct_intervals(
    lower: FloatArray, upper: FloatArray, counts: FloatArray
) -> WeightedIntervals | None:
    """The distinct intervals with their counts; None if they are too many, and need binning."""
    glimpse = (lower + upper)[:: max(lower.size // _MOST_INTERVALS, 1)]
    if lower.size > _MOST_INTERVALS and np.unique(glimpse).size >= _MOST_INTERVALS / 4:
        return None
    ends, places = ranked(np.append(lower, upper))
    keys = places[: lower.size] * ends.size + places[lower.size :]
    pairs, rows = np.unique(keys, return_inverse=True)
    if pairs.size > _MOST_INTERVALS:
        return None
    return ends[pairs // ends.size], ends[pairs % ends.size], _sums(rows, counts)


def thinned(times: FloatArray, counts: FloatArray, bins: int = COARSE_BINS) -> WeightedTimes:
    """At most a few dozen weighted times, from times in any order."""
    zero = times == 0
    if times.size <= 3 * bins or zero.all():
        return times, counts
    points, halves = _paired(times[~zero], counts[~zero], bins)
    return np.append(times[zero], points), np.append(counts[zero], halves)


def thinned_intervals(
    lower: FloatArray, upper: FloatArray, counts: FloatArray, bins: int = COARSE_BINS
) -> WeightedIntervals:
    if counts.size <= 10 * bins:
        return lower, upper, counts
    return binned_intervals(lower, upper, counts, round(np.sqrt(1.25 * bins)))


def binned_intervals(
    lower: FloatArray,
    upper: FloatArray,
    counts: FloatArray,
    side: int = _INTERVAL_BINS,
    *,
    local: bool = False,
) -> WeightedIntervals:
    """A few intervals for each narrow bin.

    `local` is for methods that look at the earliest or latest ages alone, and narrows the bins
    there.
    """
    first, parts = lower == 0, []
    if first.any():
        points, halves = _paired(upper[first], counts[first], 4 * side)
        parts.append((np.zeros_like(points), points, halves))
    if not first.all():
        parts.append(_quadruples(lower[~first], upper[~first], counts[~first], side, local))
    lower, upper, counts = map(np.concatenate, zip(*parts, strict=True))
    return lower, upper, counts


def _paired(times: FloatArray, counts: FloatArray, count: int) -> WeightedTimes:
    logs = np.log(times)
    bins = _renumbered(_bins(logs, count))
    mass = _sums(bins, counts)
    centre = _sums(bins, counts * logs) / mass
    return _pairs(centre, mass, 0 * mass, _sums(bins, counts * (logs - centre[bins]) ** 2))


def _quadruples(
    lower: FloatArray, upper: FloatArray, counts: FloatArray, side: int, local: bool
) -> WeightedIntervals:
    """Four intervals for each bin, with its means and covariances of place and width.

    Place is ln upper and width is ln ln(upper / lower): an interval's log probability is smooth
    in these, and any pair of them is an interval.
    """
    place, width = np.log(upper), np.log(np.log(upper / lower))
    places = _bins(place, side) + (_end_bins(place) if local else 0)
    bins = _renumbered(places * 3 * side + _bins(width, side))
    mass = _sums(bins, counts)

    def mean(values: FloatArray) -> FloatArray:
        return _sums(bins, counts * values) / mass

    centre = np.stack([mean(place), mean(width)], axis=1)
    x, y = place - centre[bins, 0], width - centre[bins, 1]
    cross = mean(x * y)
    covariance = np.array([[mean(x * x), cross], [cross, mean(y * y)]]).T
    variances, axes = np.linalg.eigh(covariance)
    corners = np.array([[1, 1, -1, -1], [1, -1, 1, -1]])
    points = centre[..., None] + axes * np.sqrt(np.maximum(variances, 0))[:, None] @ corners
    place, width = points[:, 0].ravel(), points[:, 1].ravel()
    return np.exp(place - np.exp(width)), np.exp(place), np.repeat(mass / 4, 4)


def _bins(values: FloatArray, count: int) -> IntArray:
    """Bins that each hold at most a `count`-th of the values and of their range, with no sort."""
    cells = ((values - values.min()) * ((_EVEN_BINS - 1) / (np.ptp(values) or 1))).astype(np.intp)
    by_rank = np.cumsum(np.bincount(cells, minlength=_EVEN_BINS)) * count // values.size
    return np.asarray((by_rank + np.arange(_EVEN_BINS) * count // _EVEN_BINS)[cells])


def _end_bins(values: FloatArray) -> IntArray:
    """Bins whose shares of the values shrink steadily toward either end."""
    return np.asarray(
        np.searchsorted(np.quantile(values, [*_END_SHARES[::-1], *(1 - _END_SHARES)]), values)
    )


def _renumbered(bins: IntArray) -> IntArray:
    """Without the empty ones."""
    return np.asarray((np.cumsum(np.bincount(bins) > 0) - 1)[bins])


def _sums(bins: IntArray, values: FloatArray) -> FloatArray:
    return np.asarray(np.bincount(bins, values), dtype=float)
