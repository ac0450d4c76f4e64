"""Where the spline's knots lie, and its basis on them. Everything is in log time."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from scipy import interpolate

from ...caching import cached_property
from ...checks import FloatArray
from ...samples.cells import Record
from ...samples.risk_table import tally

# The smooth spline has more segments for thousands of exact failures, which can show a sharp bend.
_FEWEST_SEGMENTS, _SEGMENTS, _MOST_SEGMENTS, _SEGMENTS_A_CUBE_ROOT = 6, 18, 28, 1.3
_EARLY_KNOTS = (3.0, 1.8, 0.7)  # spreads before the first failure
_WIDEST = 15  # spreads from the first failure to the last time
_BY_QUANTILE = 0.6
_ROUGH_BY_RANK = 0.8  # The rest of a walk's knots are even, for the stretches with no failure.
_ONSET = np.array([1.5, 1.0, 0.5])  # in the first gap between knots
_THIRDS = np.array([1, 3, 5]) / 6


@dataclass(frozen=True, eq=False)
class Layout:
    """Where the failures are. The likelihood does not depend on it, only the knots and priors."""

    positions: FloatArray
    failures: FloatArray
    last: float
    centre: float
    spread: float
    """The failures' standard deviation: the unit in which the priors measure log time."""
    segments: int

    @classmethod
    def of(cls, record: Record) -> "Layout":
        times, failures = record.failures
        segments = np.clip(
            _SEGMENTS_A_CUBE_ROOT * np.cbrt(failures.sum()), _SEGMENTS, _MOST_SEGMENTS
        )
        lower, upper, counts = record.intervals
        if counts.size:
            inside = lower[:, None] + (upper - lower)[:, None] * _THIRDS
            times, failures = tally(
                np.append(times, inside), np.append(failures, np.repeat(counts / 3, 3))
            )
        positions, last, total = np.log(times), np.log(record.last_time), failures.sum()
        centre = float(failures @ positions / total)
        spread = np.sqrt(failures @ (positions - centre) ** 2 / total)
        spread = float(max(spread, (last - positions[0]) / _WIDEST))
        most = max(positions.size, _FEWEST_SEGMENTS)
        return cls(positions, failures, last, centre, spread, min(int(segments), most))

    def quantiles(self, segments: int) -> FloatArray:
        ranks = np.cumsum(self.failures) - self.failures / 2
        return np.interp(np.linspace(ranks[0], ranks[-1], segments + 1), ranks, self.positions)

    @cached_property
    def knots(self) -> FloatArray:
        """Between the failures' quantiles, where the information is, and an even spacing.

        A few come before the first failure: the time without one says something too.
        """
        even = np.linspace(self.positions[0], self.last, self.segments + 1)
        inner = _BY_QUANTILE * self.quantiles(self.segments) + (1 - _BY_QUANTILE) * even
        early = self.positions[0] - self.spread * np.array(_EARLY_KNOTS)
        return np.concatenate([early, inner[:-1], [self.last]])

    def rough_knots(self, segments: int) -> FloatArray:
        """As dense as the failures are, so that a burst of them is resolved however short it is.

        The early ones lie close to the first failure, where a hazard may set in.
        """
        places = np.append(self.quantiles(segments), self.last)
        by_rank = np.append(np.linspace(0, 1, segments + 1), 1)
        by_length = (places - places[0]) / (self.last - places[0])
        shares = _ROUGH_BY_RANK * by_rank + (1 - _ROUGH_BY_RANK) * by_length
        inner = np.interp(np.linspace(0, 1, segments + 1), shares, places)
        early = inner[0] - _ONSET * min(inner[1] - inner[0], self.spread / segments)
        return np.append(early, inner)


def rough_basis(knots: FloatArray, centre: float) -> interpolate.PPoly:
    """For each inner knot, a smooth step of height 1 from the knot before to the one after.

    With independent heights their sum is a random walk. Each is 0 at the centre.
    """
    steps = _hats(knots).antiderivative()
    steps.c /= steps(knots[-1])
    steps.c[-1] -= steps(centre)
    return steps


def _hats(knots: FloatArray) -> interpolate.PPoly:
    breaks = np.concatenate([[knots[0] - 1], knots, [knots[-1] + 1]])
    heights = np.eye(breaks.size)[:, 2:-2]
    slopes = np.diff(heights, axis=0) / np.diff(breaks)[:, None]
    return interpolate.PPoly(np.stack([slopes, heights[:-1]]), breaks)


def joined(*bases: interpolate.PPoly) -> interpolate.PPoly:
    """Several bases side by side, as cubics on all of their breaks."""
    inner = np.unique(np.concatenate([basis.x[1:-1] for basis in bases]))
    breaks = np.concatenate([[inner[0] - 1], inner, [inner[-1] + 1]])
    pieces = [
        [basis(breaks[:-1], order) / math.factorial(order) for order in (3, 2, 1, 0)]
        for basis in bases
    ]
    return interpolate.PPoly(np.concatenate(pieces, axis=2), breaks)


def smooth_basis(knots: FloatArray, centre: float) -> interpolate.PPoly:
    """A constant, a line, and for each inner knot a cubic whose second derivative is a hat there.

    All are straight outside the knots, so the hazard continues as a power of time.
    """
    bends = _hats(knots).antiderivative(2)
    breaks = bends.x
    lines = np.zeros((4, breaks.size - 1, 2))
    lines[3, :, 0], lines[3, :, 1], lines[2, :, 1] = 1, breaks[:-1] - centre, 1
    # Each bend is level and 0 at the centre, which keeps it apart from the constant and the line.
    at_centre = np.stack([bends(centre), bends(centre, 1)])
    return interpolate.PPoly(np.concatenate([lines, bends.c - lines @ at_centre], axis=2), breaks)


def sum_of_basis(basis: interpolate.PPoly, positions: FloatArray, counts: FloatArray) -> FloatArray:
    """The sum of counts * basis(positions), from four moments on each piece."""
    cuts = np.searchsorted(positions, basis.x)
    cuts[[0, -1]] = 0, positions.size
    total = np.zeros(basis.c.shape[-1])
    for piece, (first, stop) in enumerate(itertools.pairwise(cuts)):
        offsets, term = positions[first:stop] - basis.x[piece], counts[first:stop]
        for power in range(4):
            total += term.sum() * basis.c[3 - power, piece]
            term = term * offsets
    return total
