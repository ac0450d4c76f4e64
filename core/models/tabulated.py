"""A lifetime whose ln h and ln H are costly, and so are worked out once, as polynomial pieces.

Beyond the pieces the hazard continues as a power of time.
"""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..caching import cached_property
from ..checks import FloatArray, as_times
from ..numerics.interpolation import Pieces
from ..numerics.logs import quiet
from .grids import stands_for_many, typical_time
from .lifetime import Derived, Lifetime

_LADDER = np.array([0.1, 0.25, 0.5, 1, 1.5, 2, 3, 4.5, 7, 10, 14, 20, 30, 45, 70, 110, 160])
"""How far from a typical life the first pieces end, in the logarithm of time."""
ROUGH = 1.0
"""A tolerance for integrals that asks for a few panels, and no refinement."""
_NEAREST_TO_AN_END = 1e-9
_STEP_INWARD = 0.05


@dataclass(frozen=True)
class _Accuracy:
    of_integrals: float
    of_pieces: float
    levels: tuple[float, float]
    """The values of ln H between which the pieces lie."""
    ladder: FloatArray
    degree: int
    most_pieces: int


# The aging classes take any change of 1e-10 in ln h to be real. Draws only give a band its width.
_FULL = _Accuracy(1e-8, 2e-11, (-700, np.log(2000)), _LADDER, 15, 400)
_FOR_AN_ESTIMATE = _Accuracy(1e-4, 1e-6, (-40, np.log(700)), _LADDER[2:12], 15, 50)
_FOR_DRAWS = _Accuracy(ROUGH, 0.15, (-12, np.log(12)), np.array([0.4, 0.9, 1.6, 3, 6, 12]), 4, 22)


class Tabulated(Lifetime):
    @abstractmethod
    def _costly_logs(self, since_start: FloatArray, tolerance: float) -> FloatArray:
        """Return ln h and ln H along axis 0."""

    @property
    @abstractmethod
    def _typical(self) -> float:
        """Any time in the bulk of its lives."""

    @property
    @abstractmethod
    def _of_draws(self) -> bool:
        """Whether it stands for many draws of an estimate."""

    def _place(self, t: FloatArray) -> FloatArray:
        """Return a time on the scale of the pieces, which has no ends."""
        start, end = self.support
        return np.asarray(np.log(t - start) - np.log1p(-(t - start) / (end - start)))

    def _log_stretch(self, place: FloatArray) -> FloatArray:
        """Return ln of the slope of time against place."""
        start, end = self.support
        return np.asarray(place - 2 * np.log1p(np.exp(place) / (end - start)))

    def _exactly(self, place: FloatArray, tolerance: float) -> FloatArray:
        start, end = self.support
        return self._costly_logs(1 / (np.exp(-place) + 1 / (end - start)), tolerance)

    @cached_property
    @quiet
    def _pieces(self) -> Pieces:
        accuracy = _FOR_AN_ESTIMATE if self.observed_range else _FULL
        if self._of_draws:
            accuracy = _FOR_DRAWS
        (start, end), (lowest, highest) = self.support, accuracy.levels
        middle = self._place(np.array([self._typical]))
        first, last = self._place(
            np.array([start * (1 + _NEAREST_TO_AN_END), min(end * (1 - _NEAREST_TO_AN_END), 1e300)])
        )
        edges = np.concatenate([middle - accuracy.ladder, middle, middle + accuracy.ladder])
        edges = np.unique(edges.clip(max(first, -680), last))
        hazards, levels = self._exactly(edges, max(1e-2, accuracy.of_integrals)).reshape(
            2, -1, edges.size
        )
        # Where some never fail, the hazard dies away and ln H never gets high.
        levels = np.where(
            hazards + edges < lowest, np.where(edges > middle, np.inf, levels), levels
        )
        below = np.flatnonzero(~(levels.max(axis=0) > lowest) & (edges < middle))
        above = np.flatnonzero(~(levels.min(axis=0) < highest) & (edges > middle))
        first, last = edges[below.max(initial=0)], edges[above.min(initial=edges.size - 1)]
        breaks = [each for each in self.breaks if start < each < end]
        if accuracy is _FULL:
            edges = np.union1d(edges, self._place(np.array(breaks)))

        def with_errors(place: FloatArray) -> tuple[FloatArray, FloatArray]:
            logs = self._exactly(place, accuracy.of_integrals).clip(-1e12, 1e12)
            # Rounding grows with the logarithms, and next to an end of the support.
            rounding = 1e-14 * (np.abs(logs) + np.exp(logs[1]))
            rounding += 1e-14 * (start * np.exp(-place) + np.exp(place) / (end - start))
            needed = (logs[1] > lowest) & (logs[1] < highest) & (logs[0] + place > lowest)
            return logs, np.where(
                needed, accuracy.of_pieces, 1e-4 + 30 * accuracy.of_pieces
            ) + rounding

        return Pieces.of(
            with_errors,
            edges[(edges >= first) & (edges <= last)],
            accuracy.degree,
            accuracy.most_pieces,
        )

    def _logs(self, t: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return ln h and ln H."""
        place, pieces = self._place(t), self._pieces
        inside = place.clip(pieces.edges[0], pieces.edges[-1])
        log_hazard, log_cumulative = pieces(inside)
        beyond = place - inside
        if not beyond.any():
            return log_hazard, log_cumulative
        # The slope of H against the place continues as an exponential.
        log_slope = log_hazard + self._log_stretch(inside)
        inner = inside - _STEP_INWARD * np.where(beyond > 0, 1, -1)
        growth = (log_slope - pieces(inner)[0] - self._log_stretch(inner)) / (inside - inner)
        growth = np.where(np.abs(growth) < 1e-9, 0, growth)
        gained = log_slope + np.log(beyond * special.exprel(growth * beyond))
        early = log_cumulative + np.exp(log_slope - log_cumulative) * beyond
        return (
            log_slope + growth * beyond - self._log_stretch(place),
            np.where(beyond > 0, np.logaddexp(log_cumulative, gained), early),
        )

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return self._logs(t)[0]

    @quiet
    def log_density(self, t: ArrayLike) -> FloatArray:
        """It looks each time up only once, where all lie inside the support."""
        times, (start, end) = as_times(t), self.support
        if times.ndim != 1 or not ((times > start) & (times < end)).all():
            return super().log_density(times)
        log_hazard, log_cumulative = self._logs(times)
        return np.asarray(np.fmax(log_hazard - np.exp(log_cumulative), -np.inf))

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return self._logs(t)[1]


@dataclass(frozen=True)
class TabulatedCopy(Derived, Tabulated):
    """The same lifetime as its parent, but quick to evaluate at very many times."""

    parent: Lifetime

    @property
    def log_cumulative_at_start(self) -> Any:
        return self.parent.log_cumulative_at_start

    @property
    def _typical(self) -> float:
        return typical_time(self.parent)

    @property
    def _of_draws(self) -> bool:
        return stands_for_many(self.parent)

    def _log_total_hazard(self) -> float:
        return self.parent._log_total_hazard()

    def _costly_logs(self, since_start: FloatArray, tolerance: float) -> FloatArray:
        times = self.support[0] + since_start
        return np.stack([self.parent.log_hazard(times), self.parent.log_cumulative_hazard(times)])
