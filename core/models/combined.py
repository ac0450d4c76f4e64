"""Lifetimes made of several others: series systems and mixtures."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..checks import FloatArray, InputError, as_probabilities, as_times
from ..numerics.logs import log_minus_log, quiet, shaped_like
from .lifetime import Lifetime, LifetimeLike, as_lifetime
from .weighted import Weighted
from .weights import Weight, log_product


@dataclass(frozen=True)
class Combined(Lifetime):
    components: tuple[Lifetime, ...]

    @property
    def truncated(self) -> bool:
        end = self.support[1]
        return any(part.truncated and part.support[1] == end for part in self.components)

    @property
    def observed_range(self) -> tuple[float, float] | None:
        ranges = [part.observed_range for part in self.components if part.observed_range]
        return (max(r[0] for r in ranges), min(r[1] for r in ranges)) if ranges else None

    @property
    def breaks(self) -> Sequence[float]:
        return [time for part in self.components for time in (*part.breaks, *part.support)]

    @property
    def log_cumulative_at_start(self) -> Any:
        return self._at_start_with(self.components)

    def _log_total_hazard(self) -> float:
        return float(self._log_cumulative_hazard(np.array([np.inf]))[0])


def _log_sum(terms: Iterable[FloatArray]) -> FloatArray:
    return np.asarray(np.logaddexp.reduce(np.broadcast_arrays(*terms), axis=0))


@dataclass(frozen=True)
class Series(Combined):
    @property
    def support(self) -> tuple[float, float]:
        starts, ends = zip(*(part.support for part in self.components), strict=True)
        return min(starts), min(ends)

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return _log_sum(part.log_hazard(t) for part in self.components)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return _log_sum(part.log_cumulative_hazard(t) for part in self.components)

    def _log_total_hazard(self) -> float:
        return float(self._log_cumulative_hazard(np.array([self.support[1]]))[0])


@dataclass(frozen=True)
class Mixture(Combined):
    probabilities: tuple[float, ...]

    @property
    def support(self) -> tuple[float, float]:
        parts = [part for part, _ in self._present]
        known_to = [part.support[1] for part in parts if part.truncated]
        latest = max(part.support[1] for part in parts)
        return min(part.support[0] for part in parts), min(known_to, default=latest)

    @property
    def _present(self) -> list[tuple[Lifetime, float]]:
        pairs = zip(self.components, self.probabilities, strict=True)
        return [(part, np.log(share)) for part, share in pairs if share > 0]

    @quiet
    def _log_shares(self, t: FloatArray) -> FloatArray:
        present = np.array(self.probabilities) > 0
        logs = np.stack(np.broadcast_arrays(*(c.log_cumulative_hazard(t) for c in self.components)))
        logs[~present] = np.inf
        # Measured from the most reliable component, the survivals cannot all underflow.
        least = logs.min(axis=0)
        behind = np.where(logs == least, 0, np.exp(logs + np.log(-np.expm1(least - logs))))
        behind[logs == np.inf] = np.inf
        alive = np.moveaxis(np.log(self.probabilities) - np.moveaxis(behind, 0, -1), -1, 0)
        return np.asarray(alive - _log_sum(alive))

    def shares(self, t: ArrayLike) -> FloatArray:
        """p_i(t), each component's share of the survivors, with the components on axis 0."""
        times = as_times(t)
        return shaped_like(np.exp(self._log_shares(times.ravel())), times)

    def as_series(self) -> Lifetime:
        """The series system of the components, each with its hazard weighted by its share."""

        def share(index: int) -> Weight:
            return Weight(f"p{index + 1}(t)", lambda t: self._log_shares(t)[index])

        return _WeightedSeries(
            tuple(Weighted(part, share(i)) for i, part in enumerate(self.components)), self
        )

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        pairs = zip(self._log_shares(t), self.components, strict=True)
        return _log_sum(log_product(share, part.log_hazard(t)) for share, part in pairs)

    def _log_cumulative_hazard(self, t: FloatArray) -> FloatArray:
        return log_minus_log(
            _log_sum(share - part.cumulative_hazard(t) for part, share in self._present),
            _log_sum(share + part.log_failure_probability(t) for part, share in self._present),
        )


@dataclass(frozen=True)
class _WeightedSeries(Series):
    """A component whose share has reached 0 no longer ends the system's life."""

    mixed: Mixture

    @property
    def support(self) -> tuple[float, float]:
        return self.mixed.support

    def _log_hazard(self, t: FloatArray) -> FloatArray:
        return _log_sum(
            np.where(t >= part.support[1], -np.inf, part.log_hazard(t))
            if not part.truncated
            else part.log_hazard(t)
            for part in self.components
        )


def as_components(models: Iterable[LifetimeLike]) -> tuple[Lifetime, ...]:
    parts = tuple(models) if isinstance(models, Iterable) else ()
    if not parts:
        raise InputError("models must be a list of at least one Lifetime.")
    return tuple(as_lifetime(part, "Each of models") for part in parts)


def series(models: Iterable[LifetimeLike]) -> Lifetime:
    """A system that fails with the first of its independent parts: the hazards add.

    Parameters
    ----------
    models : sequence of Lifetime or Estimate
        One for each part.

    Returns
    -------
    Lifetime

    Examples
    --------
    >>> from .families import Exponential
    >>> series([Exponential(1), Exponential(2)]).hazard([5])
    array([3.])
    """
    return Series(as_components(models))


def mixture(models: Iterable[LifetimeLike], probabilities: ArrayLike) -> Mixture:
    """A population in which a unit follows each model with the matching probability.

    Parameters
    ----------
    models : sequence of Lifetime or Estimate
        One for each part.
    probabilities : sequence of float
        They add up to 1.

    Returns
    -------
    Lifetime
        Also with `.shares(t)` and `.as_series()`.

    Examples
    --------
    >>> from .families import Exponential
    >>> mixture([Exponential(1), Exponential(3)], [0.5, 0.5]).hazard([0, 100])
    array([2., 1.])
    """
    parts, shares = as_components(models), as_probabilities("Each of probabilities", probabilities)
    if shares.shape != (len(parts),):
        raise InputError(
            f"probabilities has length {shares.size}, but there are {len(parts)} models. "
            "Give one for each."
        )
    if abs(shares.sum() - 1) > 1e-9:
        raise InputError(f"probabilities must sum to 1, not {shares.sum():g}.")
    return Mixture(parts, tuple((shares / shares.sum()).tolist()))
