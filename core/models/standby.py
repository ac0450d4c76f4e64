"""Cold standby: each spare starts new when the unit before it fails, so the lives add."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from ..caching import cached_property
from ..checks import CannotTell, FloatArray
from ..numerics.logs import log_minus_log
from .combined import Combined, as_components
from .convolution import log_tails_and_density
from .grids import stands_for_many, typical_time
from .lifetime import Lifetime, LifetimeLike
from .tabulated import Tabulated, TabulatedCopy

_MOST_BREAKS = 50


@dataclass(frozen=True)
class Standby(Combined, Tabulated):
    """The sum of two lives. As a table, a standby of standbys costs no integral inside another."""

    @property
    def support(self) -> tuple[float, float]:
        first, second = (part.support for part in self.components)
        return first[0] + second[0], first[1] + second[1]

    @property
    def breaks(self) -> Sequence[float]:
        first, second = ({*part.breaks, *part.support} for part in self.components)
        start, end = self.support
        sums = sorted({a + b for a in first for b in second if start < a + b < end})
        return sums if len(sums) <= _MOST_BREAKS else ()

    @property
    def log_cumulative_at_start(self) -> Any:
        first, second = (part.log_cumulative_at_start for part in self.components)
        if np.all(first + second == -np.inf):
            return -np.inf
        return self._at_start_with(self.components)

    def _log_total_hazard(self) -> Any:
        totals = [part.log_cumulative_hazard([np.inf]) for part in self.components]
        failed = np.expm1(-np.exp(totals[0])) * np.expm1(-np.exp(totals[1]))
        total = np.log(-np.log1p(-failed))
        return total if total.ndim > 1 else float(total[0])

    @property
    def _typical(self) -> float:
        return sum(map(typical_time, self.components))

    @property
    def _of_draws(self) -> bool:
        return any(map(stands_for_many, self.components))

    @cached_property
    def _quick_parts(self) -> list[Lifetime]:
        """An estimate, which has an observed range, is as slow to evaluate as an integral."""
        quick = {
            id(part): TabulatedCopy(part) if part.needs_integrals or _is_estimate(part) else part
            for part in self.components
        }
        return [quick[id(part)] for part in self.components]

    def _costly_logs(self, since_start: FloatArray, tolerance: float) -> FloatArray:
        first, second = self._quick_parts
        log_failed, log_survival, log_density = log_tails_and_density(
            first, second, since_start, tolerance
        )
        return np.stack([log_density - log_survival, log_minus_log(log_survival, log_failed)])


def _is_estimate(part: Lifetime) -> bool:
    return part.observed_range is not None and not isinstance(part, Tabulated)


def standby(models: Iterable[LifetimeLike]) -> Lifetime:
    """A unit with cold spares: the sum of independent lives.

    A spare does not age while it waits, and the switch never fails.

    Parameters
    ----------
    models : sequence of Lifetime or Estimate
        The first unit, and each spare.

    Returns
    -------
    Lifetime

    Examples
    --------
    >>> from .families import Exponential
    >>> standby([Exponential(1), Exponential(1)]).hazard([1, 3]).round(9)
    array([0.5 , 0.75])
    """
    parts = as_components(models)
    if any(part.truncated for part in parts):
        raise CannotTell(
            "A standby needs the whole life of each part, and one estimate ends early. Use the "
            "spline estimate or a fitted family."
        )
    return reduce(lambda so_far, spare: Standby((so_far, spare)), parts)
